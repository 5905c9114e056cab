#pragma once

#include <xrqc/Xrqc.h>

/// Turns other tools' pointers into node URIs.
namespace xrqc {

struct LinkOptions {
  /// A folder for copies of the documents with an xml:id on each annotated element. Empty for none.
  std::string embedIds;
  /// Where the caller will write the triples, if into a file. It is refused if it is among the sources.
  std::string output;
};

/// A pointer that got no node URI.
struct LinkProblem {
  /// An IRI in angle brackets, or the annotation that a selector belongs to.
  std::string pointer;
  std::string cause;
  bool isAmbiguous = false;
};

struct LinkResult {
  /// In N-Triples: the added triples or, with `embedIds`, all triples as they apply to the copies.
  std::string triples;
  uint64_t tripleCount = 0, resolved = 0, copiedDocuments = 0, addedIds = 0;
  std::vector<LinkProblem> problems;
};

/// The sources are files, which here may also be Web Annotations in JSON-LD, or a store file.
LinkResult link(const SourceOptions &sources, const LinkOptions &options = {}, const StopSource &stop = {});

} // namespace xrqc

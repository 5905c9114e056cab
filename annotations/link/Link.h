#pragma once

#include "engine/Instance.h"

/// Turns other tools' pointers into node URIs.
namespace xrqc::annotations {

struct Links {
  /// A pointer that got no node URI.
  struct Problem {
    std::string pointer, cause;
    bool isAmbiguous = false;
  };

  /// In N-Triples: the added triples or, with copies of the documents, all triples as they apply to those.
  std::string triples;
  uint64_t tripleCount = 0, resolved = 0, copiedDocuments = 0, addedIds = 0;
  std::vector<Problem> problems;
};

/// The RDF files may also be Web Annotations in JSON-LD. If a folder is given, it gets copies of the
/// documents with an ID on each annotated element.
Links linkFiles(const engine::LoadOptions &files, const std::string &copyFolder,
                const runtime::Cancellation &cancellation);

Links linkStore(const engine::Instance &store, const runtime::Cancellation &cancellation);

} // namespace xrqc::annotations

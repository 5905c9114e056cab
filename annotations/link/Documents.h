#pragma once

#include "engine/Corpus.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::annotations {

/// Why pointers miss their nodes, in words that fit one pointer as well as many.
struct Cause {
  std::string cause, fix;

  std::string sentence() const { return cause + "; " + fix; }
  auto operator<=>(const Cause &) const = default;
};

/// Where the documents came from, which decides what advice fits.
struct Origin {
  /// The one that the URIs were formed with; empty for none.
  std::string base;
  /// The files and folders that were given.
  std::vector<std::string> paths;
  /// Other options take effect only when the store file is made again.
  bool isStoreFile = false;
};

/// The documents' URIs, and the ways in which an IRI may just miss one.
class Documents {
public:
  Documents(std::vector<std::string> uris, const Origin &origin);
  Documents(const engine::Corpus &corpus, const Origin &origin);

  /// The number of the IRI's document, whichever characters it percent-encodes.
  std::optional<uint32_t> find(std::string_view iri) const;

  /// The URI of a document whose file is named as the IRI's is, or null.
  const std::string *namesakeOf(std::string_view iri) const;

  /// For an IRI that `find` does not know. Absent if nothing suggests that it is meant for a document; an
  /// annotation's target always is.
  std::optional<Cause> whyMissing(std::string_view iri, bool isTarget) const;

private:
  std::optional<Cause> otherBase(llvm::StringRef document) const;
  std::string passing() const { return isLoaded_ ? "load the store again with " : "pass "; }

  /// Keyed without percent-encoding.
  llvm::StringMap<uint32_t> byUri_, byRelativePath_, byName_, byStem_;
  std::vector<std::string> uris_;
  bool hasBase_, isLoaded_;
};

/// After the "#", without percent-encoding.
std::string fragmentOf(std::string_view iri);

} // namespace xrqc::annotations

#pragma once

#include "engine/xml/Forest.h"
#include "xrqc/Xrqc.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::linking {

/// Why pointers miss their nodes, in words that fit one pointer as well as many.
struct Cause {
  std::string cause, fix;

  std::string sentence() const { return cause + "; " + fix; }
  auto operator<=>(const Cause &) const = default;
};

/// The documents' URIs, and the ways in which an IRI may just miss one.
class Documents {
public:
  /// The base is the one that the URIs were formed with.
  Documents(std::vector<std::string> uris, const SourceOptions &sources, const std::string &base);
  Documents(const engine::Forest &forest, const SourceOptions &sources, const std::string &base);

  /// The number of the IRI's document, whichever characters it percent-encodes.
  std::optional<uint32_t> find(std::string_view iri) const;

  /// The URI of a document whose file is named as the IRI's is, or null.
  const std::string *namesakeOf(std::string_view iri) const;

  /// For an IRI that `find` does not know. Absent if nothing suggests that it is meant for a document; an
  /// annotation's target always is.
  std::optional<Cause> whyMissing(std::string_view iri, bool isTarget) const;

private:
  std::optional<Cause> otherBase(llvm::StringRef document) const;

  /// Keyed without percent-encoding.
  llvm::StringMap<uint32_t> byUri_, byRelativePath_, byName_, byStem_;
  std::vector<std::string> uris_;
  bool hasBase_, isLoaded_;
};

/// After the "#", without percent-encoding.
std::string fragmentOf(std::string_view iri);

} // namespace xrqc::linking

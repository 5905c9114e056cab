#pragma once

#include "annotations/link/Documents.h"
#include "annotations/link/Paths.h"

#include <llvm/ADT/DenseMap.h>

namespace xrqc::annotations {

/// Why a pointer that `link` resolves joins no node as it stands.
inline Cause spellingCause() {
  return {"the pointer is not spelled as the node's URI", "'xrqc link' converts it"};
}
inline Cause selectorCause() {
  return {"a Web Annotation points by a source and selectors", "'xrqc link' adds the node's URI"};
}

/// What became of one pointer.
struct Resolution {
  /// `noNode` if it leads to none, or to several.
  NodeId node = noNode;
  /// The kind of fault, and what exactly is wrong.
  Cause cause;
  std::string detail;
  bool isAmbiguous = false;

  /// A failure that only the pointer's author can mend.
  static Resolution of(const Unresolved &failure);
  static Resolution of(const Cause &cause) { return {noNode, cause, cause.sentence()}; }
};

/// Finds the nodes that IRIs point at, however they spell them.
class Resolver {
public:
  Resolver(const Corpus &corpus, const Origin &origin, const runtime::Cancellation &cancellation);

  const Corpus &corpus() const { return corpus_; }
  const Documents &documents() const { return documents_; }
  Paths &paths() { return paths_; }

  /// Absent if the IRI is not meant for a document; an annotation's target always is.
  std::optional<Resolution> resolve(std::string_view iri, bool isTarget);

  /// Present if an attribute that is no ID holds the name with which the fragment starts.
  std::optional<Cause> missingIdAttribute(std::string_view fragment, NodeId scope);

private:
  Resolution resolveFragment(std::string_view fragment, NodeId scope);

  const Corpus &corpus_;
  const runtime::Cancellation &cancellation_;
  const Documents documents_;
  const bool isLoaded_;
  Paths paths_;
  /// For each document that was asked of, the attribute that is likeliest to hold each value as an ID.
  std::map<NodeId, llvm::DenseMap<llvm::StringRef, NodeId>> idCandidates_;
};

} // namespace xrqc::annotations

#pragma once

#include "annotations/link/Documents.h"
#include "engine/Statements.h"
#include "runtime/Cancellation.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <set>

/// Finds what keeps annotations from meeting their nodes.
namespace xrqc::annotations {

/// Faults of one kind.
struct Finding {
  Cause cause;
  uint64_t count = 0;
  /// The first few.
  std::vector<std::string> examples;
};

struct PointerReport {
  /// The distinct nodes and documents that triples name.
  uint64_t annotatedNodes = 0;
  /// The pointers that lead to no node, the most frequent cause first.
  std::vector<Finding> dangling;
};

Finding findDuplicateIds(const engine::Corpus &corpus);

/// A sample may hold only a part of a selector, so there a selector that fails is no fault.
PointerReport checkPointers(const engine::Statements &statements, bool isSample, const engine::Corpus &corpus,
                            const Origin &origin, const runtime::Cancellation &cancellation);

/// Returns those of the IRIs that are nodes' URIs.
using NodeUriFilter = llvm::function_ref<std::vector<std::string>(const std::set<std::string> &)>;

/// For documents in a live store, which is asked once, about the IRIs of the first so many triples.
PointerReport checkPointersByAsking(const engine::Statements &statements, size_t triples,
                                    const Documents &documents, NodeUriFilter keepNodeUris);

} // namespace xrqc::annotations

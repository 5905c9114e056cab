#pragma once

#include "engine/xml/Forest.h"

#include <llvm/ADT/SmallVector.h>

/// Between nodes and their URIs, which are never stored. Where IDs repeat, several nodes share a URI, and the
/// first of them stands for it.
namespace xrqc::engine {

/// The node that stands for this URI, or `noNode`.
NodeId dereference(const Forest &forest, std::string_view uri);

void appendNodeUri(std::string &out, const Forest &forest, NodeId node);

/// The node that stands for this node's URI.
NodeId canonicalNode(const Forest &forest, NodeId node);

/// All nodes with the URI that this node stands for.
llvm::SmallVector<NodeId, 2> nodesWithUriOf(const Forest &forest, NodeId canonical);

} // namespace xrqc::engine

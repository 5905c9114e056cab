#pragma once

#include "engine/match/Anchor.h"

namespace xrqc::engine {

/// What matching does at one node of a twig, having come from the anchor.
struct RouteStop {
  /// Beyond these no variable is bound, so one match is as good as many: semi-joins.
  llvm::SmallVector<TwigEdge, 2> checks;
  /// The other edges onward, in the order to follow them.
  llvm::SmallVector<TwigEdge, 2> joins;
  /// Those bound here or beyond.
  llvm::SmallVector<unsigned, 4> variables;
  /// Whether one node can come up again, and checking it is worth remembering.
  bool isMemoized = false;
};

/// The twig as a tree with the anchor for its root; by TwigIndex.
using Route = std::vector<RouteStop>;

Route planRoute(const Twig &twig, const Anchor &anchor);

} // namespace xrqc::engine

#pragma once

#include "engine/match/Route.h"
#include "engine/match/Ticker.h"
#include "engine/match/TwigKeys.h"

#include <llvm/ADT/DenseMap.h>

namespace xrqc::engine {

/// The half of matching that binds nothing: it moves along edges, and says whether a node will do.
class NodeChecker {
public:
  /// Says whether to go on.
  using Visitor = llvm::function_ref<bool(NodeId)>;

  NodeChecker(const Forest &forest, const Twig &twig, const Route &route, const TwigKeys &keys,
              Ticker &ticker)
      : forest_(forest), twig_(twig), route_(route), keys_(keys), ticker_(ticker),
        states_(twig.nodes.size()) {}

  /// Visits the nodes that the edge leads to and that pass the node test there: downwards in document order,
  /// upwards from the parent on. False if the visitor has said no.
  bool forEachNeighbour(const TwigEdge &edge, NodeId from, Visitor visit);

  /// Whether a node that passes the node test also passes all else that is asked there, short of the joins.
  bool passes(TwigIndex index, NodeId node);

private:
  struct State {
    /// In the forest's lists: successive look-ups mostly ascend.
    size_t cursor = 0;
    llvm::DenseMap<NodeId, bool> verdicts;
    /// By parent, where the position in URIs does not tell.
    llvm::DenseMap<NodeId, NodeId> nthChildren;
  };

  /// The rest of the list, from the first node after this one.
  Range listAfter(TwigIndex index, Label label, NodeId node);
  bool forEachAttribute(const ResolvedTest &test, NodeId element, Visitor visit);
  bool forEachChild(TwigIndex index, NodeId parent, Visitor visit);
  bool forEachDescendant(TwigIndex index, NodeId ancestor, Visitor visit);
  bool visitIfAccepted(const ResolvedTest &test, NodeId node, Visitor visit);

  bool check(TwigIndex index, NodeId node);
  bool hasPosition(TwigIndex index, NodeId node);
  bool hasConstant(const TwigConstant &constant, NodeId node) const;
  bool holds(const TwigFormula &formula, NodeId node);
  bool exists(const TwigEdge &edge, NodeId from);

  const Forest &forest_;
  const Twig &twig_;
  const Route &route_;
  const TwigKeys &keys_;
  Ticker &ticker_;
  std::vector<State> states_;
};

} // namespace xrqc::engine

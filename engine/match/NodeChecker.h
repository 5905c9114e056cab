#pragma once

#include "engine/match/AxisWalker.h"
#include "engine/match/Route.h"
#include "engine/match/TwigKeys.h"

namespace xrqc::engine {

/// The half of matching that binds nothing: it moves along edges, and says whether a node will do.
class NodeChecker {
public:
  using Visitor = AxisWalker::Visitor;

  NodeChecker(const Forest &forest, const Twig &twig, const Route &route, const TwigKeys &keys,
              NodeValues &values, Ticker &ticker)
      : forest_(forest), twig_(twig), route_(route), keys_(keys), values_(values), ticker_(ticker),
        states_(twig.nodes.size()) {}

  /// Visits the nodes that the edge leads to, in the order of its axis. They pass the node test there, and
  /// the positions that depend on `from`; some that fail `passes` may be left out. False if the visitor has
  /// said no.
  bool forEachNeighbour(const TwigEdge &edge, NodeId from, Visitor visit);

  /// Whether a node that passes the node test also passes all else that is asked there, short of the joins.
  bool passes(TwigIndex index, NodeId node);

private:
  struct State {
    /// Along the one edge of the route that leads here, and for the positions.
    std::optional<AxisWalker> walker, selector;
    llvm::DenseMap<NodeId, bool> verdicts;
    /// The last answer of `select`, and of `count` for the rest of the path.
    NodeId selectedFrom = noNode, selected = noNode, countedFrom = noNode;
    uint64_t counted = 0;
  };

  /// Of one count.
  struct Tally {
    uint64_t enough, ends = 0;
    llvm::SmallDenseSet<std::pair<TwigIndex, NodeId>, 16> reached;
  };

  AxisWalker &walkerOf(const TwigEdge &edge);
  /// Whether all the edge's neighbours pass.
  bool isFiltered(const TwigEdge &edge) const;
  /// The one node that the step's positions leave, or `noNode`. For `//`, among the children of `from`.
  NodeId select(TwigIndex index, NodeId from);

  bool check(TwigIndex index, NodeId node);
  bool hasOwnPositions(TwigIndex index, NodeId node);
  bool hasConstant(const TwigConstant &constant, NodeId node);
  bool holds(const TwigFormula &formula, NodeId node);
  bool allHold(llvm::ArrayRef<TwigFormula> formulas, NodeId node);
  bool exists(const TwigEdge &edge, NodeId from);
  /// The distinct nodes at the end of the path that begins with this step. It may stop counting at `enough`.
  uint64_t count(TwigIndex first, NodeId from, uint64_t enough);
  /// False once there are enough.
  bool tallyEnds(TwigIndex index, NodeId from, Tally &tally);

  const Forest &forest_;
  const Twig &twig_;
  const Route &route_;
  const TwigKeys &keys_;
  NodeValues &values_;
  Ticker &ticker_;
  std::vector<State> states_;
};

} // namespace xrqc::engine

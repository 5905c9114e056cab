#pragma once

#include "engine/match/NodeChecker.h"

namespace xrqc::engine {

/// One evaluation of a twig. From each node of the anchor it follows the route depth first, binding variables
/// on the way, so that solutions stream. Three rules keep it from repeating work:
///
/// - A branch that is entered a second time at one node becomes a hash table, which is probed from then on.
/// - A step that can reach one node from several skips what it has covered since a variable last changed.
/// - A branch that fails whatever is bound ends the work on its node.
class TwigMatcher {
public:
  /// Takes the values of the twig's variables, and says whether to go on.
  using Sink = llvm::function_ref<bool(llvm::ArrayRef<runtime::StringId>)>;

  TwigMatcher(const Forest &forest, const Twig &twig, const Route &route, const TwigKeys &keys,
              NodeValues &nodeValues, runtime::ValuePool &pool, Ticker &ticker);

  /// False if the sink has said no. Solutions may repeat.
  bool run(const Anchor &anchor, Sink sink);

private:
  /// What to do with each solution so far. Says whether to go on.
  using Next = llvm::function_ref<bool()>;
  /// A stretch of the search during which no variable changes and the same `Next` follows.
  using Epoch = uint64_t;

  /// A node from which a branch has been entered.
  struct Entry {
    NodeId node, end;
    std::unique_ptr<RowSet> table;
  };
  struct BindingState {
    /// An early one can fail or multiply; the others wait until the joins have succeeded.
    bool isEarly;
    NodeId node = noNode;
    llvm::SmallVector<runtime::StringId, 1> values;
  };
  /// Of a node of the twig, and of the edge that leads to it.
  struct State {
    Epoch enteredIn = 0, followedIn = 0;
    NodeId lastEntered = noNode, lastContext = noNode;
    /// The nodes that the edge has led to in `followedIn`, where `lastContext` does not tell.
    llvm::DenseSet<NodeId> reached;
    /// Each lies inside the one before.
    std::vector<Entry> entries;
    std::vector<BindingState> bindings;
  };

  bool enter(TwigIndex index, NodeId node, Epoch epoch, Next next);
  bool bindFrom(TwigIndex index, NodeId node, size_t binding, bool early, Next next);
  llvm::ArrayRef<runtime::StringId> valuesOf(const TwigBinding &binding, BindingState &state, NodeId node);
  bool joinFrom(TwigIndex index, NodeId node, size_t join, Next next);
  bool follow(const TwigEdge &edge, NodeId from, Epoch epoch, Next next);
  bool climb(const TwigEdge &edge, NodeId from, NodeId covered, Epoch epoch, Next next);
  bool walkToNewNodes(const TwigEdge &edge, NodeId from, Epoch epoch, Next next);
  bool walk(const TwigEdge &edge, NodeId from, Epoch epoch, Next next);
  RowSet *tableOnReentry(const TwigEdge &edge, NodeId from);
  std::unique_ptr<RowSet> tabulate(const TwigEdge &edge, NodeId from);
  llvm::SmallVector<runtime::StringId, 4> valuesBeyond(const TwigEdge &edge) const;
  void setValuesBeyond(const TwigEdge &edge, RowSet::Row row);

  const Forest &forest_;
  const Twig &twig_;
  const Route &route_;
  const TwigKeys &keys_;
  NodeValues &nodeValues_;
  runtime::ValuePool &pool_;
  Ticker &ticker_;
  NodeChecker checker_;
  std::vector<State> states_;
  std::vector<runtime::StringId> values_;
  Epoch epochs_ = 0;
  /// While the search unwinds to a node that it gives up.
  std::optional<TwigIndex> abandoned_;
};

} // namespace xrqc::engine

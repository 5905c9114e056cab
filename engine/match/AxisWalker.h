#pragma once

#include "engine/match/ResolvedTest.h"
#include "engine/match/Ticker.h"

#include <llvm/ADT/DenseMap.h>

#include <functional>

namespace xrqc::engine {

/// Finds the nodes on one axis that pass one test, from any number of context nodes.
///
/// With a filter, walks along children, siblings, `following` and `preceding` are linear in all. The walks
/// among the children of one parent, or in one document, are added up. Once they have cost as much as that
/// holds, its nodes that pass are listed, and from then on each question is a search in the list.
class AxisWalker {
public:
  /// Says whether to go on.
  using Visitor = llvm::function_ref<bool(NodeId)>;
  /// A further test, whose verdict depends on the node alone.
  using Filter = std::function<bool(NodeId)>;

  AxisWalker(const Forest &forest, ir::Axis axis, const ResolvedTest &test, Ticker &ticker,
             Filter filter = nullptr)
      : forest_(forest), axis_(axis), test_(test), label_(test.listLabel()), ticker_(ticker),
        filter_(std::move(filter)) {}

  /// In the order of the axis. False if the visitor has said no. The visitor must not use this walker.
  bool forEach(NodeId from, Visitor visit) {
    return filter_ ? forEachPassing(from, visit) : walk(axis_, from, visit);
  }
  /// The node at this position, or without one the last; `noNode` if there is none.
  NodeId at(NodeId from, std::optional<uint64_t> position);
  /// It may stop counting at `enough`.
  uint64_t count(NodeId from, uint64_t enough);

private:
  /// A parent or a document.
  struct Scope {
    uint64_t steps = 0;
    std::optional<std::vector<NodeId>> passing;
  };
  /// The part of a scope's list that lies on the axis.
  struct Stretch {
    llvm::ArrayRef<NodeId> nodes;
    /// Descending: where it has ancestors of the context node, which `preceding` leaves out.
    llvm::SmallVector<size_t, 4> holes;

    uint64_t size() const { return nodes.size() - holes.size(); }
  };

  NodeId scopeOf(NodeId from);
  NodeId documentAround(NodeId node);
  std::optional<Stretch> stretchFrom(NodeId from);
  bool forEachPassing(NodeId from, Visitor visit);
  void charge(NodeId scope, uint64_t steps);

  bool walk(ir::Axis axis, NodeId from, Visitor visit);
  bool offer(NodeId node, Visitor visit);
  /// The rest of the label's list, from the first node that is not before this one.
  Range listFrom(NodeId node);
  bool walkAttributes(NodeId element, Visitor visit);
  bool walkChildren(NodeId parent, Visitor visit);
  bool walkRange(NodeId first, NodeId end, Visitor visit);
  bool walkAncestors(NodeId first, Visitor visit);
  bool walkSiblings(NodeId from, bool backwards, Visitor visit);
  bool walkPreceding(NodeId from, Visitor visit);

  const Forest &forest_;
  ir::Axis axis_;
  const ResolvedTest &test_;
  std::optional<Label> label_;
  Ticker &ticker_;
  Filter filter_;
  /// In the forest's lists: successive look-ups mostly ascend.
  size_t cursor_ = 0;
  NodeId document_ = noNode;
  uint64_t steps_ = 0;
  llvm::DenseMap<NodeId, Scope> scopes_;
};

} // namespace xrqc::engine

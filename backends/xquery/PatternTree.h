#pragma once

#include "ir/Operators.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace xrqc::backends::xquery {

/// A binding of a variable.
struct VariableBinding {
  const ir::Binding *binding;
  ir::BindingKind kind;
  ir::VarId variable;
};

/// A step of a pattern, with the main path and the branches alike as its children.
struct PatternNode {
  const ir::Step *step = nullptr;
  const PatternNode *parent = nullptr;
  /// The next step of its path comes last.
  std::vector<const PatternNode *> children;
  /// The conditions that are no children.
  std::vector<const ir::Condition *> tests;
  /// Those of its bindings whose variable is an output or a key, or occurs twice.
  std::vector<VariableBinding> bindings;
  /// The variables of those bindings, here and below. Without any, the node only has to exist.
  ir::Variables variables;

  ir::NodeKind kind() const { return step->test.kind; }
  bool isLive() const { return !variables.empty(); }
  std::vector<const PatternNode *> liveChildren(const PatternNode *except = nullptr) const;
};

/// Builds and owns the nodes of a fetch's patterns.
class PatternForest {
public:
  explicit PatternForest(const ir::FetchXml &fetch);

  /// The node of the path's first step.
  const PatternNode &add(llvm::ArrayRef<ir::Step> path, const PatternNode *parent = nullptr);

  bool isNeeded(ir::VarId variable) const { return isOutput(variable) || sitesOf(variable) > 1; }
  bool isOutput(ir::VarId variable) const { return outputs_.contains(variable); }
  /// How many bindings the variable has.
  unsigned sitesOf(ir::VarId variable) const { return sites_.lookup(variable); }
  /// Whether it is bound both to a place and to something else, which nothing can be.
  bool isImpossible(ir::VarId variable) const {
    return places_.contains(variable) && texts_.contains(variable);
  }

private:
  const ir::Variables &outputs_;
  ir::Variables places_, texts_;
  llvm::DenseMap<ir::VarId, unsigned> sites_;
  std::deque<PatternNode> nodes_;
};

/// Whether the axis holds siblings, or the nodes before or after.
bool leadsSideways(ir::Axis axis);
/// Whether it leads sideways or up, so that many nodes lead to the same one.
bool converges(ir::Axis axis);
/// Whether the step searches an index of the nodes that pass all its predicates.
inline bool indexesPredicates(const ir::Step &step) {
  return leadsSideways(step.axis) && !step.hasPosition();
}

/// Whether some step in it, or at or below it, may use a table that is built once for each document.
bool needsTables(const ir::Condition &condition);
bool needsTables(const PatternNode &node);
/// The same for the node's step and predicates alone.
bool selectionNeedsTables(const PatternNode &node);

/// What to call variables that hold the node's matches.
std::string nameHint(const PatternNode &node);
const char *wordFor(ir::NodeKind kind);

/// The end of the path that the node is on.
const PatternNode &lastOf(const PatternNode &node);

/// The first node at or below `node` that passes the test.
const PatternNode *findNode(const PatternNode &node, llvm::function_ref<bool(const PatternNode &)> test);

} // namespace xrqc::backends::xquery

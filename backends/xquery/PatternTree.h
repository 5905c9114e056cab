#pragma once

#include "ir/Operators.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace xrqc::backends::xquery {

/// A step of a pattern, with the main path and the branches alike as its children.
struct PatternNode {
  const ir::Step *step = nullptr;
  const PatternNode *parent = nullptr;
  /// The next step of its path comes last.
  std::vector<const PatternNode *> children;
  /// The conditions that are no children.
  std::vector<const ir::Condition *> tests;
  /// Those of its bindings whose variable is an output or a key, or occurs twice.
  std::vector<std::pair<ir::BindingKind, ir::VarId>> bindings;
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

private:
  const ir::Variables &outputs_;
  llvm::DenseMap<ir::VarId, unsigned> sites_;
  std::deque<PatternNode> nodes_;
};

/// The end of the path that the node is on.
const PatternNode &lastOf(const PatternNode &node);

/// The first node at or below `node` that passes the test.
const PatternNode *findNode(const PatternNode &node, llvm::function_ref<bool(const PatternNode &)> test);

} // namespace xrqc::backends::xquery

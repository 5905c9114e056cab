#pragma once

#include "backends/xquery/Keys.h"
#include "backends/xquery/PatternTree.h"

namespace xrqc::backends::xquery {

/// Writes the parts of a pattern that need no variable: steps, and predicates for all that only selects.
class PathWriter {
public:
  PathWriter(Module &module, PatternForest &forest, Keys &keys)
      : module_(module), forest_(forest), keys_(keys) {}

  /// Says that a constant URI needs no test, since the query starts from its node.
  void startAt(const ir::Binding &constant) { starts_.insert(&constant); }

  /// All tests of the node but its step's, and but the branch `except`.
  std::vector<Expr> predicates(const PatternNode &node, const PatternNode *except = nullptr);
  /// Tests that the branches of the node hold keys. A loop over them tests that again, but these let an index
  /// find the node, and spare the work on nodes that cannot match.
  std::vector<Expr> keyPredicates(const PatternNode &node);
  /// Whether `predicates` selects by the keys of this binding.
  bool selectsByKeys(ir::BindingKind kind, ir::VarId variable) const;

  /// From nodes that match an ancestor to those that match `node`, with all predicates on the way.
  Expr down(Expr from, const PatternNode &ancestor, const PatternNode &node);
  /// From nodes that match `node` to those that pass the steps' tests up to the ancestor.
  Expr up(std::optional<Expr> from, const PatternNode &node, const PatternNode &ancestor);
  /// The step's test and position, for a node that was not reached by that step.
  std::vector<Expr> stepPredicates(const PatternNode &node);

  /// The values of any binding but a URI. Only `ref` has more or fewer than one.
  Expr valueOf(ir::BindingKind kind, const PatternNode &site, const Expr &node, const Expr &documentUri);
  /// Makes a predicate of a path, or of a comparison with one.
  Expr asTest(Expr path) const;

private:
  Expr nameTest(const ir::NodeTest &test, const std::string &axis);
  Expr step(const PatternNode &node, const std::string &slash);
  Expr stepFromEachParent(const PatternNode &node, const std::string &slash);
  Expr firstStep(const PatternNode &node);
  Expr exists(const PatternNode &first, const PatternNode &last, bool forks);
  Expr holds(const ir::Condition &condition, const PatternNode &node, bool forks);
  Expr hasConstant(const PatternNode &node, ir::BindingKind kind, const std::string &constant);

  Module &module_;
  PatternForest &forest_;
  Keys &keys_;
  llvm::DenseSet<const ir::Binding *> starts_;
  /// The global variables that hold the nodes of constant URIs.
  std::map<std::string, Expr> constantNodes_;
};

} // namespace xrqc::backends::xquery

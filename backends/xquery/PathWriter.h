#pragma once

#include "backends/xquery/Keys.h"
#include "backends/xquery/PatternTree.h"

#include <utility>

namespace xrqc::backends::xquery {

/// Writes the parts of a pattern that need no variable: steps, and predicates for all that only selects.
class PathWriter {
public:
  PathWriter(Module &module, PatternForest &forest, Keys &keys)
      : module_(module), forest_(forest), keys_(keys) {}

  /// Says that a constant URI needs no test, since the query starts from its node.
  void startAt(const ir::Binding &constant) { starts_.insert(&constant); }
  /// Begins a pattern, whose tables are made of this document. `fewStarts` is the node that the query starts
  /// from, if it has so few matches that tables of the whole document would not pay.
  void enter(Expr document, const PatternNode *fewStarts = nullptr);
  /// Adds a clause that is evaluated once for each document, after those that were added before.
  void addTable(Expr clause) { newTables_.push_back(std::move(clause)); }
  /// The clauses that what was written since the last call needs before it.
  Clauses takeTables() { return std::exchange(newTables_, {}); }

  /// All tests of the node but its step's, and but the branch `except`.
  std::vector<Expr> predicates(const PatternNode &node, const PatternNode *except = nullptr);
  /// Tests that the branches of the node hold keys. A loop over them tests that again, but these let an index
  /// find the node, and spare the work on nodes that cannot match.
  std::vector<Expr> keyPredicates(const PatternNode &node);
  /// Whether `predicates` selects by the keys of this binding.
  bool selectsByKeys(const VariableBinding &bound) const;

  /// From nodes that match an ancestor to those that match `node`, with all predicates on the way.
  Expr down(Expr from, const PatternNode &ancestor, const PatternNode &node);
  /// The node's step alone. It holds the predicates only if `indexesPredicates`.
  Expr along(Expr from, const PatternNode &node);
  /// From nodes that match `node` to those that pass the steps' tests up to the ancestor, against `/` and
  /// `//`.
  Expr up(std::optional<Expr> from, const PatternNode &node, const PatternNode &ancestor);
  /// The step's test and position, for a node that was not reached by that step.
  std::vector<Expr> stepPredicates(const PatternNode &node);

  /// The values of any binding but a URI. Only those of tokens have more or fewer than one.
  Expr valueOf(const ir::Binding &binding, const PatternNode &site, const Expr &node,
               const Expr &documentUri);
  /// Makes a predicate of a path, or of a comparison with one.
  Expr asTest(Expr path) const;

private:
  Expr nameTest(const ir::NodeTest &test, const std::string &axis);
  /// At most one predicate, for a node of any kind that has a URI.
  std::vector<Expr> passes(const ir::NodeTest &test);
  /// Those of one node that pass the test, in document order.
  Expr children(const Expr &from, const ir::NodeTest &test);
  Expr descendants(const Expr &from, const ir::NodeTest &test);
  /// `reach` says how many nodes of a sideways axis are enough; see helpers/axes.xq.
  Expr step(const PatternNode &node, const std::string &slash, const std::string &reach = "\"all\"");
  Expr stepFromEachParent(const PatternNode &node, const std::string &slash);
  Expr selected(const PatternNode &node, const std::string &reach);
  Expr onAxis(const ir::Step &own);
  Expr sideways(const PatternNode &node, const std::string &reach);
  /// Without a position, the last.
  Expr nth(Expr nodes, std::optional<uint64_t> position);
  std::vector<Expr> conditionsOf(const ir::Selection &selection, const PatternNode &node);
  std::vector<Expr> predicatesAfterStep(const PatternNode &node, const PatternNode *except = nullptr);
  std::vector<Expr> remembered(const PatternNode &node, const void *key, bool areCheap,
                               llvm::function_ref<std::vector<Expr>()> tests);
  Expr candidatesFor(const PatternNode &node);
  bool hasFewMatches(const PatternNode *node) const;
  /// The variable of the document's table for `key`, which is the address of what the table is about.
  Expr table(const void *key, const std::string &hint, llvm::function_ref<Expr()> value);

  Expr exists(const PatternNode &first, const PatternNode &last, bool forks);
  Expr count(const ir::Condition &condition, const PatternNode *from);
  Expr countAlong(const PatternNode &first, size_t length, const std::string &reach);
  /// Tests a node of this kind. `from` is null unless it is one of those that this pattern node's step finds.
  Expr holds(const ir::Condition &condition, ir::NodeKind kind, const PatternNode *from, bool forks);
  Expr hasConstant(const PatternNode &node, const ir::Binding &binding);
  Expr textOf(const ir::Binding &binding, const PatternNode &site, const Expr &node);

  Module &module_;
  PatternForest &forest_;
  Keys &keys_;
  llvm::DenseSet<const ir::Binding *> starts_;
  /// The global variables that hold the nodes of constant URIs.
  std::map<std::string, Expr> constantNodes_;
  Expr document_;
  const PatternNode *fewStarts_ = nullptr;
  llvm::DenseMap<const void *, std::string> tables_;
  Clauses newTables_;
  /// For a step inside a counted path, the next one, which is no predicate of it.
  llvm::DenseMap<const ir::Step *, const PatternNode *> countedBelow_;
};

} // namespace xrqc::backends::xquery

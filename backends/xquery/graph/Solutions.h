#pragma once

#include "backends/xquery/Keys.h"
#include "backends/xquery/Scope.h"
#include "backends/xquery/graph/Conjunction.h"
#include "backends/xquery/graph/GraphQueries.h"

namespace xrqc::backends::xquery {

/// Writes the loop over the solutions of a conjunction. Each triple pattern selects its triples once, one
/// pattern streams, and every other one is joined to it through a map.
class Solutions {
public:
  /// The keys are as `generate` takes them. All arguments that are references must outlive it.
  Solutions(ir::Plan plan, Conjunction conjunction, const GraphSource &graph, const Target &target,
            const ir::TermRows &keys);

  Module &module() { return module_; }
  Expr termOf(ir::VarId variable);

  /// Evaluates `result` at least once for each distinct binding of the wanted variables, and exactly once if
  /// they are all. It may be called once.
  Expr forEach(const ir::Variables &wanted, Expr result);

private:
  /// A triple pattern or, without one, a tree pattern.
  struct Part {
    const ir::TriplePattern *triple = nullptr;
    const PatternNode *tree = nullptr;
    ir::Variables variables;
    double estimate = 0;
  };

  std::vector<ir::TreePattern> treesOverTexts();
  ir::Variables neededVariables(ir::Variables wanted) const;
  Part partOf(const ir::TriplePattern &pattern) const;
  std::vector<const ir::Expression *> filtersWithin(const ir::Variables &variables) const;
  Scope bindParameters();
  void bindText(Scope &scope, ir::VarId variable);

  /// What to call variables that hold the pattern's triples.
  static std::string hintFor(const ir::TriplePattern &pattern);
  Expr select(const ir::TriplePattern &pattern);
  Expr descriptionsOf(const ir::TermOrVariable &subject);
  Expr propertiesOf(const ir::TriplePattern &pattern);
  Scope loopOver(const ir::TriplePattern &pattern, Expr triples, const ir::Variables &wanted);
  Expr graph();

  ir::Plan plan_;
  Conjunction conjunction_;
  const GraphSource &source_;
  Module module_;
  Keys keys_;
  std::optional<ir::VarId> keyed_;
  std::optional<Expr> graph_;
  /// The variable of each loop over triples.
  std::string triple_;
  /// For a variable of both sides, another that holds the string by which the two join.
  std::map<ir::VarId, ir::VarId> texts_;
  /// The selected triples that have the variable as their subject, and as their object.
  std::map<ir::VarId, Expr> asSubject_, asObject_;
};

} // namespace xrqc::backends::xquery

#pragma once

#include "backends/xquery/Module.h"
#include "backends/xquery/PatternTree.h"

namespace xrqc::backends::xquery {

/// A FLWOR expression in the making, and what its next clause can use.
struct Scope {
  Clauses clauses;
  /// The variables that have a value, also from enclosing expressions.
  ir::Variables bound;
  /// How many bindings of each variable the clauses cover.
  llvm::DenseMap<ir::VarId, unsigned> sites;
  /// What the URIs of the current document's nodes are made from.
  Expr documentUri, positions;

  /// For an expression that is nested at this point.
  Scope nested() const { return {{}, bound, decltype(sites)(), documentUri, positions}; }
};

/// How a join finds its matches by node, besides by the values of variables.
struct NodeLink {
  /// The node of a match, in the inner scope.
  Expr inner;
  /// The nodes whose matches are wanted, in the outer scope.
  Expr outer;
};

/// Joins the matches of `inner` to those of `outer`, on the variables that both bind, through a map. The map
/// is built by the returned clause, which belongs where `inner` was nested; `known` is what was bound there.
Expr joinScopes(Module &module, const PatternForest &forest, Scope &outer, Scope inner,
                const ir::Variables &known, const std::string &hint,
                const std::optional<NodeLink> &link = std::nullopt);

} // namespace xrqc::backends::xquery

#pragma once

#include "ir/Plan.h"

#include <map>

namespace xrqc::backends::xquery {

/// Triple patterns and tree patterns that all have to match: what one XQuery can evaluate.
struct Conjunction {
  std::vector<ir::TriplePattern> triples;
  std::vector<ir::TreePattern> trees;
  /// Variables that are given one term.
  std::map<ir::VarId, ir::Term> parameters;
  /// Those of its fetches and parameters.
  ir::Variables outputs;
  /// Each must be true. None is an `&&`.
  std::vector<ir::Expression> filters;
  /// Whether its triple patterns pass over entailed triples.
  bool statedOnly = false;

  /// The variables that hold RDF terms.
  ir::Variables rdfVariables() const;
  /// Whether a tree pattern binds a place, which is no term.
  bool bindsPlaces() const;
  /// The kind of the values of a variable that only tree patterns bind; else Unbound.
  ir::TermKind xmlKindOf(ir::VarId variable) const;
};

/// Absent unless the operator is filters over a join of fetches, as lowering makes them, in the default
/// graph.
std::optional<Conjunction> conjunctionOf(const ir::Plan &plan, ir::OpId id);

/// The lowered plan with all its patterns, and the filters that XQuery can test, in the body of one FetchRdf.
/// Absent unless it is a conjunction with triple patterns, under operators that ask no store.
std::optional<ir::Plan> asOneFetch(ir::Plan lowered, bool mayHaveTrees);

} // namespace xrqc::backends::xquery

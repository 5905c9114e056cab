#pragma once

#include "backends/sparql/Generate.h"

namespace xrqc::backends::sparql {

/// The keys of one variable, sorted by how a query can match them. No row matches two of them.
struct SortedKeys {
  ir::VarId variable;
  /// Found as terms, through the store's indexes.
  std::vector<ir::Term> terms;
  /// Plain literals that stand for every term with their string.
  std::vector<ir::Term> strings;
  /// Whether only IRIs and blank nodes can match.
  bool isResource = false;
  /// Virtuoso fails on a literal key if one branch of a union has the variable as a subject.
  bool takesLiterals = true;
};

/// The one of these variables that is best restricted by keys, if any can be.
std::optional<ir::VarId> chooseKeyVariable(const ir::Plan &plan, const ir::FetchRdf &fetch,
                                           const ir::Variables &candidates);

/// A blank key has the endpoint's own label. Absent if no query is sure to find all that joins with the keys.
std::optional<SortedKeys> sortKeys(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                   ir::VarId variable, std::vector<ir::Term> keys);

/// Adds the terms under which the endpoint may hold this string or language-tagged literal.
void addSpellings(ir::Term literal, const Target &target, std::vector<ir::Term> &terms);

} // namespace xrqc::backends::sparql

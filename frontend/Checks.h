#pragma once

#include "frontend/Diagnostics.h"
#include "frontend/Scopes.h"

/// The checks that need the whole query. Lowering reports what is wrong with a single name or pattern.
namespace xrqc::frontend {

/// Reports variables that are used where nothing binds them, or are bound twice, and misplaced aggregates.
/// Returns the columns that it has warned of, since nothing binds them.
Names checkScopes(const Node &query, const Names &parameters, Diagnostics &diagnostics);

/// Warns of variables in expressions that nothing in the whole query binds, except those that are `known`.
void checkNeverBound(const Node &query, const Names &known, Diagnostics &diagnostics);

/// Warns of patterns that nothing connects.
void checkProducts(const Node &query, const Names &parameters, Diagnostics &diagnostics);

} // namespace xrqc::frontend

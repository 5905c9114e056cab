#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"

namespace xrqc::passes {

/// The expected size of an operator's result.
struct Cardinality {
  double rows = 1;
  /// For each variable, from how many different values its own are drawn. A selection does not lower that.
  llvm::SmallDenseMap<ir::VarId, double, 8> distinct{0};

  /// The number of different rows over these variables.
  double distinctOver(const ir::Variables &variables) const;
  Cardinality scaled(double factor) const;
  /// Assumes that the side with fewer values of a variable has all of them in common with the other.
  Cardinality joinedWith(const Cardinality &other) const;
};

/// What it takes a store to evaluate patterns without keys.
struct Scan {
  Cardinality result;
  /// Nodes or triples.
  double visits = 0;
  /// The share of an RDF fetch's rows that passes the guards of its variables. `result` counts only those.
  double guarded = 1;
  /// Bound to the URIs or IDs of nodes. Whatever joins them is taken to draw its values from those nodes.
  ir::Variables identifying;
};

/// Which way to err in a join of triple patterns. Two predicates may share all their resources, or meet only
/// by chance among all of the store's.
enum class Bias : uint8_t {
  /// For the order of joins: a bind join recovers from too many keys, while a plan that expects many has
  /// already fetched everything.
  Low,
  /// For a choice that cannot be taken back during the run.
  High
};

Scan estimateScan(const ir::TreePattern &pattern, const ir::Variables &needed, const ir::XmlCatalog &catalog);
Scan estimateScan(llvm::ArrayRef<ir::TriplePattern> patterns, const ir::RdfCatalog &catalog, Bias bias);

/// The share of the patterns' solutions in which the variable is a node that the links lead to.
double shareOnPath(llvm::ArrayRef<ir::TriplePattern> patterns, ir::VarId variable,
                   llvm::ArrayRef<ir::PathGuard::Link> links, const ir::RdfCatalog &catalog);

} // namespace xrqc::passes

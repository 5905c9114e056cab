#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"

namespace xrqc::passes {

/// The expected size of an operator's result.
struct Cardinality {
  double rows = 1;
  /// The number of different values of each variable.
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
};

Scan estimateScan(const ir::TreePattern &pattern, const ir::Variables &needed, const ir::XmlCatalog &catalog);
Scan estimateScan(llvm::ArrayRef<ir::TriplePattern> patterns, const ir::RdfCatalog &catalog);

} // namespace xrqc::passes

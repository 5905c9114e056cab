#pragma once

#include "passes/cost/Cardinality.h"

namespace xrqc::passes {

/// The keys that reach an operator.
struct KeyFlow {
  ir::Variables variables;
  double count = 0;
};

/// The inputs that get the keys which reach `op`. No key passes a LIMIT or an aggregate, or enters the right
/// side of an OPTIONAL or a MINUS from above.
llvm::SmallVector<ir::OpId, 2> inputsThatTakeKeys(const ir::Operator &op);

/// The variables whose keys would reach a fetch or a path below the operator.
ir::Variables keyableVariables(const ir::Plan &plan, ir::OpId id);

/// By path if a key leads straight to nodes: a node's URI, or an attribute's value.
ir::Access cheapestAccess(const ir::FetchXml &fetch, const ir::Variables &keys);

/// What is assumed of an endpoint that a query names, which is asked nothing before the run: it is large and
/// far away, and may have any product's faults.
const ir::Catalog &serviceCatalog();

/// Estimates rows and milliseconds from the catalog. It remembers them, so an operator's result must not
/// change.
class CostModel {
public:
  CostModel(const ir::Plan &plan, const ir::Catalog &catalog, Bias bias = Bias::Low);

  /// Of the operator without keys.
  Cardinality cardinality(ir::OpId id) { return scan(id).result; }
  /// Of the rows that match the keys.
  Cardinality cardinality(ir::OpId id, const KeyFlow &keys);

  /// How many times as many rows an RDF fetch yields if nothing tests the guards of its variables.
  double unguardedGrowth(ir::OpId id) { return 1 / scan(id).guarded; }

  /// Of one fetch, with this access.
  double fetchCost(ir::OpId id, const KeyFlow &keys, ir::Access access, uint32_t batchSize);
  /// Of all the fetches at and below the operator, each with its cheapest access.
  double cost(ir::OpId id, const KeyFlow &keys = {});

  /// The most keys with which the operator costs less than `budget`.
  uint64_t breakEven(ir::OpId id, const ir::Variables &keys, double budget);

  bool isRemote(ir::OpId id) const;

  /// Of the runtime's own work on that many rows.
  static double runtimeCost(double rows) { return rows * 0.00005; }
  /// Of two pieces of work that run at once. They may share a machine, so neither is free.
  static double overlapped(double left, double right) {
    return std::max(left, right) + 0.6 * std::min(left, right);
  }

private:
  Scan scan(ir::OpId id);
  Scan computeScan(ir::OpId id);
  Scan scanOf(const ir::FetchXml &fetch) const;
  Scan scanOf(const ir::FetchRdf &fetch);
  double xmlCost(ir::OpId id, const ir::FetchXml &fetch, const KeyFlow &keys, ir::Access access,
                 uint32_t batchSize);
  double rdfCost(ir::OpId id, const KeyFlow &keys, ir::Access access);

  const ir::Plan &plan_;
  const ir::Catalog &catalog_;
  const Bias bias_;
  /// The paths on which tree patterns bind variables to URIs.
  llvm::DenseMap<ir::VarId, std::vector<ir::PathGuard::Link>> guards_;
  /// For the variables that identify nodes, how many such nodes there are.
  llvm::DenseMap<ir::VarId, double> domains_;
  llvm::DenseMap<ir::OpId, Scan> treeScans_, scans_;
};

} // namespace xrqc::passes

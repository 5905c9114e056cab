#pragma once

#include "runtime/MemoryBudget.h"
#include "runtime/Store.h"

namespace xrqc::runtime {

struct Stores {
  XmlStore &xml;
  RdfStore &rdf;
  /// As the catalog says: fetches from a remote store are started ahead, on threads of their own.
  bool xmlIsRemote = false, rdfIsRemote = false;
};

/// What an operator did, summed over all the times that it ran.
struct OperatorProfile {
  uint64_t runs = 0, rows = 0;
  /// With its inputs, and without the operators above it.
  double milliseconds = 0;
  Traffic traffic;
  uint64_t droppedByDocument = 0, droppedByPath = 0;
  /// Whether an adaptive join took the other method.
  bool switchedMethod = false;
  /// Of an XQueryFILTER: the different arguments that its solutions had; the evaluations in the store, how
  /// many of them held, and their time.
  uint64_t arguments = 0, evaluations = 0, passed = 0;
  double storeMilliseconds = 0;
};

using Profile = llvm::DenseMap<ir::OpId, OperatorProfile>;

struct RunContext {
  Stores stores;
  ValuePool &pool;
  const Cancellation &cancellation;
  MemoryBudget &memory;
  Warn warn;
  /// Evaluates the XQueryFILTERs, if there are any.
  XmlStore *xqueryEngine = nullptr;
  /// Gives the endpoint that a SERVICE names. Safe to call from any thread.
  std::function<RdfStore &(const std::string &)> service;
};

/// Runs a plan whose joins are planned. The sink gets batches over the plan's head, on the calling thread.
Profile execute(const ir::Plan &plan, const RunContext &context, RowSink sink);

} // namespace xrqc::runtime

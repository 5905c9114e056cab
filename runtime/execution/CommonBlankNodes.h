#pragma once

#include "runtime/Store.h"

#include <llvm/ADT/DenseMap.h>

#include <mutex>

namespace xrqc::runtime {

/// A standard endpoint's blank node labels last one reply. Where a plan compares blank nodes of several
/// fetches, this asks for all their rows with blank nodes in one request, so that the labels agree. Nothing
/// is asked until such a node turns up. Safe to share between threads.
class CommonBlankNodes {
public:
  /// For the fetches under `root`.
  CommonBlankNodes(const ir::Plan &plan, ir::OpId root) : plan_(plan), root_(root) {}

  /// Does what `store.fetch` does, also for keys that are blank nodes of this object's. False, with nothing
  /// fetched, if the fetch compares no blank node, or has such keys after the one request has failed.
  bool fetch(RdfStore &store, ir::OpId id, const FetchContext &context, RowSink sink);

  /// Why the one request has failed, or nothing.
  std::string failure();

private:
  /// The fetch's outputs whose values meet values of another reply.
  ir::Variables comparedOutputs(ir::OpId id);
  void findComparedOutputs();
  /// Null if the endpoint cannot give them in one reply.
  const Table *rowsOf(ir::OpId id, RdfStore &store, const FetchContext &context);
  void fetchAll(RdfStore &store, const FetchContext &context);

  const ir::Plan &plan_;
  const ir::OpId root_;
  std::once_flag analysed_;
  llvm::DenseMap<ir::OpId, ir::Variables> compared_;
  std::mutex mutex_;
  llvm::DenseMap<ir::OpId, Table> rows_;
  std::string failure_;
};

} // namespace xrqc::runtime

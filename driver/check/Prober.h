#pragma once

#include "driver/State.h"

namespace xrqc::checking {

/// Runs parts of a query on the sides that are files.
class Prober {
public:
  Prober(const Plan::State &compiled, const runtime::Cancellation &cancellation,
         runtime::MemoryBudget &memory)
      : plan(compiled.query.state().plan), sources_(compiled.sources.state()), cancellation_(cancellation),
        memory_(memory) {}

  /// The query before any pass. Parts to be run may be added to it.
  ir::Plan plan;

  /// Whether it needs no live store, no service and no XQuery engine.
  bool isLocal(ir::OpId id) const;
  /// Both are false unless it is local.
  bool isEmpty(ir::OpId id) { return isLocal(id) && !hasRows(id); }
  bool hasRows(ir::OpId id);

  /// Some of the distinct values that the variable has there.
  std::vector<ir::Term> sample(ir::OpId id, ir::VarId variable);

private:
  void run(ir::Plan probe, llvm::function_ref<void(const runtime::Table &, const runtime::ValuePool &)> take);

  Sources::State &sources_;
  const runtime::Cancellation &cancellation_;
  runtime::MemoryBudget &memory_;
  llvm::DenseMap<ir::OpId, bool> known_;
};

} // namespace xrqc::checking

#pragma once

#include "ir/Expression.h"
#include "runtime/Allowance.h"

namespace xrqc::runtime {

/// The aggregate of one group's values, where an unbound one stands for an error; unbound on an error.
/// It honours DISTINCT, and the result does not depend on the order of the values.
/// For a GROUP_CONCAT with sort keys, `ranks` has each value's rank under them.
Value aggregateValues(const ir::Aggregate &aggregate, llvm::ArrayRef<Value> values, ValuePool &pool,
                      Allowance &allowance, llvm::ArrayRef<uint32_t> ranks = {});

} // namespace xrqc::runtime

#pragma once

#include "ir/Expression.h"
#include "runtime/Allowance.h"

namespace xrqc::runtime {

/// The aggregate of one group's values, where an unbound one stands for an error; unbound on an error.
/// It honours DISTINCT, and the result does not depend on the order of the values.
Value aggregateValues(const ir::Aggregate &aggregate, llvm::ArrayRef<Value> values, ValuePool &pool,
                      Allowance &allowance);

} // namespace xrqc::runtime

#pragma once

#include "runtime/ValuePool.h"

#include <llvm/ADT/ArrayRef.h>

namespace xrqc::runtime {

/// Each value's place in the total order of ORDER BY, MIN and MAX. Values that tie there, such as 1 and 1.0,
/// have one rank.
std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool);

} // namespace xrqc::runtime

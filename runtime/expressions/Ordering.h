#pragma once

#include "runtime/ValuePool.h"

#include <llvm/ADT/ArrayRef.h>

namespace xrqc::runtime {

/// Each value's place in the total order of ORDER BY, MIN and MAX. Values that tie there, such as 1 and 1.0,
/// have one rank.
std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool);

/// Each value's place in an order of the terms as they are spelled, in which only values that look alike tie.
std::vector<uint32_t> rankTerms(llvm::ArrayRef<Value> values, const ValuePool &pool);

} // namespace xrqc::runtime

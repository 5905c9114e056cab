#pragma once

#include "runtime/Allowance.h"

#include <llvm/ADT/ArrayRef.h>

namespace xrqc::runtime {

/// Each value's rank in the total order of ORDER BY, MIN and MAX. Values that tie there, such as 1 and 1.0,
/// have one rank.
std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance);

/// Each value's rank in an order of the terms as they are spelled, in which only values that look alike tie.
std::vector<uint32_t> rankTerms(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance);

/// Lists with a rank for each row. The first is the most significant. The ranks of a list lie close together.
using Ranks = std::vector<std::vector<uint32_t>>;

/// The numbers of so many rows, sorted by their ranks. Rows that tie keep their order.
std::vector<uint32_t> sortedByRanks(size_t rows, const Ranks &ranks, Allowance &allowance);

/// One rank for each row, which orders and ties the rows as the lists do together.
std::vector<uint32_t> combineRanks(size_t rows, const Ranks &ranks, Allowance &allowance);

} // namespace xrqc::runtime

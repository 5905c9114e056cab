#pragma once

#include "ir/Plan.h"
#include "runtime/Allowance.h"
#include "runtime/Table.h"

namespace xrqc::runtime::results {

/// Builds the document trees.xml, and gives `rows` a column for each `{uri ?q}` of the template.
/// `ranks` has each row's rank under ORDER BY, and does not decrease.
std::string constructTrees(const ir::Plan &plan, Table &rows, llvm::ArrayRef<uint32_t> ranks, ValuePool &pool,
                           Allowance &allowance);

} // namespace xrqc::runtime::results

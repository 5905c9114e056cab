#pragma once

#include "ir/Catalog.h"

#include <llvm/ADT/BitVector.h>

namespace xrqc::passes {

/// The entries of a non-empty path summary that a step may reach from those in `context`. The start of a
/// pattern takes any context.
llvm::BitVector reachableEntries(const ir::PathSummary &summary, const llvm::BitVector &context,
                                 const ir::Step &step);

llvm::BitVector allEntries(const ir::PathSummary &summary);

} // namespace xrqc::passes

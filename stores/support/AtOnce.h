#pragma once

#include "runtime/Cancellation.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::stores {

/// Runs the work for each index below `count` on a thread of its own, and waits for all. The first failure
/// cancels the others, and is the one that is thrown.
void atOnce(size_t count, const runtime::Cancellation &cancellation,
            llvm::function_ref<void(size_t, const runtime::Cancellation &)> work);

} // namespace xrqc::stores

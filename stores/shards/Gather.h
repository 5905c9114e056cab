#pragma once

#include "runtime/Store.h"

namespace xrqc::stores::shards {

using Producer = llvm::function_ref<void(size_t, const runtime::Cancellation &, runtime::RowSink)>;

/// Runs `count` producers at once, and hands their batches to the sink on this thread, as they come. A
/// producer waits while the sink is behind. One failure ends them all, and is thrown.
void gather(size_t count, const runtime::Cancellation &cancellation, Producer produce, runtime::RowSink sink);

} // namespace xrqc::stores::shards

#pragma once

#include "stores/embedded/StoreData.h"
#include "stores/support/LoadOptions.h"

namespace xrqc::stores::embedded {

/// Reads all files, on all cores. The result does not depend on the order in which they finish.
StoreData loadFiles(const LoadOptions &options, bool saturate, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::embedded

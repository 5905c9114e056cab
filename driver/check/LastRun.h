#pragma once

#include "runtime/Executor.h"

namespace xrqc::checking {

/// Passes the profile through, and shows it to this thread's RunObserver if there is one.
runtime::Profile observed(runtime::Profile profile);

} // namespace xrqc::checking

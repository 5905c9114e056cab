#pragma once

#include "ir/Plan.h"

namespace xrqc::ir {

/// The first broken invariant of the plan, if any. A broken plan is a fault of the compiler, never of the
/// query.
std::optional<std::string> verify(const Plan &plan);

} // namespace xrqc::ir

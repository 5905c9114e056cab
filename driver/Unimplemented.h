#pragma once

#include "driver/State.h"

namespace xrqc::driver {

/// Refuses a query that uses what its stores, or a standalone query, cannot evaluate.
void refuseUnimplemented(const ir::Plan &lowered, const Sources::State &sources, bool standalone);

} // namespace xrqc::driver

#pragma once

#include "driver/link/Resolver.h"
#include "driver/link/Statements.h"

namespace xrqc::linking {

/// Resolves an oa:SpecificResource: its source, narrowed by its selectors.
Resolution resolveSpecificResource(const Statements &statements, TermId resource, Resolver &resolver);

} // namespace xrqc::linking

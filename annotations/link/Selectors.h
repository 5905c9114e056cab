#pragma once

#include "annotations/link/Resolver.h"
#include "annotations/link/Vocabulary.h"

namespace xrqc::annotations {

/// Resolves an oa:SpecificResource: its source, narrowed by its selectors.
Resolution resolveSpecificResource(const Statements &statements, TermId resource, Resolver &resolver);

} // namespace xrqc::annotations

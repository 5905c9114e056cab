#pragma once

#include "engine/xml/Forest.h"

namespace xrqc::engine {

/// Appends what `cont` binds: exclusive canonical XML, comments included.
void appendCanonical(std::string &out, const Forest &forest, NodeId node);

} // namespace xrqc::engine

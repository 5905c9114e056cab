#pragma once

#include "stores/embedded/xml/Forest.h"

namespace xrqc::stores::embedded {

/// Appends what `cont` binds: exclusive canonical XML, comments included.
void appendCanonical(std::string &out, const Forest &forest, NodeId node);

} // namespace xrqc::stores::embedded

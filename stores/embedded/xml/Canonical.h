#pragma once

#include "stores/embedded/xml/Forest.h"

namespace xrqc::stores::embedded {

/// Appends what `cont` binds: the subtree in Exclusive XML Canonicalization 1.0 with comments.
void appendCanonical(std::string &out, const Forest &forest, NodeId node);

} // namespace xrqc::stores::embedded

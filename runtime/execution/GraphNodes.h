#pragma once

#include "ir/Plan.h"

namespace xrqc::runtime {

/// The variables that hold a subject or an object of the default graph in each row of the operator. A path of
/// length zero matches their values, so no store need be asked about that.
ir::Variables boundToGraphNodes(const ir::Plan &plan, ir::OpId id);

} // namespace xrqc::runtime

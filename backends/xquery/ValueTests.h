#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// Tests the string value of the context node.
Expr testValue(Module &module, const ir::ValueTest &test);

} // namespace xrqc::backends::xquery

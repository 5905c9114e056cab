#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// Tests the string value of the context node, which is of this kind.
Expr testValue(Module &module, const ir::ValueTest &test, ir::NodeKind kind);

/// Compares a number with the test's operand, which is one.
Expr compareNumber(Expr number, const ir::ValueTest &test);

} // namespace xrqc::backends::xquery

#pragma once

#include "backends/xquery/Module.h"
#include "backends/xquery/graph/Conjunction.h"

namespace xrqc::backends::xquery {

/// The variable's term, as Terms.h spells it; empty if the conjunction does not bind it.
Expr termOf(Module &module, const Conjunction &conjunction, ir::VarId variable);

/// Tests that a filter is true: neither false nor an error. Absent unless XQuery can tell exactly that.
std::optional<Expr> testFilter(Module &module, const Conjunction &conjunction, const ir::Expression &filter);

bool canTest(const ir::Plan &plan, const Conjunction &conjunction, const ir::Expression &filter);

} // namespace xrqc::backends::xquery

#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// Tests a string as SPARQL's REGEX does. The front end has checked the pattern; one that the processor would
/// read otherwise is an ir::Error.
Expr matchRegex(Module &module, Expr value, const std::string &pattern, const std::string &flags);

} // namespace xrqc::backends::xquery

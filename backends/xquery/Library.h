#pragma once

#include "backends/xquery/Dialect.h"

#include <llvm/ADT/StringSet.h>

namespace xrqc::backends::xquery {

/// The declarations of the `local:` functions with these names, and of all that they use in turn.
std::string declareFunctions(const llvm::StringSet<> &names, const Target &target, const Dialect &dialect);

/// A path from an element to the attributes that can hold its ID, the one that counts first.
std::vector<Expr> idAttributeSteps(const Target &target);

} // namespace xrqc::backends::xquery

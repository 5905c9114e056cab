#pragma once

#include "ir/Expression.h"
#include "runtime/expressions/Operand.h"

namespace xrqc::runtime::expressions {

/// For a call that gave an error: which value from XML it could not read as the type that it needs, as the
/// start of a sentence. Empty if the error has another cause.
std::string describeFailedCast(ir::Function function, llvm::ArrayRef<Operand> arguments);

} // namespace xrqc::runtime::expressions

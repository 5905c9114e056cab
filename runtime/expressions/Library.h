#pragma once

#include "ir/Expression.h"
#include "runtime/expressions/Operand.h"

/// The functions that are an error if an argument is, and depend on nothing but their arguments.
namespace xrqc::runtime::expressions {

/// No argument is an error, and only those of sameTerm can be places.
using LibraryFunction = Operand (*)(ir::Function function, llvm::ArrayRef<Operand> arguments,
                                    Workspace &workspace);

/// Each gives null for a function that is not of its family.
LibraryFunction findTermFunction(ir::Function function);
LibraryFunction findStringFunction(ir::Function function);
LibraryFunction findValueFunction(ir::Function function);

} // namespace xrqc::runtime::expressions

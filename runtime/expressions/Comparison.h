#pragma once

#include "ir/Expression.h"
#include "runtime/expressions/Operand.h"

/// SPARQL's three-valued tests: an absent result is a type error.
namespace xrqc::runtime::expressions {

/// Reads the lexical form of xsd:boolean.
std::optional<bool> parseBoolean(std::string_view text);

std::optional<bool> effectiveBooleanValue(const Operand &operand);

bool isSameTerm(const Operand &left, const Operand &right);

/// One of the six operators from Equal to GreaterOrEqual.
std::optional<bool> compare(ir::Function comparison, const Operand &left, const Operand &right);

} // namespace xrqc::runtime::expressions

#pragma once

#include "ir/Expression.h"

/// Finds functions by the names that queries give them. Keywords ignore case.
namespace xrqc::frontend {

const ir::FunctionInfo *findFunction(std::string_view name);
const ir::FunctionInfo *findCast(std::string_view iri);
ir::Function operatorFor(std::string_view spelling, size_t operands);
std::optional<ir::Aggregate::Kind> findAggregate(std::string_view name);

/// Of functions and aggregates.
std::vector<std::string> functionNames();
/// With the prefix "xsd:".
std::vector<std::string> castNames();

} // namespace xrqc::frontend

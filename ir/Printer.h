#pragma once

#include "ir/Plan.h"

namespace xrqc::ir {

/// Patterns and expressions print in XRQ's own syntax.
std::string formatVariables(const Plan &plan, const Variables &variables);
std::string formatPattern(const Plan &plan, const TriplePattern &pattern);
std::string formatPattern(const Plan &plan, const TreePattern &pattern);
std::string formatExpression(const Plan &plan, const Expression &expression);

/// One operator on one line, without its inputs and without the patterns of a fetch.
std::string formatOperator(const Plan &plan, OpId id);

/// The whole plan, an operator a line, with inputs indented under their operator.
std::string formatPlan(const Plan &plan);

} // namespace xrqc::ir

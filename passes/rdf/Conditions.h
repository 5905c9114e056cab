#pragma once

#include "ir/EndpointTraits.h"
#include "ir/Plan.h"

/// Which conditions an endpoint evaluates as we do. Whatever is not listed here stays with the runtime.
namespace xrqc::passes::rdf {

/// The rows that a condition is tested on.
struct ConditionScope {
  ir::EndpointTraits traits;
  ir::Variables outputs, certain, resources;
  /// Whether the endpoint can test this EXISTS pattern on them.
  llvm::function_ref<bool(ir::OpId)> takesPattern;
};

/// Whether the endpoint keeps exactly the rows that the condition is true of.
bool isExactCondition(const ir::Expression &condition, const ConditionScope &scope);

/// A condition by which the endpoint keeps those rows, and maybe others.
std::optional<ir::Expression> looserCondition(const ir::Expression &condition, const ConditionScope &scope);

} // namespace xrqc::passes::rdf

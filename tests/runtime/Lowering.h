#pragma once

#include "frontend/Frontend.h"
#include "runtime/Allowance.h"

#include <stdexcept>

namespace xrqc::testing {

/// The plan of a query with the base http://example.org/base/ and the prefix ":" for http://example.org/.
inline ir::Plan lowerExample(const std::string &query) {
  frontend::Lowered lowered =
      frontend::lower({"query", "PREFIX : <http://example.org/>\n" + query, "http://example.org/base/"});
  if (!lowered.plan)
    throw std::invalid_argument(lowered.diagnostics.front().rendered);
  return std::move(*lowered.plan);
}

/// The values of a run that has no limit of its own.
struct ExampleRun {
  runtime::ValuePool pool;
  runtime::Cancellation cancellation;
  runtime::MemoryBudget memory;
  runtime::Allowance allowance{cancellation, memory, pool};
};

inline ir::Term untypedTerm(std::string_view text) {
  return {ir::TermKind::XmlString, std::string(text), {}};
}

inline ir::Term contentTerm(std::string_view text) {
  return {ir::TermKind::XmlContent, std::string(text), {}};
}

inline ir::Term blankTerm(std::string_view label) {
  return {ir::TermKind::Blank, std::string(label), {}};
}

inline ir::Term xsdTerm(std::string_view text, const std::string &type) {
  return ir::Term::literal(text, "http://www.w3.org/2001/XMLSchema#" + type);
}

} // namespace xrqc::testing

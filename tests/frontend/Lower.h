#pragma once

#include "frontend/Frontend.h"
#include "ir/Printer.h"
#include "ir/Verifier.h"

#include <gtest/gtest.h>

namespace xrqc::frontend {

inline Lowered lowerText(const std::string &text, const Options &options = {}) {
  return lower({"q.xrq", text, "http://b/"}, options);
}

inline std::string renderedDiagnostics(const Lowered &lowered) {
  std::string text;
  for (const Diagnostic &diagnostic : lowered.diagnostics)
    text += diagnostic.rendered;
  return text;
}

/// The verified plan of a query in which ":" is declared.
inline ir::Plan validPlan(const std::string &query, const Options &options = {}) {
  Lowered lowered = lowerText("PREFIX : <http://e/> " + query, options);
  if (!lowered.plan)
    throw std::runtime_error(renderedDiagnostics(lowered));
  EXPECT_EQ(ir::verify(*lowered.plan), std::nullopt);
  return std::move(*lowered.plan);
}

/// After a line feed, so that the expected text can start on a line of its own.
inline std::string planOf(const std::string &query, const Options &options = {}) {
  return "\n" + ir::formatPlan(validPlan(query, options));
}

} // namespace xrqc::frontend

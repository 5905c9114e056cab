#pragma once

#include <cstddef>

/// Bounds on a query. They keep the parser, and every pass that recurses over a plan, within its stack.
namespace xrqc::frontend::limits {

inline constexpr size_t mebibytes = 8;
/// Of its terms, once prefixes, relative IRIs, ";" and "," are written out.
inline constexpr size_t expandedMebibytes = 64;
inline constexpr size_t tokens = 500'000;
/// Of brackets, and of elements in a template.
inline constexpr size_t nesting = 100;
/// Patterns, steps, clauses and operators, all told: each can add a level to the plan.
inline constexpr size_t parts = 1'000;
inline constexpr size_t variables = 5'000;
inline constexpr size_t diagnostics = 20;

} // namespace xrqc::frontend::limits

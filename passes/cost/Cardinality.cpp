#include "passes/cost/Cardinality.h"

namespace xrqc::passes {
namespace {

/// Keeps the products of many large estimates finite.
constexpr double mostEstimatedRows = 1e18;

} // namespace

double Cardinality::distinctOver(const ir::Variables &variables) const {
  double combinations = 1;
  for (ir::VarId variable : variables)
    if (auto found = distinct.find(variable); found != distinct.end())
      combinations = std::min(rows, combinations * found->second);
  return std::min(rows, combinations);
}

Cardinality Cardinality::scaled(double factor) const {
  Cardinality result = *this;
  result.rows = std::min(rows * factor, mostEstimatedRows);
  return result;
}

Cardinality Cardinality::joinedWith(const Cardinality &other) const {
  Cardinality result = *this;
  // Several shared variables are mostly correlated, so the most selective one alone counts.
  double values = 1;
  for (const auto &[variable, count] : other.distinct) {
    auto [entry, isNew] = result.distinct.try_emplace(variable, count);
    if (isNew)
      continue;
    entry->second = std::max(entry->second, count);
    values = std::max(values, entry->second);
  }
  return result.scaled(other.rows / values);
}

} // namespace xrqc::passes

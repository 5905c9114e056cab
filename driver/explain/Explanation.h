#pragma once

#include "driver/State.h"

namespace xrqc::driver {

/// An operator as `explain` shows it.
struct PlanNode {
  std::string label;
  /// Of a fetch or an XQueryFILTER: its number among the generated queries.
  unsigned query = 0;
  std::optional<ir::Estimate> estimate;
  std::optional<runtime::OperatorProfile> actual;
  bool isPrune = false;
  std::vector<PlanNode> inputs;
};

struct Alternative {
  std::string strategy;
  /// Absent if the strategy cannot run, or costs are not estimated.
  std::optional<double> milliseconds;
  std::string obstacle;
};

struct Explanation {
  std::string strategy;
  PlanNode root;
  std::vector<Alternative> alternatives;
  std::vector<GeneratedQuery> queries;
  /// Whether the store of each side is sent its queries. The embedded one evaluates the patterns itself.
  bool sendsXQuery = true, sendsSparql = true;
  /// The numbers of the queries that go to a service or an XQuery engine, whatever the stores are.
  llvm::SmallDenseSet<unsigned> alwaysSent;

  bool isSent(const GeneratedQuery &query) const {
    return alwaysSent.contains(query.number) || (query.isXQuery ? sendsXQuery : sendsSparql);
  }
};

/// What an operator did, beyond its rows and time.
std::vector<std::string> remarksOn(const PlanNode &node);

/// A count, or milliseconds, with as many digits as matter.
std::string formatAmount(double amount);

std::string renderText(const Explanation &explanation);
std::string renderJson(const Explanation &explanation);
std::string renderDot(const Explanation &explanation);

} // namespace xrqc::driver

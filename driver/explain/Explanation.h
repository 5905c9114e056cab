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

/// A generated query as `explain` shows it.
struct ExplainedQuery : GeneratedQuery {
  /// The embedded store is sent nothing, and evaluates the patterns itself.
  bool isSent = true;
  /// How the text stands to what a store gets. Empty if it is just that.
  std::string remark;
  /// For reading: the query proper of an XQuery, and long lists of keys cut short.
  std::string shown;
};

struct Explanation {
  std::string strategy;
  PlanNode root;
  std::vector<Alternative> alternatives;
  std::vector<ExplainedQuery> queries;
};

/// What an operator did, beyond its rows and time.
std::vector<std::string> remarksOn(const PlanNode &node);

/// A count, or milliseconds, with as many digits as matter.
std::string formatAmount(double amount);

std::string renderText(const Explanation &explanation);
std::string renderJson(const Explanation &explanation);
std::string renderDot(const Explanation &explanation);

} // namespace xrqc::driver

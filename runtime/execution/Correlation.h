#pragma once

#include "ir/Plan.h"
#include "runtime/Table.h"

namespace xrqc::runtime {

/// Tells where substituting outer variables into an EXISTS pattern differs from joining with it, and whether
/// the pattern can still be run for all outer rows at once.
class Correlation {
public:
  Correlation(const ir::Plan &plan, ir::OpId pattern, const Table &outer);

  /// Whether substituting into this part of the pattern could differ from joining with it afterwards.
  bool affects(ir::OpId id) const { return readsFrom(id, outer_); }

  /// Whether the outer rows can pass through each affected operator together.
  bool allowsBatch() const;

  /// The inputs of an affected join in the order in which the outer rows pass them.
  std::pair<ir::OpId, ir::OpId> orderOf(const ir::OrderedJoin &join) const;
  /// The outer variable from which an affected path is walked.
  ir::VarId startOf(const ir::Closure &closure) const;

private:
  bool readsFrom(ir::OpId id, const ir::Variables &variables) const;
  bool allowsBatch(ir::OpId id) const;

  const ir::Plan &plan_;
  const ir::OpId pattern_;
  const ir::Variables outer_;
  /// Those of them that hold an RDF term in each row.
  ir::Variables outerTerms_;
  /// Whether the pattern has a LIMIT, an aggregate or a SERVICE that is sent as written. Their rows depend on
  /// what reaches them.
  bool relatesRows_;
};

} // namespace xrqc::runtime

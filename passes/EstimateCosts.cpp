// Notes the rows and the time that each operator of the finished plan is expected to take. It changes no
// operator.
//
//   fetch.rdf {?a :p ?x}   =>   fetch.rdf {?a :p ?x}   est 900

#include "ir/Analysis.h"
#include "passes/Passes.h"
#include "passes/cost/CostModel.h"
#include "passes/cost/FilterCosts.h"

namespace xrqc::passes {
namespace {

class CostAnnotator {
public:
  CostAnnotator(ir::Plan &plan, const ir::Catalog &catalog)
      : plan_(plan), catalog_(catalog), model_(plan, catalog) {}

  ir::Estimate annotate(ir::OpId id, const KeyFlow &keys) {
    ir::Estimate estimate{model_.cardinality(id, keys).rows, 0};
    std::visit([&](const auto &op) { refine(id, op, keys, estimate); }, plan_[id]);
    if (const std::optional<double> milliseconds = xqueryFilterCost(id, keys))
      estimate.milliseconds = *milliseconds;
    for (ir::OpId pattern : ir::existsPatternsOf(plan_[id])) {
      const ir::OpId input = ir::inputsOf(plan_[id]).front();
      estimate.milliseconds +=
          annotate(pattern, {ir::outputsOf(plan_, input), plan_.estimates[input].rows}).milliseconds;
    }
    return plan_.estimates[id] = estimate;
  }

private:
  template <typename Op>
  void refine(ir::OpId id, const Op &op, const KeyFlow &keys, ir::Estimate &estimate) {
    if constexpr (requires { op.keys.access; }) {
      const KeyFlow taken{ir::intersect(keys.variables, op.keys.variables), keys.count};
      estimate = {model_.cardinality(id, taken).rows,
                  model_.fetchCost(id, taken, op.keys.access, op.keys.batchSize)};
      if constexpr (requires { op.hints; }) {
        if (op.hints.empty() && taken.variables.empty()) {
          estimate.milliseconds += estimate.rows * (model_.unguardedGrowth(id) - 1) * catalog_.rdf.costs.row;
          estimate.rows *= model_.unguardedGrowth(id);
        }
      }
    } else if constexpr (requires { op.method; }) {
      estimate.milliseconds =
          joinCost(op.left, op.right, op.method, keys, std::is_same_v<Op, ir::OrderedJoin>) +
          CostModel::runtimeCost(estimate.rows);
    } else {
      const bool passesKeys = !inputsThatTakeKeys(plan_[id]).empty();
      for (ir::OpId input : ir::inputsOf(plan_[id])) {
        const ir::Estimate below = annotate(input, passesKeys ? keys : KeyFlow());
        estimate.milliseconds += below.milliseconds + CostModel::runtimeCost(below.rows);
      }
    }
  }

  void refine(ir::OpId, const ir::Service &service, const KeyFlow &keys, ir::Estimate &estimate) {
    estimate = CostAnnotator(plan_, serviceCatalog()).annotate(service.body, keys);
  }

  /// With its input. Absent for any other operator, and for an XQuery of which nothing is known.
  std::optional<double> xqueryFilterCost(ir::OpId id, const KeyFlow &keys) {
    const auto *scanning = plan_.getIf<ir::DocumentFilter>(id);
    if (!scanning && !plan_.getIf<ir::Filter>(id))
      return std::nullopt;
    const auto *call = std::get_if<ir::Call>(&ir::expressionsOf(plan_[id]).front()->node);
    const ir::OpId input = ir::inputsOf(plan_[id]).front();
    const std::optional<FilterCosts> costs =
        call && call->xquery ? filterCosts(plan_, *call, input, keys, catalog_) : std::nullopt;
    if (!costs || !scanning)
      return costs ? std::optional(costs->sparqlFirst) : std::nullopt;
    return scanning->schedule == ir::DocumentFilter::Schedule::Parallel ? costs->parallel
                                                                        : costs->xqueryFirst;
  }

  double joinCost(ir::OpId left, ir::OpId right, const ir::JoinMethod &method, const KeyFlow &keys,
                  bool isInner) {
    const ir::Estimate first = annotate(left, keys);
    if (method.kind == ir::JoinMethod::Kind::Bind) {
      const Cardinality guarded = model_.cardinality(left, keys);
      const bool areShared = ir::overlap(method.keys, ir::outputsOf(plan_, left));
      const double distinct = areShared ? guarded.distinctOver(method.keys) : guarded.rows;
      const double count = guarded.rows > 0 ? distinct * first.rows / guarded.rows : 0;
      return first.milliseconds + annotate(right, {method.keys, count}).milliseconds;
    }
    const double second = annotate(right, isInner ? keys : KeyFlow()).milliseconds;
    return model_.isRemote(right) ? CostModel::overlapped(first.milliseconds, second)
                                  : first.milliseconds + second;
  }

  ir::Plan &plan_;
  const ir::Catalog &catalog_;
  CostModel model_;
};

} // namespace

ir::Plan estimateCosts(ir::Plan plan, const PassContext &context) {
  CostAnnotator(plan, context.catalog).annotate(plan.root, {});
  return plan;
}

} // namespace xrqc::passes

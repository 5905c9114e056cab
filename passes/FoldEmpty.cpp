#include "ir/PathGuard.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/SummaryPaths.h"

namespace xrqc::passes {
namespace {

bool mayFollow(const ir::Step &parent, const ir::Step &step) {
  if (step.position == 0U || parent.test.kind == ir::NodeKind::Attribute ||
      parent.test.kind == ir::NodeKind::Text)
    return false;
  const bool isChildOfDocument = parent.test.kind == ir::NodeKind::Document && step.axis == ir::Axis::Child;
  return !isChildOfDocument || (step.test.kind == ir::NodeKind::Element && step.position.value_or(1) == 1);
}

bool mayHaveConstantUris(llvm::ArrayRef<const ir::Step *> chain) {
  return llvm::all_of(chain.back()->bindings, [&](const ir::Binding &binding) {
    const auto *constant = std::get_if<std::string>(&binding.target);
    if (!constant || binding.kind != ir::BindingKind::Uri)
      return true;
    const std::optional<ir::NodeUri> uri = ir::parseNodeUri(*constant);
    const auto links = ir::linksFromDocument(chain);
    return uri && (!links || ir::mayLeadTo(*links, nullptr, *uri));
  });
}

/// Follows the steps that every match needs: the main path, and the paths of conditions outside `not` and
/// `or`.
class Satisfiability {
public:
  explicit Satisfiability(const ir::PathSummary &summary)
      : summary_(summary), usesSummary_(summary.isCurrent && !summary.entries.empty()) {}

  bool mayMatch(const ir::TreePattern &pattern) { return mayMatch(pattern.steps, allEntries(summary_), {}); }

private:
  bool mayMatch(llvm::ArrayRef<ir::Step> path, llvm::BitVector entries, std::vector<const ir::Step *> chain) {
    for (const ir::Step &step : path) {
      if (!chain.empty() && !mayFollow(*chain.back(), step))
        return false;
      chain.push_back(&step);
      if (usesSummary_)
        entries = reachableEntries(summary_, entries, step);
      if ((usesSummary_ && entries.none()) || !mayHaveConstantUris(chain))
        return false;
      for (const ir::Condition &condition : step.conditions)
        if (condition.kind == ir::Condition::Kind::Path && !mayMatch(condition.path, entries, chain))
          return false;
    }
    return true;
  }

  const ir::PathSummary &summary_;
  bool usesSummary_;
};

bool yieldsNothing(const ir::Plan &plan, ir::OpId id, const ir::PathSummary &summary) {
  auto isEmpty = [&](ir::OpId input) {
    const auto *values = plan.getIf<ir::Values>(input);
    return values && values->table.rows.empty();
  };
  return std::visit(ir::Overloaded{
                        [&](const ir::FetchXml &fetch) {
                          return llvm::any_of(fetch.patterns, [&](const ir::TreePattern &pattern) {
                            return !Satisfiability(summary).mayMatch(pattern);
                          });
                        },
                        [&](const ir::Join &join) { return llvm::any_of(join.inputs, isEmpty); },
                        [&](const ir::Union &branches) { return llvm::all_of(branches.inputs, isEmpty); },
                        [&](const ir::LeftJoin &join) { return isEmpty(join.left); },
                        [&](const ir::Minus &minus) { return isEmpty(minus.left); },
                        [&](const ir::Filter &filter) { return isEmpty(filter.input); },
                        [&](const ir::Extend &extend) { return isEmpty(extend.input); },
                        [](const auto &) { return false; },
                    },
                    plan[id]);
}

} // namespace

/// Replaces a tree pattern that no document can match, and all that depends on it, by the empty result.
///
///   join(fetch.xml {//@id/name}, fetch.rdf {?a :p ?x})   =>   empty
ir::Plan foldEmpty(ir::Plan plan, const PassContext &context) {
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (yieldsNothing(plan, id, context.catalog.xml.paths))
      plan[id] = ir::Values{{ir::outputsOf(plan, id), {}}};
  return plan;
}

} // namespace xrqc::passes

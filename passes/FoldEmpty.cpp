// Replaces a tree pattern that no document can match, and all that depends on it, by the empty result.
//
//   join(fetch.xml {//@id/name}, fetch.rdf {?a :p ?x})   =>   empty

#include "ir/PathGuard.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/SummaryPaths.h"

namespace xrqc::passes {
namespace {

bool mayFollow(const ir::Step &context, const ir::Step &step) {
  const ir::NodeKind from = context.test.kind, to = step.test.kind;
  switch (step.axis) {
  case ir::Axis::Child:
    if (from == ir::NodeKind::Document)
      return (to == ir::NodeKind::Element || to == ir::NodeKind::Any) && step.position.value_or(1) == 1;
    [[fallthrough]];
  case ir::Axis::Descendant:
  case ir::Axis::DescendantInOrder:
    return step.position != 0U && from != ir::NodeKind::Attribute && from != ir::NodeKind::Text;
  case ir::Axis::Self:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::AncestorOrSelf:
    return true;
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
    return from != ir::NodeKind::Document && to != ir::NodeKind::Text;
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
    return from != ir::NodeKind::Document && from != ir::NodeKind::Attribute;
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    return from != ir::NodeKind::Document;
  }
  llvm_unreachable("no such axis");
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

ir::Plan foldEmpty(ir::Plan plan, const PassContext &context) {
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (yieldsNothing(plan, id, context.catalog.xml.paths))
      plan[id] = ir::Values{{ir::outputsOf(plan, id), {}}};
  return plan;
}

} // namespace xrqc::passes

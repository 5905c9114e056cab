#include "runtime/execution/Correlation.h"

#include "ir/Analysis.h"

namespace xrqc::runtime {
namespace {

/// The variables that hold an RDF term in each row. No value that joins such a term replaces it.
ir::Variables boundToRdfTerms(const ir::Plan &plan, ir::OpId id) {
  ir::Variables terms = ir::certainlyBound(plan, id);
  for (ir::OpId part : ir::postOrder(plan, id))
    if (plan.getIf<ir::FetchXml>(part))
      terms = ir::subtract(terms, ir::outputsOf(plan, part));
    else if (const auto *extend = plan.getIf<ir::Extend>(part))
      terms.remove(extend->variable);
  return terms;
}

} // namespace

Correlation::Correlation(const ir::Plan &plan, ir::OpId pattern, const Table &outer)
    : plan_(plan), pattern_(pattern), outer_(outer.variables()),
      relatesRows_(llvm::any_of(ir::postOrder(plan, pattern), [&](ir::OpId id) {
        const auto *service = plan.getIf<ir::Service>(id);
        return plan.getIf<ir::Slice>(id) || plan.getIf<ir::Group>(id) || (service && service->written);
      })) {
  for (size_t column = 0; column < outer.width(); ++column)
    if (llvm::all_of(outer.column(column),
                     [](Value value) { return value.isBound() && !ir::isFromXml(value.kind()); }))
      outerTerms_.insert(outer_[column]);
}

bool Correlation::readsFrom(ir::OpId id, const ir::Variables &variables) const {
  return llvm::any_of(ir::postOrder(plan_, id), [&](ir::OpId part) {
    const ir::Operator &op = plan_[part];
    const auto inputs = ir::inputsOf(op);
    ir::Variables read;
    for (const ir::Expression *expression : ir::expressionsOf(op))
      read.set_union(ir::variablesOf(plan_, *expression));
    if (!relatesRows_ && ir::overlap(read, variables))
      read = ir::subtract(read, boundToRdfTerms(plan_, inputs[0]));
    if (std::holds_alternative<ir::LeftJoin>(op) || std::holds_alternative<ir::Minus>(op))
      read.set_union(
          ir::subtract(ir::mentionedVariables(plan_, inputs[1]), ir::certainlyBound(plan_, inputs[0])));
    if (const auto *closure = std::get_if<ir::Closure>(&op); closure && closure->nodes)
      read.set_union(ir::outputsOf(plan_, part));
    return ir::overlap(read, variables);
  });
}

std::pair<ir::OpId, ir::OpId> Correlation::orderOf(const ir::OrderedJoin &join) const {
  return affects(join.left) ? std::pair(join.left, join.right) : std::pair(join.right, join.left);
}

ir::VarId Correlation::startOf(const ir::Closure &closure) const {
  const ir::VarId subject = std::get<ir::VarId>(closure.subject);
  return outer_.contains(subject) ? subject : std::get<ir::VarId>(closure.object);
}

bool Correlation::allowsBatch() const {
  ir::OpId id = pattern_;
  while (const auto *filter = plan_.getIf<ir::Filter>(id))
    id = filter->input;
  return relatesRows_ ? !affects(id) : allowsBatch(id);
}

bool Correlation::allowsBatch(ir::OpId id) const {
  if (!affects(id))
    return true;
  auto allows = [&](ir::OpId input) { return allowsBatch(input); };
  // The second input sees the first one's variables beside the outer ones, so they must not matter to it.
  auto mayFollow = [&](ir::OpId first, ir::OpId second) {
    const ir::Variables seen = ir::subtract(ir::outputsOf(plan_, first), outerTerms_);
    if (const auto *closure = plan_.getIf<ir::Closure>(second))
      return !seen.contains(startOf(*closure));
    return !readsFrom(second, seen) && llvm::none_of(ir::postOrder(plan_, second), [&](ir::OpId part) {
      const auto *extend = plan_.getIf<ir::Extend>(part);
      return extend && seen.contains(extend->variable);
    });
  };
  return std::visit(
      ir::Overloaded{
          [&](const ir::Filter &filter) { return allows(filter.input); },
          [&](const ir::Prune &prune) { return allows(prune.input); },
          [&](const ir::Extend &extend) { return !outer_.contains(extend.variable) && allows(extend.input); },
          [&](const ir::Union &branches) { return llvm::all_of(branches.inputs, allows); },
          [&](const ir::Closure &closure) {
            return closure.nodes && !closure.graph && !plan_[startOf(closure)].mayBePlace;
          },
          [&](const ir::OrderedJoin &join) {
            const auto [first, second] = orderOf(join);
            return allows(first) && (!affects(second) || (allows(second) && mayFollow(first, second)));
          },
          [](const auto &) { return false; },
      },
      plan_[id]);
}

} // namespace xrqc::runtime

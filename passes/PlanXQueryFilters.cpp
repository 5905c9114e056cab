// Chooses among the three plans of an XQueryFILTER that tests one document. As a plain filter, it runs after
// its input, on the values that this has.
//
//   filter XQueryFILTER(doc(?d)//a) (fetch.rdf {?s :file ?d})
//     =>   filter XQueryFILTER(doc(?d)//a), XQuery first (fetch.rdf {?s :file ?d}, the literals among ?d)

#include "ir/XQuery.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/cost/FilterCosts.h"

namespace xrqc::passes {
namespace {

using Schedule = ir::DocumentFilter::Schedule;

/// Adds the triple patterns with the variable that every solution of the operator matches.
void addRequiredTriples(const ir::Plan &plan, ir::OpId id, ir::VarId variable,
                        std::vector<ir::TriplePattern> &found) {
  if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
    return addRequiredTriples(plan, fetch->body, variable, found);
  if (const auto *triples = plan.getIf<ir::Triples>(id); triples && !triples->graph)
    llvm::copy_if(triples->patterns, std::back_inserter(found), [&](const ir::TriplePattern &pattern) {
      return ir::variablesOf(pattern).contains(variable);
    });
  if (!plan.getIf<ir::Union>(id))
    for (ir::OpId input : inputsThatTakeKeys(plan[id]))
      addRequiredTriples(plan, input, variable, found);
}

/// Absent if the patterns leave the variable no literal.
std::optional<ir::OpId> addLiteralsFetch(ir::Plan &plan, llvm::ArrayRef<ir::TriplePattern> patterns,
                                         ir::VarId variable, const ir::RdfCatalog &catalog) {
  const ir::TermOrVariable place = variable;
  if (llvm::any_of(patterns,
                   [&](const auto &each) { return each.subject == place || each.predicate == place; }))
    return std::nullopt;
  const ir::Expression isLiteral{ir::Call{ir::Function::IsLiteral, {ir::Expression{variable}}}};
  ir::OpId body = plan.add(ir::Triples{{patterns.front()}});
  if (catalog.evaluatesAlgebra)
    body = plan.add(ir::Filter{body, isLiteral});
  const ir::OpId fetch = plan.add(ir::FetchRdf{.body = body, .outputs = ir::variablesOf(variable)});
  return catalog.evaluatesAlgebra ? fetch : plan.add(ir::Filter{fetch, isLiteral});
}

/// Absent for SPARQL first.
std::optional<Schedule> chooseSchedule(const ir::Plan &plan, const ir::Filter &filter, const ir::Call &call,
                                       bool takesKeys, const PassContext &context) {
  using enum Strategy::Direction;
  if (context.strategy.direction == RdfFirst)
    return std::nullopt;
  if (!context.strategy.isAuto())
    return context.strategy.direction == XmlFirst && takesKeys ? Schedule::XQueryFirst : Schedule::Parallel;
  const std::optional<FilterCosts> costs = filterCosts(plan, call, filter.input, {}, context.catalog);
  if (!costs)
    return std::nullopt;
  if (takesKeys && costs->xqueryFirst < std::min(costs->parallel, costs->sparqlFirst))
    return Schedule::XQueryFirst;
  return costs->parallel < costs->sparqlFirst ? std::optional(Schedule::Parallel) : std::nullopt;
}

} // namespace

ir::Plan planXQueryFilters(ir::Plan plan, const PassContext &context) {
  forEachOperator(plan, [&](ir::OpId id, const ir::Variables &outer) {
    const auto *filter = plan.getIf<ir::Filter>(id);
    const auto *call = filter ? std::get_if<ir::Call>(&filter->condition.node) : nullptr;
    if (!call || !call->xquery || !call->xquery->testsOneDocument || !outer.empty())
      return;
    const auto variable = std::get<ir::VarId>(call->arguments.front().node);
    std::vector<ir::TriplePattern> patterns;
    addRequiredTriples(plan, filter->input, variable, patterns);
    const bool takesKeys = !patterns.empty() && keyableVariables(plan, filter->input).contains(variable);
    const std::optional<Schedule> schedule = chooseSchedule(plan, *filter, *call, takesKeys, context);
    if (!schedule)
      return;
    ir::DocumentFilter planned{filter->input, filter->condition, variable, *schedule};
    if (schedule == Schedule::XQueryFirst)
      planned.literals = addLiteralsFetch(plan, patterns, variable, context.catalog.rdf);
    plan[id] = std::move(planned);
  });
  return plan;
}

} // namespace xrqc::passes

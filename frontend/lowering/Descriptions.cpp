#include "frontend/lowering/Lowering.h"
#include "ir/Analysis.h"

namespace xrqc::frontend {
namespace {

ir::OpId fetchStated(ir::Plan &plan, ir::VarId subject, ir::VarId predicate, ir::VarId object) {
  return ir::addFetch(plan, ir::Triples{.patterns = {{subject, predicate, object}}, .statedOnly = true});
}

/// Binds `resource` to the value of each of the variables in each solution.
ir::OpId valuesOfVariables(ir::OpId solutions, const Names &names, ir::VarId resource, Range place,
                           LoweringContext &context) {
  ir::Plan &plan = context.plan;
  ir::Expression value{context.variable(names.front(), place)};
  if (names.size() > 1) {
    const ir::VarId turn = context.hiddenVariable("turn", place);
    ir::TermRows turns{ir::variablesOf(turn), {}};
    ir::Call choice{ir::Function::Coalesce};
    const ir::VarId nothing = context.hiddenVariable("nothing", place);
    for (const llvm::StringRef name : names) {
      turns.rows.push_back({ir::Term::literal(name)});
      const ir::Call isTurn{ir::Function::SameTerm, {{turn}, {turns.rows.back().front()}}};
      choice.arguments.push_back(
          {ir::Call{ir::Function::If, {{isTurn}, {context.variable(name, place)}, {nothing}}}});
    }
    solutions = plan.add(ir::Join{{solutions, plan.add(ir::Values{std::move(turns)})}});
    value = {std::move(choice)};
  }
  const ir::Call isResource{
      ir::Function::Or,
      {{ir::Call{ir::Function::IsIri, {{resource}}}}, {ir::Call{ir::Function::IsBlank, {{resource}}}}}};
  const ir::OpId values = plan.add(ir::Extend{solutions, resource, std::move(value)});
  return plan.add(ir::Project{plan.add(ir::Filter{values, {isResource}}), ir::variablesOf(resource)});
}

ir::OpId resourcesOf(const Node &describe, ir::OpId solutions, ir::VarId resource, LoweringContext &context) {
  ir::TermRows constants{ir::variablesOf(resource), {}};
  for (const Node &each : describe[0].children)
    if (each.kind == Syntax::Iri || each.kind == Syntax::PrefixedName)
      constants.rows.push_back({context.constant(each)});
  const Names names = selectedBy(describe);
  const bool hasConstants = !constants.rows.empty();
  ir::OpId all = context.plan.add(ir::Values{std::move(constants)});
  if (!names.empty()) {
    const ir::OpId values = valuesOfVariables(solutions, names, resource, describe[0].range, context);
    all = hasConstants ? context.plan.add(ir::Union{{all, values}}) : values;
  }
  return context.plan.add(ir::Distinct{all});
}

} // namespace

void lowerDescription(const Node &describe, ir::OpId solutions, LoweringContext &context) {
  ir::Plan &plan = context.plan;
  auto fresh = [&](std::string_view purpose) { return context.hiddenVariable(purpose, describe[0].range); };
  const ir::VarId resource = fresh("resource"), subject = fresh("subject"), predicate = fresh("predicate"),
                  object = fresh("object");
  // From each resource to itself, and to the blank nodes that it leads to.
  ir::Closure walk{.subject = resource, .object = subject, .from = fresh("from"), .to = fresh("to")};
  walk.step = plan.add(ir::Filter{fetchStated(plan, walk.from, fresh("link"), walk.to),
                                  {ir::Call{ir::Function::IsBlank, {{walk.to}}}}});
  walk.nodes = fetchStated(plan, walk.from, fresh("link"), fresh("end"));
  plan.getIf<ir::FetchRdf>(*walk.nodes)->outputs = ir::variablesOf(walk.from);

  const ir::OpId triples =
      plan.add(ir::Join{{resourcesOf(describe, solutions, resource, context), plan.add(std::move(walk)),
                         fetchStated(plan, subject, predicate, object)}});
  plan.form = ir::QueryForm::Construct;
  plan.describes = true;
  plan.construct.triples = {{subject, predicate, object}};
  plan.head = ir::variablesOf(plan.construct.triples);
  plan.root = plan.add(ir::Project{triples, plan.head});
}

} // namespace xrqc::frontend

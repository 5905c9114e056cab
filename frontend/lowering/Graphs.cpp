#include "frontend/lowering/Lowering.h"
#include "ir/Analysis.h"
#include "ir/Vocabulary.h"

#include <llvm/Support/SaveAndRestore.h>

// SPARQL evaluates the group of `GRAPH ?g` once for each graph. Here it is evaluated once, and every row in
// it carries its graph in ?g, so that joins keep the graphs apart.
namespace xrqc::frontend {
namespace {

ir::Expression isBound(ir::VarId variable) {
  return {ir::Call{ir::Function::Bound, {{variable}}}};
}

/// Whether the group has no solution in a graph without triples.
bool needsTriple(const Node &group) {
  return llvm::any_of(group.children, [](const Node &element) {
    return element.kind == Syntax::Triple ? !mayBeEmpty(element[1])
                                          : element.kind == Syntax::Group && needsTriple(element);
  });
}

bool matchesTrees(const ir::Plan &plan, ir::OpId root) {
  return llvm::any_of(ir::postOrder(plan, root),
                      [&](ir::OpId id) { return plan.getIf<ir::FetchXml>(id) != nullptr; });
}

/// What the aggregate gives for no rows, if that is no error.
std::optional<ir::Term> resultOfNoRows(ir::Aggregate::Kind kind) {
  switch (kind) {
  case ir::Aggregate::Kind::Count:
  case ir::Aggregate::Kind::Sum:
  case ir::Aggregate::Kind::Avg:
    return ir::Term::literal("0", ir::vocabulary::xsdInteger);
  case ir::Aggregate::Kind::GroupConcat:
    return ir::Term::literal("");
  case ir::Aggregate::Kind::Min:
  case ir::Aggregate::Kind::Max:
  case ir::Aggregate::Kind::Sample:
    break;
  }
  return std::nullopt;
}

} // namespace

ir::OpId addGraphFetch(std::vector<ir::TriplePattern> patterns, LoweringContext &context) {
  return ir::addFetch(context.plan, ir::Triples{std::move(patterns), context.graph});
}

ir::OpId lowerGraph(const Node &graph, LoweringContext &context) {
  const Node &name = graph[0], &group = graph[1];
  const llvm::SaveAndRestore<std::optional<ir::TermOrVariable>> outer(context.graph);
  if (name.kind != Syntax::Variable) {
    context.graph = context.constant(name);
    JoinInputs inputs(context);
    inputs.add(lowerGroup(group, context));
    if (!needsTriple(group))
      inputs.add(addGraphFetch({}, context));
    return inputs.take();
  }
  const ir::VarId variable = context.variable(name);
  context.graph = variable;
  if (!mentionedBy(group).contains(name.text) || context.substituted.contains(name.text))
    return lowerGroup(group, context);
  // Inside the group, ?g is a variable like any other, which joins the graph's name only afterwards.
  const ir::VarId inner = context.hiddenVariable(name.text, name.range);
  context.rename(name, inner);
  const ir::OpId rows = lowerGroup(group, context);
  context.rename(name, variable);
  if (!ir::outputsOf(context.plan, rows).contains(inner))
    return rows;
  // A value from XML joins by its string, which `=` does not test. Listing the graphs costs more, though.
  if (matchesTrees(context.plan, rows)) {
    const ir::OpId names = context.plan.add(ir::Extend{addGraphFetch({}, context), inner, {variable}});
    return context.plan.add(ir::Join{{rows, names}});
  }
  const ir::Expression isFree{ir::Call{ir::Function::Not, {isBound(inner)}}};
  const ir::Expression agrees{ir::Call{ir::Function::Equal, {{inner}, {variable}}}};
  return context.plan.add(ir::Filter{rows, {ir::Call{ir::Function::Or, {isFree, agrees}}}});
}

/// A row goes only if it shares a variable with one on the right, and the graph must not count as one.
ir::OpId addMinus(ir::OpId left, ir::OpId right, Range place, LoweringContext &context) {
  ir::Plan &plan = context.plan;
  const std::optional<ir::VarId> graph = context.graphVariable();
  auto inBoth = [&](auto variablesOf) {
    return ir::subtract(ir::intersect(variablesOf(plan, left), variablesOf(plan, right)),
                        ir::variablesOf(*graph));
  };
  if (!graph || !inBoth(ir::certainlyBound).empty())
    return plan.add(ir::Minus{left, right});
  const ir::Variables shared = inBoth(ir::outputsOf);
  if (shared.empty())
    return left;
  // On the left, a flag for each variable says whether it is bound. The right has each row once for each
  // variable that it binds, with that flag set and the others unbound.
  ir::TermRows flags;
  std::vector<ir::Expression> cases;
  for (const ir::VarId variable : shared) {
    const ir::VarId flag = context.hiddenVariable("bound", place);
    left = plan.add(ir::Extend{left, flag, isBound(variable)});
    flags.rows.emplace_back(shared.size())[flags.variables.size()] =
        ir::Term::literal("true", ir::vocabulary::xsdBoolean);
    flags.variables.insert(flag);
    cases.push_back({ir::Call{ir::Function::And, {isBound(flag), isBound(variable)}}});
  }
  const ir::OpId flagged = plan.add(ir::Join{{right, plan.add(ir::Values{std::move(flags)})}});
  const ir::Expression isSet =
      cases.size() == 1 ? cases.front() : ir::Expression{ir::Call{ir::Function::Or, cases}};
  return plan.add(ir::Minus{left, plan.add(ir::Filter{flagged, isSet})});
}

/// Without keys there is one group in each graph, also in a graph that has no solution.
ir::OpId addGrouping(ir::Group group, Range place, LoweringContext &context) {
  ir::Plan &plan = context.plan;
  const std::optional<ir::VarId> graph = context.graphVariable();
  const bool hasKeys = !group.keys.empty();
  if (graph)
    group.keys.insert(*graph);
  if (!graph || hasKeys)
    return plan.add(std::move(group));
  const ir::VarId size = context.hiddenVariable("size", place);
  std::vector<ir::Extend> results;
  for (ir::Aggregate &aggregate : group.aggregates) {
    if (const std::optional<ir::Term> otherwise = resultOfNoRows(aggregate.kind)) {
      const ir::VarId found = context.hiddenVariable("found", place);
      results.push_back({{},
                         std::exchange(aggregate.result, found),
                         {ir::Call{ir::Function::If, {isBound(size), {found}, {*otherwise}}}}});
    }
  }
  group.aggregates.push_back({.kind = ir::Aggregate::Kind::Count, .result = size});
  ir::OpId rows = plan.add(ir::LeftJoin{addGraphFetch({}, context), plan.add(std::move(group))});
  for (ir::Extend &result : results) {
    result.input = rows;
    rows = plan.add(std::move(result));
  }
  return rows;
}

} // namespace xrqc::frontend

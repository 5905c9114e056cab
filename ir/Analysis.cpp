#include "ir/Analysis.h"

#include <utility>

namespace xrqc::ir {
namespace {

template <typename Op, typename Visit>
void visitInputs(Op &op, Visit visit) {
  std::visit(
      [&](auto &node) {
        if constexpr (requires { node.input; })
          visit(node.input);
        if constexpr (requires { node.left; }) {
          visit(node.left);
          visit(node.right);
        }
        if constexpr (requires { node.inputs; })
          for (auto &input : node.inputs)
            visit(input);
        if constexpr (requires { node.literals; })
          if (node.literals)
            visit(*node.literals);
        if constexpr (requires { node.step; }) {
          visit(node.step);
          if (node.nodes)
            visit(*node.nodes);
        }
      },
      op);
}

template <typename Op, typename Visit>
void visitExpressions(Op &op, Visit visit) {
  if (auto *filter = std::get_if<Filter>(&op))
    visit(filter->condition);
  if (auto *filter = std::get_if<DocumentFilter>(&op))
    visit(filter->condition);
  if (auto *extend = std::get_if<Extend>(&op))
    visit(extend->expression);
  if (auto *join = std::get_if<LeftJoin>(&op); join && join->condition)
    visit(*join->condition);
  if (auto *order = std::get_if<Order>(&op))
    for (auto &key : order->keys)
      visit(key.expression);
  if (auto *group = std::get_if<Group>(&op))
    for (auto &aggregate : group->aggregates) {
      if (aggregate.argument)
        visit(*aggregate.argument);
      for (auto &key : aggregate.order)
        visit(key.expression);
    }
}

void appendPostOrder(const Plan &plan, OpId id, std::vector<OpId> &order) {
  for (OpId input : inputsOf(plan[id]))
    appendPostOrder(plan, input, order);
  for (OpId pattern : existsPatternsOf(plan[id]))
    appendPostOrder(plan, pattern, order);
  order.push_back(id);
}

Variables variablesAmong(std::initializer_list<const TermOrVariable *> places) {
  Variables variables;
  for (const TermOrVariable *place : places)
    if (const auto *variable = std::get_if<VarId>(place))
      variables.insert(*variable);
  return variables;
}

template <typename Range, typename Collect>
Variables uniteOver(const Range &range, Collect collect) {
  Variables all;
  for (const auto &item : range)
    all.set_union(collect(item));
  return all;
}

Variables boundInEveryRow(const TermRows &table) {
  Variables bound;
  for (size_t column = 0; column < table.variables.size(); ++column)
    if (llvm::all_of(table.rows, [&](const auto &row) { return row[column].kind != TermKind::Unbound; }))
      bound.insert(table.variables[column]);
  return bound;
}

/// Filling one set keeps a deep plan linear.
void addOutputs(const Plan &plan, OpId id, Variables &outputs) {
  auto add = [&](const Variables &variables) { outputs.set_union(variables); };
  auto addOf = [&](OpId input) { addOutputs(plan, input, outputs); };
  std::visit(Overloaded{
                 [&](const FetchXml &fetch) { add(fetch.outputs); },
                 [&](const FetchRdf &fetch) { add(fetch.outputs); },
                 [&](const Triples &triples) { add(variablesOf(triples)); },
                 [&](const Values &values) { add(values.table.variables); },
                 [&](const Project &project) { add(project.variables); },
                 [&](const Closure &closure) {
                   add(variablesAmong({&closure.subject, &closure.object}));
                   if (closure.graph)
                     outputs.insert(*closure.graph);
                 },
                 [&](const Minus &minus) { addOf(minus.left); },
                 [&](const DocumentFilter &filter) { addOf(filter.input); },
                 [&](const Service &service) { addOf(service.body); },
                 [&](const Extend &extend) {
                   addOf(extend.input);
                   outputs.insert(extend.variable);
                 },
                 [&](const Group &group) {
                   add(group.keys);
                   for (const Aggregate &aggregate : group.aggregates)
                     outputs.insert(aggregate.result);
                 },
                 [&](const auto &) { visitInputs(plan[id], addOf); },
             },
             plan[id]);
}

void addCertainlyBound(const Plan &plan, OpId id, Variables &bound) {
  auto add = [&](const Variables &variables) { bound.set_union(variables); };
  auto addOf = [&](OpId input) { addCertainlyBound(plan, input, bound); };
  auto of = [&](OpId input) { return certainlyBound(plan, input); };
  std::visit(Overloaded{
                 [&](const FetchXml &fetch) { add(fetch.outputs); },
                 [&](const FetchRdf &fetch) { add(intersect(fetch.outputs, of(fetch.body))); },
                 [&](const Triples &) { addOutputs(plan, id, bound); },
                 [&](const Closure &) { addOutputs(plan, id, bound); },
                 [&](const Values &values) { add(boundInEveryRow(values.table)); },
                 [&](const Project &project) { add(intersect(project.variables, of(project.input))); },
                 [&](const Group &group) { add(intersect(group.keys, of(group.input))); },
                 [&](const LeftJoin &join) { addOf(join.left); },
                 [&](const Minus &minus) { addOf(minus.left); },
                 [&](const DocumentFilter &filter) { addOf(filter.input); },
                 [&](const Service &service) { add(service.silent ? Variables() : of(service.body)); },
                 [&](const Union &branches) {
                   std::optional<Variables> common;
                   for (OpId input : branches.inputs)
                     common = common ? intersect(*common, of(input)) : of(input);
                   add(common.value_or(Variables()));
                 },
                 [&](const auto &) { visitInputs(plan[id], addOf); },
             },
             plan[id]);
}

} // namespace

llvm::SmallVector<OpId, 2> inputsOf(const Operator &op) {
  llvm::SmallVector<OpId, 2> inputs;
  visitInputs(op, [&](OpId input) { inputs.push_back(input); });
  return inputs;
}

void forEachInput(Operator &op, llvm::function_ref<void(OpId &)> visit) {
  visitInputs(op, visit);
}

llvm::SmallVector<const Expression *, 2> expressionsOf(const Operator &op) {
  llvm::SmallVector<const Expression *, 2> expressions;
  visitExpressions(op, [&](const Expression &expression) { expressions.push_back(&expression); });
  return expressions;
}

void forEachExpression(Operator &op, llvm::function_ref<void(Expression &)> visit) {
  visitExpressions(op, visit);
}

llvm::SmallVector<OpId, 2> existsPatternsOf(const Expression &expression) {
  llvm::SmallVector<OpId, 2> patterns;
  forEachSubexpression(expression, [&](const Expression &part) {
    if (const auto *exists = std::get_if<Exists>(&part.node))
      patterns.push_back(exists->pattern);
  });
  return patterns;
}

llvm::SmallVector<OpId, 2> existsPatternsOf(const Operator &op) {
  llvm::SmallVector<OpId, 2> patterns;
  for (const Expression *expression : expressionsOf(op))
    patterns.append(existsPatternsOf(*expression));
  return patterns;
}

std::vector<OpId> postOrder(const Plan &plan, OpId root) {
  std::vector<OpId> order;
  appendPostOrder(plan, root, order);
  return order;
}

llvm::SmallVector<const XQuery *, 1> xqueriesOf(const Plan &plan) {
  llvm::SmallVector<const XQuery *, 1> found;
  for (OpId id : postOrder(plan, plan.root))
    for (const Expression *expression : expressionsOf(plan[id]))
      found.append(xqueriesOf(*expression));
  return found;
}

bool usesService(const Plan &plan) {
  return llvm::any_of(postOrder(plan, plan.root), [&](OpId id) { return plan.getIf<Service>(id); });
}

Variables variablesOf(const TriplePattern &pattern) {
  return variablesAmong({&pattern.subject, &pattern.predicate, &pattern.object});
}

Variables variablesOf(llvm::ArrayRef<TriplePattern> patterns) {
  return uniteOver(patterns, [](const TriplePattern &pattern) { return variablesOf(pattern); });
}

Variables variablesOf(const Triples &triples) {
  const Variables variables = variablesOf(triples.patterns);
  return triples.graph ? unite(variables, variablesAmong({&*triples.graph})) : variables;
}

Variables variablesOf(llvm::ArrayRef<TreePattern> patterns) {
  return uniteOver(patterns, [](const TreePattern &pattern) { return variablesOf(pattern); });
}

Variables variablesOf(const Plan &plan, const Expression &expression) {
  Variables variables;
  forEachSubexpression(expression, [&](const Expression &part) {
    if (const auto *variable = std::get_if<VarId>(&part.node))
      variables.insert(*variable);
    if (const auto *exists = std::get_if<Exists>(&part.node))
      variables.set_union(mentionedVariables(plan, exists->pattern));
  });
  return variables;
}

Variables outputsOf(const Plan &plan, OpId id) {
  Variables outputs;
  addOutputs(plan, id, outputs);
  return outputs;
}

Variables certainlyBound(const Plan &plan, OpId id) {
  Variables bound;
  addCertainlyBound(plan, id, bound);
  return bound;
}

Variables mentionedVariables(const Plan &plan, OpId id) {
  const Operator &op = plan[id];
  if (const auto *fetch = std::get_if<FetchXml>(&op))
    return variablesOf(fetch->patterns);
  if (const auto *fetch = std::get_if<FetchRdf>(&op))
    return mentionedVariables(plan, fetch->body);
  Variables variables = outputsOf(plan, id);
  for (OpId input : inputsOf(op))
    variables.set_union(mentionedVariables(plan, input));
  for (const Expression *expression : expressionsOf(op))
    variables.set_union(variablesOf(plan, *expression));
  return variables;
}

void markPlaces(Plan &plan) {
  auto passOn = [&](const Expression &from, VarId to) {
    if (const auto *variable = std::get_if<VarId>(&from.node))
      plan[to].mayBePlace |= plan[*variable].mayBePlace;
  };
  // An operator is made after those whose rows it reads, except that an EXISTS sees the rows around it.
  for (size_t marked = 0, before = 1; marked != before;) {
    for (uint32_t index = 0; index < plan.operatorCount(); ++index) {
      const OpId id{index};
      if (const auto *fetch = plan.getIf<FetchXml>(id))
        for (const TreePattern &pattern : fetch->patterns)
          for (const BindingSite &site : bindingSites(pattern))
            plan[site.variable].mayBePlace |= site.kind == BindingKind::Order;
      if (const auto *extend = plan.getIf<Extend>(id))
        passOn(extend->expression, extend->variable);
      if (const auto *group = plan.getIf<Group>(id))
        for (const Aggregate &each : group->aggregates)
          if (each.argument && (each.kind == Aggregate::Kind::Min || each.kind == Aggregate::Kind::Max))
            passOn(*each.argument, each.result);
    }
    before = std::exchange(marked, 0);
    for (uint32_t index = 0; index < plan.variableCount(); ++index)
      marked += plan[VarId{index}].mayBePlace;
  }
}

OpId addFetch(Plan &plan, std::vector<TriplePattern> patterns) {
  return addFetch(plan, Triples{std::move(patterns)});
}

OpId addFetch(Plan &plan, Triples triples) {
  Variables outputs = variablesOf(triples);
  return plan.add(FetchRdf{.body = plan.add(std::move(triples)), .outputs = std::move(outputs)});
}

OpId addFetch(Plan &plan, std::vector<TreePattern> patterns) {
  Variables outputs = variablesOf(patterns);
  return plan.add(FetchXml{.patterns = std::move(patterns), .outputs = std::move(outputs)});
}

} // namespace xrqc::ir

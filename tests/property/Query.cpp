#include "property/Query.h"

namespace xrqc::property {
namespace {

void note(const Operand &operand, std::set<Variable> &variables) {
  if (operand.variable >= 0)
    variables.insert(operand.variable);
}

void note(const Condition &condition, std::set<Variable> &variables) {
  note(condition.operand, variables);
  for (const Condition &part : condition.parts)
    note(part, variables);
  for (const Step &step : condition.path) {
    for (const Binding &bind : step.binds)
      note(bind.operand, variables);
    for (const Condition &inner : step.conditions)
      note(inner, variables);
  }
}

void note(const Pattern &pattern, std::set<Variable> &variables) {
  if (const auto *triple = pattern.as<TriplePattern>()) {
    for (const Operand &operand : *triple)
      note(operand, variables);
  } else if (const auto *path = pattern.as<PathPattern>()) {
    note(path->subject, variables);
    note(path->object, variables);
  } else if (const auto *tree = pattern.as<TreePattern>()) {
    note(Condition{"", tree->steps, tree->start.value_or(Operand{})}, variables);
  } else if (const auto *nested = pattern.as<Nested>(); nested && nested->keyword != "MINUS") {
    note(nested->graph, variables);
    for (const Group &group : nested->groups)
      variables.merge(variablesInScope(group));
  } else if (const auto *bind = pattern.as<Bind>()) {
    variables.insert(bind->variable);
  } else if (const auto *values = pattern.as<Values>()) {
    variables.insert(values->variables.begin(), values->variables.end());
  } else if (const auto *query = pattern.as<Query>()) {
    for (const Variable column : query->columns())
      variables.insert(column);
  }
}

/// Adds a copy of `whole` for each item of the list that `listOf` finds in it, without that item.
template <class Whole, class Finder, class Result>
void dropEach(Whole whole, Finder listOf, std::vector<Result> &results) {
  for (size_t i = 0; i < listOf(whole).size(); ++i) {
    Whole copy = whole;
    listOf(copy).erase(listOf(copy).begin() + i);
    results.push_back(Result{copy});
  }
}

std::vector<Group> simplerGroups(const Group &group);

std::vector<Pattern> simplerPatterns(const Pattern &pattern) {
  std::vector<Pattern> results;
  if (const auto *tree = pattern.as<TreePattern>()) {
    for (size_t i = 0; i < tree->steps.size(); ++i) {
      dropEach(
          *tree, [i](TreePattern & t) -> auto & { return t.steps[i].conditions; }, results);
      dropEach(
          *tree, [i](TreePattern & t) -> auto & { return t.steps[i].binds; }, results);
      dropEach(
          *tree, [i](TreePattern & t) -> auto & { return t.steps[i].selections; }, results);
    }
  } else if (const auto *nested = pattern.as<Nested>()) {
    for (size_t i = 0; i < nested->groups.size(); ++i)
      for (const Group &group : simplerGroups(nested->groups[i])) {
        Nested copy = *nested;
        copy.groups[i] = group;
        results.push_back({copy});
      }
  } else if (const auto *filter = pattern.as<Expression>()) {
    for (const Group &group : simplerGroups(filter->group))
      results.push_back({Expression{.op = filter->op, .group = group}});
  } else if (const auto *query = pattern.as<Query>()) {
    for (const Query &simpler : simplifications(*query))
      results.push_back({simpler});
  }
  return results;
}

std::vector<Group> simplerGroups(const Group &group) {
  std::vector<Group> results;
  if (group.size() > 1)
    dropEach(
        group, [](Group &whole) -> Group & { return whole; }, results);
  for (size_t i = 0; i < group.size(); ++i)
    for (const Pattern &pattern : simplerPatterns(*group[i])) {
      results.push_back(group);
      results.back()[i] = std::make_shared<const Pattern>(pattern);
    }
  return results;
}

} // namespace

std::vector<Variable> Query::columns() const {
  std::vector<Variable> all = head;
  for (const Aggregate &aggregate : aggregates)
    all.push_back(aggregate.variable);
  return all;
}

std::set<Variable> variablesInScope(const Group &group) {
  std::set<Variable> variables;
  for (const auto &pattern : group)
    note(*pattern, variables);
  return variables;
}

std::vector<Query> simplifications(const Query &query) {
  std::vector<Query> results;
  if (!query.order.empty() || !query.aggregates.empty() || query.form != Query::Select) {
    const std::set<Variable> all = variablesInScope(query.where);
    results.push_back({query.where, {all.begin(), all.end()}});
  }
  for (const Group &where : simplerGroups(query.where)) {
    Query copy = query;
    copy.where = where;
    std::erase_if(copy.head, [kept = variablesInScope(where)](Variable v) { return !kept.contains(v); });
    results.push_back(copy);
  }
  dropEach(
      query, [](Query & whole) -> auto & { return whole.newTriples; }, results);
  std::erase_if(results,
                [](const Query &result) { return result.form == Query::Select && result.columns().empty(); });
  return results;
}

} // namespace xrqc::property

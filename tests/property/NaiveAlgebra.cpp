#include "property/Naive.h"

#include <algorithm>

namespace xrqc::property {
namespace {

constexpr size_t kMostRows = 400;

bool joinable(const Value &a, const Value &b) {
  if ((a.origin == Value::Rdf && b.origin == Value::Rdf) || a.term->kind == TermData::Place ||
      b.term->kind == TermData::Place)
    return a.term == b.term;
  return a.term->asPlain == b.term->asPlain && a.term->kind != TermData::Blank &&
         b.term->kind != TermData::Blank;
}

/// How many variables both rows bind, or -1 if they disagree on one.
int agreement(const Row &a, const Row &b) {
  int shared = 0;
  for (Variable v = 0; v < kMostVariables; ++v)
    if (a.of[v].term && b.of[v].term) {
      if (!joinable(a.of[v], b.of[v]))
        return -1;
      ++shared;
    }
  return shared;
}

bool printAlike(const Row &a, const Row &b) {
  for (Variable v = 0; v < kMostVariables; ++v)
    if (a.of[v].term != b.of[v].term)
      return false;
  return true;
}

Row projected(const Row &row, const std::vector<Variable> &variables) {
  Row result;
  for (const Variable v : variables)
    result.of[v] = row.of[v];
  return result;
}

/// Rows that print alike may yet join differently, and the language does not say which one stands for all.
void requireOneOrigin(const Rows &rows) {
  for (const Row &a : rows)
    for (const Row &b : rows)
      if (printAlike(a, b))
        for (Variable v = 0; v < kMostVariables; ++v)
          if (a.of[v].origin != b.of[v].origin)
            throw Unsuitable{};
}

} // namespace

Rows join(const Rows &left, const Rows &right) {
  Rows rows;
  for (const Row &a : left)
    for (const Row &b : right) {
      if (agreement(a, b) < 0)
        continue;
      if (rows.size() == kMostRows)
        throw Unsuitable{};
      Row &row = rows.emplace_back(a);
      for (Variable v = 0; v < kMostVariables; ++v)
        if (b.of[v].term && (!a.of[v].term || b.of[v].origin < a.of[v].origin))
          row.of[v] = b.of[v];
    }
  return rows;
}

Rows unify(const Operand &operand, const Value &value) {
  if (operand.constant)
    return Rows(joinable({operand.constant}, value));
  Rows rows(1);
  rows[0].of[operand.variable] = value;
  return rows;
}

Rows distinct(const Rows &rows) {
  Rows kept;
  for (const Row &row : rows)
    if (std::none_of(kept.begin(), kept.end(), [&](const Row &other) { return printAlike(row, other); }))
      kept.push_back(row);
  return kept;
}

std::vector<Rows> groupsOf(const Rows &rows, const std::vector<Variable> &variables) {
  std::vector<Rows> groups;
  Rows keys;
  for (const Row &row : rows) {
    const Row key = projected(row, variables);
    const auto found = std::ranges::find_if(keys, [&](const Row &other) { return printAlike(key, other); });
    if (found == keys.end()) {
      keys.push_back(key);
      groups.push_back({row});
    } else {
      requireOneOrigin({key, *found});
      groups[found - keys.begin()].push_back(row);
    }
  }
  return groups;
}

const Rows &Naive::alone(const std::shared_ptr<const Pattern> &pattern) {
  if (known_.contains(pattern))
    return known_[pattern];
  Rows rows;
  if (const auto *triple = pattern->as<TriplePattern>()) {
    rows = matchTriple(*triple, graph_);
  } else if (const auto *path = pattern->as<PathPattern>()) {
    rows = matchPath(*path, graph_);
  } else if (const auto *tree = pattern->as<TreePattern>()) {
    rows = matchTree(*tree, instance_);
  } else if (const auto *nested = pattern->as<Nested>()) {
    if (nested->keyword == "GRAPH")
      rows = inGraphs(*nested);
    else if (nested->keyword == "SERVICE")
      rows = remote().solutions(nested->groups[0]);
    else
      for (const Group &group : nested->groups)
        std::ranges::copy(solutions(group), std::back_inserter(rows));
  } else if (const auto *values = pattern->as<Values>()) {
    for (const std::vector<Term> &terms : values->rows) {
      Row &row = rows.emplace_back();
      for (size_t i = 0; i < terms.size(); ++i)
        row.of[values->variables[i]] = {terms[i]};
    }
  } else {
    const Query &query = std::get<Query>(pattern->form);
    if (query.distinct)
      requireOneOrigin(select({query.where, query.head}));
    rows = select(query);
  }
  return known_[pattern] = rows;
}

Rows Naive::filtered(Rows rows, const Group &group) {
  for (const auto &pattern : group)
    if (const auto *filter = pattern->as<Expression>())
      std::erase_if(rows, [&](const Row &row) { return test(*filter, row) != True; });
  return rows;
}

Rows Naive::leftJoin(const Rows &left, const Group &optional) {
  Group unfiltered = optional;
  std::erase_if(unfiltered,
                [](const auto &pattern) { return pattern->template as<Expression>() != nullptr; });
  const Rows right = solutions(unfiltered);
  Rows rows;
  for (const Row &row : left) {
    const Rows extended = filtered(join({row}, right), optional);
    std::ranges::copy(extended.empty() ? Rows{row} : extended, std::back_inserter(rows));
  }
  if (rows.size() > kMostRows)
    throw Unsuitable{};
  return rows;
}

Rows Naive::solutions(const Group &group, const Row &given) {
  Rows rows{given};
  for (const auto &pattern : group) {
    const auto *nested = pattern->as<Nested>();
    if (const auto *bind = pattern->as<Bind>()) {
      for (Row &row : rows)
        row.of[bind->variable] = evaluate(bind->expression, row);
    } else if (nested && nested->keyword == "OPTIONAL") {
      rows = leftJoin(rows, nested->groups[0]);
    } else if (nested && nested->keyword == "MINUS") {
      for (const Row &other : alone(pattern))
        std::erase_if(rows, [&](const Row &row) { return agreement(row, other) > 0; });
    } else if (!pattern->as<Expression>()) {
      rows = join(rows, alone(pattern));
    }
  }
  return filtered(rows, group);
}

int Naive::compareBy(const std::vector<OrderKey> &keys, const Row &a, const Row &b) {
  for (const auto &[expression, descending] : keys)
    if (const int sign = sortOrder(evaluate(expression, a), evaluate(expression, b)))
      return descending ? -sign : sign;
  return 0;
}

Value Naive::aggregated(const Aggregate &aggregate, Rows members) {
  if (!aggregate.order.empty() && aggregate.argument) {
    std::vector<OrderKey> keys = aggregate.order;
    keys.push_back({*aggregate.argument});
    std::ranges::stable_sort(members, [&](const Row &a, const Row &b) { return compareBy(keys, a, b) < 0; });
  }
  std::vector<Value> values;
  values.reserve(members.size());
  for (const Row &member : members)
    values.push_back(aggregate.argument ? evaluate(*aggregate.argument, member) : Value{integer(1)});
  return aggregateOf(aggregate, values);
}

Rows Naive::grouped(const Rows &rows, const Query &query) {
  Rows groups;
  for (const Rows &members : query.head.empty() ? std::vector<Rows>{rows} : groupsOf(rows, query.head)) {
    if (std::ssize(members) < query.leastGroupSize)
      continue;
    Row &group = groups.emplace_back(members.empty() ? Row{} : projected(members[0], query.head));
    for (const Aggregate &aggregate : query.aggregates)
      group.of[aggregate.variable] = aggregated(aggregate, members);
  }
  return groups;
}

Rows Naive::select(const Query &query) {
  Rows rows = solutions(query.where);
  if (!query.aggregates.empty())
    rows = grouped(rows, query);
  const std::vector<Variable> columns = query.columns();
  const auto order = [&](const Row &a, const Row &b) {
    const int sign = compareBy(query.order, a, b);
    if (sign == 0 && !printAlike(projected(a, columns), projected(b, columns)))
      throw Unsuitable{};
    return sign;
  };
  if (!query.order.empty())
    std::ranges::stable_sort(rows, [&](const Row &a, const Row &b) { return order(a, b) < 0; });
  for (Row &row : rows)
    row = projected(row, columns);
  if (query.distinct)
    rows = distinct(rows);
  rows.erase(rows.begin(), rows.begin() + std::min<size_t>(query.offset, rows.size()));
  rows.resize(std::min<size_t>(query.limit.value_or(rows.size()), rows.size()));
  return rows;
}

Answer Naive::answer(Query query) {
  if (query.form == Query::Construct)
    return construct(query, solutions(query.where),
                     [&](const Row &a, const Row &b) { return compareBy(query.order, a, b); });
  if (query.form == Query::Describe)
    return {.triples = describe(query, solutions(query.where), stated_)};
  query.distinct = query.distinct || query.duplicates == Query::Dropped;
  const Rows rows = select(query);
  for (const Row &row : rows)
    for (const Value &value : row.of)
      if (value.term && value.term->kind == TermData::Place)
        throw Unsuitable{};
  return {rows};
}

} // namespace xrqc::property

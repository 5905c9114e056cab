#include "property/RandomQuery.h"

#include <algorithm>

namespace xrqc::property {
namespace {

Expression variableExpression(Variable variable) {
  return {.operand = {.variable = variable}};
}
Expression constantExpression(Term term) {
  return {.operand = {term}};
}

std::vector<Variable> scopeOf(const Group &group) {
  const std::set<Variable> variables = variablesInScope(group);
  if (variables.empty())
    throw Unsuitable{};
  return {variables.begin(), variables.end()};
}

} // namespace

Expression QueryGenerator::scalar(Variable variable) {
  const Expression bare = variableExpression(variable), text{"STR", {bare}};
  const Term seen = witness_.of[variable].term;
  if (seen && spelledNumber(seen->text) && random_.percent(70))
    return {random_.oneOf({"+", "*"}), {bare, constantExpression(integer(random_.oneOf({1, 3, 5})))}};
  if (seen && seen->text.starts_with(kVocabulary) && random_.percent(50))
    return {"IRI", {text}};
  return random_.oneOf<Expression>({text,
                                    text,
                                    {"STRLEN", {text}},
                                    {"LANG", {bare}},
                                    {"COALESCE", {text, constantExpression(literal("Rome"))}}});
}

Expression QueryGenerator::comparison(Variable variable, const std::vector<Variable> &scope) {
  const Expression bare = variableExpression(variable), text{"STR", {bare}};
  const char *op = random_.oneOf({"=", "=", "!=", "!=", "<", "<=", ">", ">="});
  Term seen = witness_.of[variable].term;
  if (!seen || seen->kind == TermData::Blank)
    return {random_.oneOf({"BOUND", "isIRI"}), {bare}};
  if (spelledNumber(seen->text) && random_.percent(70))
    return {op,
            {random_.percent(75) ? bare : scalar(variable),
             constantExpression(integer(random_.oneOf({2, 7, 10})))}};
  switch (random_.below(8)) {
  case 0:
    return {random_.oneOf({"BOUND", "isIRI", "isLiteral"}), {bare}};
  case 1:
    return {random_.oneOf({"CONTAINS", "STRSTARTS"}),
            {random_.oneOf({bare, text}),
             constantExpression(literal(random_.oneOf({"P", "Zü", "o", "/b", "http"})))}};
  case 2:
    return {op, {bare, variableExpression(random_.pick(scope))}};
  case 3:
    return {op, {text, constantExpression(seen->asPlain)}};
  case 4:
    return {"IN", {bare, constantExpression(seen), constantExpression(literal("Zürich"))}};
  case 5:
    return {op, {{"STRLEN", {text}}, constantExpression(integer(std::ssize(seen->text)))}};
  default:
    return {op, {bare, constantExpression(seen)}};
  }
}

Expression QueryGenerator::predicate(const std::vector<Variable> &scope, int depth) {
  if (depth > 0 && random_.percent(15))
    return {"!", {predicate(scope, depth - 1)}};
  if (depth > 0 && random_.percent(25))
    return {random_.oneOf({"&&", "||"}), {predicate(scope, depth - 1), predicate(scope, depth - 1)}};
  return comparison(random_.pick(scope), scope);
}

Values QueryGenerator::values(const std::vector<Variable> &scope, const Rows &rows) {
  Values table{{random_.pick(scope)}};
  if (const Variable second = random_.percent(50) ? random_.pick(scope) : fresh();
      second != table.variables[0] && random_.percent(60))
    table.variables.push_back(second);
  for (int i = random_.between(1, 4); i > 0; --i) {
    const Row &source = rows.empty() ? witness_ : random_.pick(rows);
    table.rows.emplace_back();
    for (const Variable variable : table.variables) {
      Term term = source.of[variable].term;
      if (!term || term->kind == TermData::Blank)
        term = integer(random_.below(3));
      else if (random_.percent(20))
        term = literal(term->text, random_.oneOf({"", "@en"}));
      table.rows.back().push_back(random_.percent(12) ? nullptr : term);
    }
  }
  return table;
}

/// Now and then adds a filter that may read the variables outside the group.
Group QueryGenerator::correlated(Group group, const std::vector<Variable> &outer) {
  if (!random_.percent(35))
    return group;
  std::vector<Variable> scope = scopeOf(group);
  scope.push_back(random_.pick(outer));
  return std::move(group) + Pattern{predicate(scope, 1)};
}

Pattern QueryGenerator::leaf() {
  return random_.percent(50) ? Pattern{triplePattern()} : Pattern{treePattern()};
}

Pattern QueryGenerator::operatorOver(const Group &sofar, int depth) {
  const std::vector<Variable> scope = scopeOf(sofar);
  const auto inner = [&] { return group(random_.oneOf({1, 1, 2}), random_.percent(25), depth - 1); };
  switch (random_.below(depth > 0 ? 13 : 6)) {
  case 0:
  case 1:
  case 2:
    return {predicate(scope, 2)};
  case 3:
    if (random_.percent(25))
      return {Bind{{"IF", {predicate(scope, 0), scalar(random_.pick(scope)), constantExpression(integer(7))}},
                   fresh()}};
    return {Bind{scalar(random_.pick(scope)), fresh()}};
  case 4:
    return {values(scope, naive_.solutions(sofar))};
  case 5:
    return {pathPattern()};
  case 6:
  case 7:
    return {Nested{"OPTIONAL", {correlated(inner(), scope)}}};
  case 8:
    return {Nested{"UNION", random_.percent(80) ? std::vector{inner(), inner()} : std::vector(1, inner())}};
  case 9:
    return {Nested{"MINUS", {inner()}}};
  case 10:
  case 11:
    return {Expression{.op = random_.oneOf({"EXISTS", "NOT EXISTS"}),
                       .group = correlated(group(random_.oneOf({1, 1, 2}), 0, 0), scope)}};
  default:
    return {selectFrom(inner(), false)};
  }
}

/// Adds a pattern that leaves some solutions and, if it can, one that joins or that changes their number.
void QueryGenerator::grow(Group &group, int depth, const std::function<Pattern()> &propose) {
  const Row witness = witness_;
  const Variable used = variablesUsed_;
  const size_t before = naive_.solutions(group).size();
  for (int tries = depth > 1 ? 10 : 4; tries > 0; --tries) {
    try {
      const Group grown = group + propose();
      const std::set<Variable> added = variablesInScope({grown.back()});
      const Rows rows = naive_.solutions(grown);
      const bool matters =
          added.empty() ? rows.size() != before : !used || *added.begin() < used || grown.back()->as<Bind>();
      if (!rows.empty() && (matters || tries == 1)) {
        const Rows consistent = join(rows, {witness});
        witness_ = random_.pick(consistent.empty() ? rows : consistent);
        group = grown;
        return;
      }
    } catch (const Unsuitable &) {
      // Another pattern may do.
    }
    witness_ = witness;
    variablesUsed_ = used;
  }
  throw Unsuitable{};
}

Group QueryGenerator::group(int leaves, int operators, int depth) {
  const Row outer = witness_;
  Group patterns;
  // Most queries should join the two sides.
  const int treeAt = random_.below(2);
  for (int i = 0; i < leaves; ++i)
    grow(patterns, depth, [&] {
      return i > 1 || random_.percent(10) ? leaf()
             : i == treeAt                ? Pattern{treePattern()}
                                          : Pattern{triplePattern()};
    });
  for (int i = 0; i < operators; ++i) {
    grow(patterns, depth, [&] { return operatorOver(patterns, depth); });
    if (random_.percent(20))
      grow(patterns, depth, [&] { return leaf(); });
  }
  for (Variable v = 0; v < kMostVariables; ++v)
    if (outer.of[v].term)
      witness_.of[v] = outer.of[v];
  return patterns;
}

Query QueryGenerator::selectFrom(const Group &where, bool plain) {
  const std::vector<Variable> scope = scopeOf(where);
  const bool groups = !plain && random_.percent(30);
  Query query{where};
  for (const Variable variable : scope)
    if (random_.percent(groups ? 25 : 65))
      query.head.push_back(variable);
  for (int i = groups ? random_.between(1, 2) : 0; i > 0; --i) {
    Aggregate aggregate{
        random_.oneOf({"COUNT", "COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX", "GROUP_CONCAT"})};
    const Expression bare = variableExpression(random_.pick(scope)), text{"STR", {bare}},
                     length{"STRLEN", {text}};
    if (aggregate.function != "COUNT" || random_.percent(50)) {
      aggregate.argument = aggregate.function == "GROUP_CONCAT" ? text : random_.oneOf({bare, bare, length});
      aggregate.distinct = random_.percent(25);
    }
    aggregate.variable = fresh();
    query.aggregates.push_back(aggregate);
  }
  if (query.columns().empty())
    query.head = {random_.pick(scope)};
  query.leastGroupSize = groups && random_.percent(20) ? 2 : 0;
  query.distinct = !groups && random_.percent(25);
  if (plain || !random_.percent(30))
    return query;

  // Every column is a key, so that the order is total.
  if (!groups && random_.percent(40))
    query.order.push_back({variableExpression(random_.pick(scope)), random_.percent(50)});
  for (const Variable column : query.columns()) {
    const Expression bare = variableExpression(column);
    query.order.push_back({random_.percent(75) ? bare : Expression{"STR", {bare}}, random_.percent(40)});
  }
  if (random_.percent(75))
    query.limit = random_.between(1, 5);
  query.offset = random_.oneOf({0, 0, 1, 2});
  return query;
}

Query QueryGenerator::query(bool conjunctive) {
  witness_ = {};
  variablesUsed_ = 0;
  Group where = conjunctive ? group(random_.oneOf({1, 2, 2, 3, 3, 4}), 0, 2)
                            : group(random_.oneOf({1, 2, 2}), random_.oneOf({1, 1, 2, 3}), 2);
  if (random_.percent(15)) {
    // A pattern that joins by chance, or not at all.
    witness_.of[random_.pick(scopeOf(where))] = {random_.pick(naive_.graph())[0]};
    where = where + leaf();
  }
  return random_.percent(5) ? Query{where} : selectFrom(where, conjunctive);
}

} // namespace xrqc::property

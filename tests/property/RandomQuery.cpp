#include "property/RandomQuery.h"

#include <algorithm>

namespace xrqc::property {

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
      if (!term || term->kind == TermData::Blank || term->kind == TermData::Place)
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

Pattern QueryGenerator::leaf(bool prefersTree) {
  return prefersTree && (naive_->isOutermost() || (!isInService() && random_.percent(40)))
             ? Pattern{treePattern()}
             : rdfLeaf();
}

Pattern QueryGenerator::operatorOver(const Group &sofar, int depth) {
  const std::vector<Variable> scope = scopeOf(sofar);
  const auto inner = [&] {
    const int leaves = random_.oneOf({1, 1, 2});
    return group(leaves, random_.percent(25), depth - 1);
  };
  if (depth > 0 && naive_->isOutermost() && (features_.graphs || features_.service) && random_.percent(50)) {
    // One level more, so that all operators occur inside.
    const auto rich = [&] { return group(1, random_.between(1, 2), 1); };
    return {features_.graphs ? graphPattern(rich) : servicePattern(rich, false)};
  }
  switch (seeksMoments_ && random_.percent(70) ? random_.between(2, 3) : random_.below(depth > 0 ? 13 : 6)) {
  case 0:
  case 1:
  case 2:
    return {predicate(scope, 2)};
  case 3:
    if (random_.percent(25))
      return {Bind{{"IF", {predicate(scope, 0), scalar(variableIn(scope)), constantExpression(integer(7))}},
                   fresh()}};
    return {Bind{scalar(variableIn(scope)), fresh()}};
  case 4:
    return {values(scope, naive_->solutions(sofar))};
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
    return {selectFrom(inner(), false, false)};
  }
}

/// Adds a pattern that leaves some solutions and, if it can, one that joins or that changes their number.
void QueryGenerator::grow(Group &group, int depth, const std::function<Pattern()> &propose) {
  const Row witness = witness_;
  const Variable used = variablesUsed_;
  const size_t before = naive_->solutions(group).size();
  for (int tries = depth > 1 ? 10 : 4; tries > 0; --tries) {
    try {
      const Group grown = group + propose();
      const std::set<Variable> added = variablesInScope({grown.back()});
      const Rows rows = naive_->solutions(grown);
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
    grow(patterns, depth,
         [&] { return leaf(i > 1 || random_.percent(10) ? random_.percent(50) : i == treeAt); });
  for (int i = 0; i < operators; ++i) {
    grow(patterns, depth, [&] { return operatorOver(patterns, depth); });
    if (random_.percent(20))
      grow(patterns, depth, [&] { return leaf(random_.percent(50)); });
  }
  for (Variable v = 0; v < kMostVariables; ++v)
    if (outer.of[v].term)
      witness_.of[v] = outer.of[v];
  return patterns;
}

Query QueryGenerator::selectFrom(const Group &where, bool plain, bool isOutermost) {
  const std::vector<Variable> scope = scopeOf(where), selectable = isOutermost ? withoutPlaces(scope) : scope;
  const bool groups = !plain && random_.percent(35);
  Query query{where};
  query.star = isOutermost && !groups && random_.percent(12);
  for (const Variable variable : selectable)
    if (query.star || random_.percent(groups ? 25 : 65))
      query.head.push_back(variable);
  for (int i = groups ? random_.between(1, 2) : 0; i > 0; --i)
    query.aggregates.push_back(aggregate(scope, isOutermost));
  if (query.columns().empty())
    query.head = {random_.pick(selectable)};
  if (isOutermost && !groups && !query.star && random_.percent(3))
    query.head.push_back(fresh());
  if (isOutermost && random_.percent(25))
    query.duplicates = random_.percent(70) ? Query::KeptByKeyword : Query::KeptByOption;
  query.leastGroupSize = groups && random_.percent(20) ? 2 : 0;
  query.distinct = !groups && random_.percent(25);
  const bool hasPlace = std::ranges::any_of(scope, [&](Variable variable) { return mayBePlace_[variable]; });
  if (!random_.percent(hasPlace ? 65 : plain ? 0 : 30))
    return query;

  // Every column is a key, so that the order is total.
  if (!groups && random_.percent(hasPlace ? 90 : 40))
    query.order.push_back({variableExpression(sortKeyIn(scope)), random_.percent(50)});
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
  seeksMoments_ = !conjunctive && random_.percent(15);
  const int leaves = conjunctive ? random_.oneOf({1, 2, 2, 3, 3, 4}) : random_.oneOf({1, 2, 2});
  Group where = group(leaves, conjunctive ? 0 : random_.oneOf({1, 1, 2, 3}), 2);
  if (random_.percent(15)) {
    // A pattern that joins by chance, or not at all.
    const Variable variable = random_.pick(scopeOf(where));
    witness_.of[variable] = {random_.pick(naive_->instance().stated)[0]};
    where = where + leaf(random_.percent(50));
  }
  const int form = random_.below(100);
  if (form < 4)
    return {.where = where, .form = Query::Ask};
  if (form < 9)
    return describeFrom(where);
  return form < 27 ? constructFrom(where) : selectFrom(where, conjunctive, true);
}

} // namespace xrqc::property

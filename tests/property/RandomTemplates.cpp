#include "property/RandomQuery.h"

namespace xrqc::property {

TemplateNode QueryGenerator::templateElement(const std::vector<Variable> &scope, int depth,
                                             std::vector<Variable> &named) {
  const std::vector<Variable> printable = withoutPlaces(scope);
  // The documents have elements of these names too, so inserted ones change the URIs of new ones.
  TemplateNode element{random_.oneOf({"a", "b", "b", "one:c"})};
  while (depth > 0 && random_.percent(element.each.empty() ? 70 : 20))
    addOnce(element.each, sortKeyIn(scope));
  if (random_.percent(30))
    element.attribute = random_.pick(printable);
  if (random_.percent(25)) {
    named.push_back(fresh());
    element.uri = named.back();
  }
  for (int i = random_.between(depth ? 0 : 1, 3); i > 0; --i)
    if (depth < 2 && random_.percent(50))
      element.children.push_back(templateElement(scope, depth + 1, named));
    else if (random_.percent(80))
      element.children.push_back({.inserted = {.variable = random_.pick(printable)}});
    else
      element.children.push_back({.inserted = {literal("a<b")}});
  return element;
}

Query QueryGenerator::constructFrom(const Group &where) {
  const std::vector<Variable> scope = scopeOf(where), printable = withoutPlaces(scope);
  Query query{.where = where, .head = scope, .form = Query::Construct};
  std::vector<Variable> named;
  for (int i = random_.oneOf({0, 0, 1, 1, 1, 2}); i > 0; --i)
    query.newTrees.push_back(templateElement(scope, 0, named));

  const auto anyVariable = [&] { return Operand{.variable = random_.pick(printable)}; };
  const auto anyEnd = [&] {
    return random_.percent(85) ? anyVariable()
                               : Operand{random_.oneOf({blank("new"), iri(kVocabulary + "r1")})};
  };
  const auto anyProperty = [&] {
    return random_.percent(15) ? anyVariable() : Operand{iri(kVocabulary + random_.oneOf({"made", "kept"}))};
  };
  for (const Variable node : named)
    query.newTriples.push_back({Operand{.variable = node}, anyProperty(), anyEnd()});
  for (int i = query.newTrees.empty() ? random_.between(1, 3) : random_.below(2); i > 0; --i)
    query.newTriples.push_back({anyEnd(), anyProperty(), anyEnd()});
  if (!query.newTrees.empty() && random_.percent(50))
    query.order.push_back({variableExpression(sortKeyIn(scope)), random_.percent(40)});
  return query;
}

Query QueryGenerator::describeFrom(const Group &where) {
  Query query{.where = where, .form = Query::Describe};
  const std::vector<Variable> printable = withoutPlaces(scopeOf(where));
  do
    addOnce(query.head, random_.pick(printable));
  while (random_.percent(50));
  if (const Term resource = random_.pick(naive_->instance().stated)[0];
      resource->kind == TermData::Iri && random_.percent(35))
    query.described = resource;
  return query;
}

} // namespace xrqc::property

#include "backends/xquery/Scope.h"

#include <utility>

namespace xrqc::backends::xquery {
namespace {

std::vector<Expr> namesOf(Module &module, const ir::Variables &variables) {
  std::vector<Expr> names;
  names.reserve(variables.size());
  for (ir::VarId variable : variables)
    names.push_back(atom(module.nameOf(variable)));
  return names;
}

/// One atomic value that is equal exactly where the node and all the variables are.
Expr joinKey(Module &module, const ir::Variables &variables, const std::optional<Expr> &node) {
  std::vector<Expr> parts = namesOf(module, variables);
  if (node)
    parts.push_back(variables.empty() ? module.identityOf(*node)
                                      : call("string", {module.identityOf(*node)}));
  if (parts.size() == 1)
    return parts[0];
  for (Expr &part : parts)
    part = module.local("field", {part});
  return module.local("row", {sequence(std::move(parts))});
}

/// A match is the one value that it passes on, an array of several, or true if there is none.
Expr packMatch(Module &module, const ir::Variables &passed) {
  if (passed.empty())
    return call("true", {});
  return passed.size() == 1 ? atom(module.nameOf(passed[0])) : array(namesOf(module, passed));
}

void unpackMatches(Module &module, Clauses &clauses, const ir::Variables &passed, Expr matches,
                   const std::string &hint) {
  if (passed.empty()) {
    // Not `exists`: BaseX 9.7 merges two of those into one that either satisfies.
    clauses.push_back(whereClause(std::move(matches)));
    return;
  }
  const std::string match = passed.size() == 1 ? module.nameOf(passed[0]) : module.newName(hint + "-match");
  clauses.push_back(forClause(match, std::move(matches)));
  for (size_t index = 0; passed.size() > 1 && index < passed.size(); ++index)
    clauses.push_back(
        letClause(module.nameOf(passed[index]), call(match, {atom(std::to_string(index + 1))})));
}

Expr matchesByKey(Module &module, Clauses clauses, const ir::Variables &passed, Expr key,
                  const std::string &hint) {
  Expr matches = packMatch(module, passed);
  if (passed.size() == 1) {
    matches = call("distinct-values", {matches});
  } else if (!passed.empty()) {
    const std::string all = module.newName(hint + "-matches");
    clauses.push_back(letClause(all, std::exchange(matches, atom(all))));
  }
  const std::string name = module.newName(hint + "-key");
  clauses.push_back(groupClause(name, std::move(key)));
  return call("map:merge", {flwor(std::move(clauses), call("map:entry", {atom(name), matches}))});
}

} // namespace

Expr joinScopes(Module &module, const PatternForest &forest, Scope &outer, Scope inner,
                const ir::Variables &known, const std::string &hint, const std::optional<NodeLink> &link) {
  const ir::Variables own = ir::subtract(inner.bound, known);
  const ir::Variables shared = ir::intersect(own, outer.bound);
  ir::Variables passed;
  for (ir::VarId variable : ir::subtract(own, shared))
    if (forest.isOutput(variable) || inner.sites.lookup(variable) < forest.sitesOf(variable))
      passed.insert(variable);
  outer.bound.set_union(passed);
  for (const auto &[variable, count] : inner.sites)
    outer.sites[variable] += count;

  if (shared.empty() && !link) {
    const std::string all = module.newName(hint + "-matches");
    unpackMatches(module, outer.clauses, passed, atom(all), hint);
    Expr matches = flwor(std::move(inner.clauses), packMatch(module, passed));
    return letClause(all, passed.size() > 1 ? matches
                                            : call(passed.empty() ? "head" : "distinct-values", {matches}));
  }
  const std::string index = module.newName(hint + "-by-" + (link ? "node" : module.nameOf(shared[0])));
  Expr lookUp = call(index, {joinKey(module, shared, link ? std::optional(atom(".")) : std::nullopt)});
  if (link)
    lookUp = passed.empty() ? filter(link->outer, {lookUp}) : infix("!", {link->outer, lookUp});
  unpackMatches(module, outer.clauses, passed, std::move(lookUp), hint);
  Expr key = joinKey(module, shared, link ? std::optional(link->inner) : std::nullopt);
  return letClause(index, matchesByKey(module, std::move(inner.clauses), passed, std::move(key), hint));
}

} // namespace xrqc::backends::xquery

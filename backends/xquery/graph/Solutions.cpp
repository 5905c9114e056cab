#include "backends/xquery/graph/Solutions.h"

#include "backends/xquery/Matcher.h"
#include "backends/xquery/graph/TermTests.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "ir/Vocabulary.h"

#include <limits>

namespace xrqc::backends::xquery {

Solutions::Solutions(ir::Plan plan, Conjunction conjunction, const GraphSource &graph, const Target &target,
                     const ir::TermRows &keys)
    : plan_(std::move(plan)), conjunction_(std::move(conjunction)), source_(graph), module_(plan_, target),
      keys_(module_, {.keys = {.access = ir::Access::ByPath}}, &keys) {
  if (!keys.variables.empty())
    keyed_ = keys.variables.front();
  // The library's functions use this prefix, and the query's variables get the first choice of names.
  module_.prefixFor(std::string(ir::vocabulary::rdf), "rdf");
  for (ir::VarId variable : ir::unite(conjunction_.rdfVariables(), ir::variablesOf(conjunction_.trees)))
    module_.nameOf(variable);
  for (const ir::TriplePattern &pattern : conjunction_.triples)
    module_.describe(ir::formatPattern(plan_, pattern) + " .");
  for (const ir::TreePattern &pattern : conjunction_.trees)
    module_.describe(pattern);
  for (const ir::Expression &condition : conjunction_.filters)
    module_.describe("FILTER ( " + ir::formatExpression(plan_, condition) + " )");
  triple_ = module_.newName("triple");
  for (ir::TriplePattern &pattern : conjunction_.triples)
    for (ir::TermOrVariable *position : {&pattern.subject, &pattern.predicate, &pattern.object})
      if (const auto *variable = std::get_if<ir::VarId>(position);
          variable && conjunction_.parameters.contains(*variable))
        *position = conjunction_.parameters.at(*variable);
}

Expr Solutions::termOf(ir::VarId variable) {
  return xquery::termOf(module_, conjunction_, variable);
}

Expr Solutions::forEach(const ir::Variables &wanted, Expr result) {
  ir::FetchXml trees{treesOverTexts()};
  trees.outputs = neededVariables(wanted);
  PatternForest forest(trees);
  Matcher matcher(module_, forest, keys_);
  std::vector<Part> rest;
  rest.reserve(conjunction_.triples.size() + trees.patterns.size());
  for (const ir::TriplePattern &pattern : conjunction_.triples)
    rest.push_back(partOf(pattern));
  for (const ir::TreePattern &pattern : trees.patterns)
    rest.push_back(
        {nullptr, &forest.add(pattern.steps), ir::variablesOf(pattern), std::numeric_limits<double>::max()});

  Scope scope = bindParameters();
  Clauses maps;
  while (!rest.empty()) {
    auto rank = [&](const Part &part) {
      return std::pair(!ir::overlap(part.variables, scope.bound), part.estimate);
    };
    const auto next = std::ranges::min_element(rest, {}, rank);
    Scope inner = next->tree ? matcher.match(*next->tree)
                             : loopOver(*next->triple, select(*next->triple), trees.outputs);
    for (ir::VarId variable : ir::subtract(inner.bound, scope.bound))
      bindText(inner, variable);
    if (scope.clauses.empty())
      scope = std::move(inner);
    else
      maps.push_back(joinScopes(module_, forest, scope, std::move(inner), {},
                                next->tree ? nameHint(lastOf(*next->tree)) : hintFor(*next->triple)));
    rest.erase(next);
  }
  for (const ir::Expression &condition : conjunction_.filters)
    if (llvm::none_of(conjunction_.triples, [&](const ir::TriplePattern &pattern) {
          return llvm::is_contained(filtersWithin(ir::variablesOf(pattern)), &condition);
        }))
      scope.clauses.push_back(whereClause(testFilter(module_, conjunction_, condition).value()));
  if (scope.clauses.empty() || scope.clauses.front().text == "where")
    scope.clauses.insert(scope.clauses.begin(), letClause(module_.newName("nothing"), sequence({})));
  // In one expression, a `group by` among the clauses would repeat the maps.
  Expr solutions = flwor(std::move(scope.clauses), std::move(result));
  return maps.empty() ? solutions : flwor(std::move(maps), std::move(solutions));
}

/// The tree patterns, binding a variable of its own for each one that RDF binds too.
std::vector<ir::TreePattern> Solutions::treesOverTexts() {
  std::vector<ir::TreePattern> trees = conjunction_.trees;
  for (ir::VarId shared : ir::intersect(conjunction_.rdfVariables(), ir::variablesOf(trees)))
    texts_[shared] = plan_.addVariable(plan_[shared].name + "_text", true);
  for (ir::TreePattern &tree : trees)
    ir::forEachStep(tree, [&](ir::Step &step) {
      for (ir::Binding &binding : step.bindings)
        if (auto *variable = std::get_if<ir::VarId>(&binding.target); variable && texts_.contains(*variable))
          *variable = texts_[*variable];
    });
  return trees;
}

ir::Variables Solutions::neededVariables(ir::Variables wanted) const {
  ir::Variables seen;
  for (const ir::TriplePattern &pattern : conjunction_.triples) {
    wanted.set_union(ir::intersect(ir::variablesOf(pattern), seen));
    seen.set_union(ir::variablesOf(pattern));
  }
  for (const auto &[variable, text] : texts_) {
    wanted.insert(variable);
    wanted.insert(text);
  }
  for (const ir::Expression &condition : conjunction_.filters)
    wanted.set_union(ir::variablesOf(plan_, condition));
  return wanted;
}

Solutions::Part Solutions::partOf(const ir::TriplePattern &pattern) const {
  Part part{&pattern, nullptr, ir::variablesOf(pattern), 1};
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate);
  for (const auto &[iri, count] : source_.triples)
    part.estimate += !predicate || predicate->text == iri ? static_cast<double>(count) : 0;
  part.estimate *= predicate ? 1 : 2;
  part.estimate /= std::holds_alternative<ir::Term>(pattern.subject) ? 10000 : 1;
  part.estimate /= std::holds_alternative<ir::Term>(pattern.object) ? 100 : 1;
  part.estimate /= keyed_ && part.variables.contains(*keyed_) ? 100 : 1;
  part.estimate /= filtersWithin(part.variables).empty() ? 1 : 10;
  for (const auto &[variable, text] : texts_)
    if (part.variables.contains(variable))
      part.variables.insert(text);
  return part;
}

std::vector<const ir::Expression *> Solutions::filtersWithin(const ir::Variables &variables) const {
  std::vector<const ir::Expression *> within;
  for (const ir::Expression &condition : conjunction_.filters)
    if (ir::isSubset(ir::variablesOf(plan_, condition), variables))
      within.push_back(&condition);
  return within;
}

Scope Solutions::bindParameters() {
  Scope scope;
  for (const auto &[variable, term] : conjunction_.parameters) {
    scope.clauses.push_back(letClause(module_.nameOf(variable), literal(encodeTerm(term))));
    scope.bound.insert(variable);
    bindText(scope, variable);
  }
  return scope;
}

/// A blank node has no text, and so joins nothing from XML.
void Solutions::bindText(Scope &scope, ir::VarId variable) {
  const auto text = texts_.find(variable);
  if (text == texts_.end())
    return;
  scope.clauses.push_back(
      forClause(module_.nameOf(text->second), module_.local("text", {atom(module_.nameOf(variable))})));
  scope.bound.insert(text->second);
}

} // namespace xrqc::backends::xquery

#include "property/RandomQuery.h"

#include <utility>

namespace xrqc::property {

Dataset randomDataset(const Instance &instance, Random &random) {
  Dataset dataset;
  const bool merges = random.percent(85), names = !merges || random.percent(70);
  for (const NamedGraph &graph : instance.graphs) {
    const bool isSecond = &graph == &instance.graphs[1];
    if (merges && (isSecond || random.percent(40)))
      dataset.merged.push_back(graph.name);
    if (names && (isSecond || random.percent(50)))
      dataset.named.push_back(graph.name);
  }
  if (random.percent(15))
    dataset.merged.push_back(iri(kVocabulary + "absent"));
  dataset.byOptions = random.percent(40);
  return dataset;
}

std::vector<Variable> QueryGenerator::scopeOf(const Group &group) {
  const std::set<Variable> variables = variablesInScope(group);
  if (variables.empty())
    throw Unsuitable{};
  return {variables.begin(), variables.end()};
}

std::vector<Variable> QueryGenerator::withoutPlaces(std::vector<Variable> variables) const {
  std::erase_if(variables, [&](Variable variable) { return mayBePlace_[variable]; });
  if (variables.empty())
    throw Unsuitable{};
  return variables;
}

Variable QueryGenerator::sortKeyIn(const std::vector<Variable> &scope) {
  if (seeksMoments_)
    return variableIn(scope);
  const bool wantsPlace = navigates(70);
  return pickMeeting(scope, [&](Variable variable) { return !wantsPlace || mayBePlace_[variable]; });
}

Variable QueryGenerator::fresh() {
  if (variablesUsed_ == kMostVariables)
    throw Unsuitable{};
  mayBePlace_[variablesUsed_] = false;
  return variablesUsed_++;
}

std::optional<Variable> QueryGenerator::witnessing(Term term) {
  std::vector<Variable> found;
  for (Variable v = 0; v < variablesUsed_; ++v)
    if (witness_.of[v].term && witness_.of[v].term->asPlain == term->asPlain)
      found.push_back(v);
  return found.empty() ? std::nullopt : std::optional(random_.pick(found));
}

Operand QueryGenerator::variableFor(Term term, int reuseChance) {
  const std::optional<Variable> known = witnessing(term);
  if (known && random_.percent(reuseChance))
    return {.variable = *known};
  const Variable variable = fresh();
  witness_.of[variable] = {term};
  mayBePlace_[variable] = term->kind == TermData::Place;
  return {.variable = variable};
}

Operand QueryGenerator::operandFor(Term term, int constantChance) {
  if (term->kind != TermData::Blank && !witnessing(term) && random_.percent(constantChance))
    return {term};
  return variableFor(term, 90);
}

TriplePattern QueryGenerator::triplePattern() {
  const int position = random_.oneOf({0, 2});
  const bool avoidsTypes = random_.percent(60); // They are most of the closure.
  const auto &[s, p, o] = pickMeeting(naive_->graph(), [&](const Triple &triple) {
    if (seeksMoments_ && !variablesUsed_)
      return momentTypeOf(triple[2]) != nullptr;
    return (!variablesUsed_ || witnessing(triple[position])) &&
           !(avoidsTypes && triple[1]->text.starts_with(kRdf));
  });
  return {operandFor(s, 8), operandFor(p, 82), operandFor(o, p->text.starts_with(kRdf) ? 60 : 12)};
}

Path QueryGenerator::path(Term property, int depth) {
  if (depth == 0)
    return {.property = property};
  const Path inner = path(property, random_.below(depth)),
             other{.property = random_.pick(naive_->graph())[1]};
  const char op = random_.oneOf({'/', '|', '^', '*', '+', '+', '?', '!'});
  if (op == '!') // Under +, since SPARQL is unclear on how often a negated set matches.
    return {.op = '+', .parts = {Path{'!', other.property}}};
  return {.op = op, .parts = op == '/' || op == '|' ? std::vector{inner, other} : std::vector{inner}};
}

PathPattern QueryGenerator::pathPattern() {
  const auto &[s, p, o] =
      pickMeeting(naive_->graph(), [&](const Triple &triple) { return witnessing(triple[0]); });
  return {operandFor(s, 30), path(p, 2), operandFor(o, 25)};
}

Group QueryGenerator::groupIn(Naive &graph, const std::function<Group()> &make) {
  Naive *const outer = std::exchange(naive_, &graph);
  try {
    Group inside = make();
    naive_ = outer;
    return inside;
  } catch (const Unsuitable &) {
    naive_ = outer;
    throw;
  }
}

Nested QueryGenerator::graphPattern(const std::function<Group()> &make) {
  const auto &[name, graph] = pickMeeting(naive_->namedGraphs(), [&](const auto &) { return true; });
  const Operand operand = operandFor(name, 25);
  return {"GRAPH", {groupIn(*graph, make)}, operand};
}

Nested QueryGenerator::servicePattern(const std::function<Group()> &make, bool mayNeedEndpoint) {
  return {"SERVICE", {groupIn(naive_->remote(), make)}, {}, mayNeedEndpoint && random_.percent(35)};
}

Pattern QueryGenerator::rdfLeaf() {
  const auto triples = [&] {
    const Group first = Group{} + Pattern{triplePattern()};
    return random_.percent(25) ? first + Pattern{triplePattern()} : first;
  };
  if (features_.service && !isInService() && random_.percent(55))
    return {servicePattern(triples, true)};
  if (features_.graphs && !naive_->namedGraphs().empty() &&
      (naive_->graph().empty() || random_.percent(naive_->isOutermost() ? 50 : 5)))
    return {graphPattern(triples)};
  return {triplePattern()};
}

} // namespace xrqc::property

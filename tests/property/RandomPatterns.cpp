#include "property/RandomQuery.h"

#include <algorithm>

namespace xrqc::property {

QueryGenerator::QueryGenerator(Naive &naive, Random &random) : naive_(naive), random_(random) {
  for (const char *kind : {"uri", "val", "cont", "name", "norm", "ref"})
    for (const Node *node : naive.instance().nodes)
      for (const std::string &text : node->bound(kind))
        facts_[kind].push_back({node, kind, literal(text)});
}

Variable QueryGenerator::fresh() {
  if (variablesUsed_ == kMostVariables)
    throw Unsuitable{};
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
  const auto &[s, p, o] = pickMeeting(naive_.graph(), [&](const Triple &triple) {
    return (!variablesUsed_ || witnessing(triple[position])) &&
           !(avoidsTypes && triple[1]->text.starts_with(kRdf));
  });
  return {operandFor(s, 8), operandFor(p, 82), operandFor(o, p->text.starts_with(kRdf) ? 60 : 12)};
}

Path QueryGenerator::path(Term property, int depth) {
  if (depth == 0)
    return {.property = property};
  const Path inner = path(property, random_.below(depth)), other{.property = random_.pick(naive_.graph())[1]};
  const char op = random_.oneOf({'/', '|', '^', '*', '+', '+', '?', '!'});
  if (op == '!') // Under +, since SPARQL is unclear on how often a negated set matches.
    return {.op = '+', .parts = {Path{'!', other.property}}};
  return {.op = op, .parts = op == '/' || op == '|' ? std::vector{inner, other} : std::vector{inner}};
}

PathPattern QueryGenerator::pathPattern() {
  const auto &[s, p, o] =
      pickMeeting(naive_.graph(), [&](const Triple &triple) { return witnessing(triple[0]); });
  return {operandFor(s, 30), path(p, 2), operandFor(o, 25)};
}

Step QueryGenerator::stepTo(const Node &node, Step::Axis axis) {
  Step step{axis, node.kind};
  if (node.kind != Node::Text) {
    const bool isAttribute = node.kind == Node::Attribute;
    step.local = random_.percent(80) ? node.local : "";
    if (isAttribute ? !step.local.empty() : !node.space.empty() && random_.percent(40))
      step.space = node.space;
  }
  if (node.kind != Node::Attribute && random_.percent(12))
    for (const Node *sibling : node.parent->children) {
      step.position += step.accepts(*sibling);
      if (sibling == &node)
        break;
    }
  return step;
}

Steps QueryGenerator::stepsBetween(const Node &from, const Node &to, int depth, bool mayBind) {
  std::vector<const Node *> chain;
  for (const Node *node = &to; node != &from; node = node->parent)
    chain.insert(chain.begin(), node);
  Steps steps;
  bool skipped = false;
  for (const Node *node : chain) {
    const bool skips = node != &to && random_.percent(60);
    if (!skips) {
      steps.push_back(stepTo(*node, skipped || random_.percent(15) ? Step::Descendant : Step::Child));
      decorate(steps.back(), *node, depth, mayBind);
    }
    skipped = skips;
  }
  return steps;
}

void QueryGenerator::decorate(Step &step, const Node &node, int depth, bool mayBind) {
  if (random_.percent(mayBind ? 30 : 5)) {
    const std::string kind =
        random_.oneOf({"uri", "uri", "uri", "val", "val", "cont", "name", "norm", "ref"});
    if (const std::vector<std::string> texts = node.bound(kind); !texts.empty()) {
      const Term term = kind == "uri" ? iri(texts[0]) : literal(random_.pick(texts));
      step.binds.emplace_back(kind, mayBind && random_.percent(92) ? variableFor(term, 50) : Operand{term});
    }
  }
  if (depth > 0 && random_.percent(22))
    step.conditions.push_back(condition(node, depth - 1, mayBind));
}

Condition QueryGenerator::condition(const Node &node, int depth, bool mayBind) {
  const Node &stranger = *random_.pick(naive_.instance().nodes);
  if (random_.percent(12))
    return {.op = "not", .parts = {condition(stranger, 0, false)}};
  if (random_.percent(10))
    return {.op = "or", .parts = {condition(stranger, 0, false), condition(node, 0, false)}};
  if (random_.percent(8))
    return {.op = "and", .parts = {condition(node, 0, mayBind), condition(node, 0, mayBind)}};

  const Node &target = *random_.pick(node.subtree());
  const Steps steps = &target == &node ? Steps(1) : stepsBetween(node, target, depth, mayBind);
  const std::string value = target.stringValue();
  if (&target != &node && random_.percent(25))
    return {"", steps};
  if (mayBind && random_.percent(35))
    return {"=", steps, variableFor(literal(value), 80)};
  const char *comparison = random_.oneOf({"=", "=", "!=", "<", "<=", ">", ">="});
  if (spelledNumber(value) && random_.percent(75))
    return {comparison,
            steps,
            {random_.percent(15) ? literal("1.5", kXsd + "decimal") : integer(random_.oneOf({2, 7, 10}))}};
  if (random_.percent(30))
    return {random_.oneOf({"contains", "starts-with"}),
            steps,
            {literal(random_.oneOf({"P", "Zü", "o", "1", "&", ""}))}};
  return {comparison, steps, {literal(value)}};
}

TreePattern QueryGenerator::treePattern() {
  const Fact &fact = pickMeeting(facts_[random_.oneOf({"uri", "uri", "uri", "uri", "uri", "val", "val", "val",
                                                       "ref", "norm", "name", "cont"})],
                                 [&](const Fact &candidate) { return witnessing(candidate.text); });
  const Operand joined = variableFor(fact.text, 100);
  std::vector<const Node *> upwards;
  for (const Node *node = fact.node; node; node = node->parent)
    upwards.push_back(node);

  // The main path runs from `start` to `fork`. The fact lies there, or below it in a condition.
  const size_t startAt = random_.percent(20) ? random_.below(upwards.size()) : upwards.size() - 1;
  const Node &start = *upwards[startAt],
             &fork = *upwards[startAt && random_.percent(30) ? random_.below(startAt) : 0];
  TreePattern tree{std::nullopt, Steps(1)};
  if (start.kind == Node::Document && random_.percent(90))
    tree.steps[0].kind = Node::Document;
  const bool startsAtFact = &start == fact.node && fact.kind == "uri";
  if (!tree.steps[0].kind || &start == fact.node || random_.percent(15))
    tree.start = startsAtFact ? joined : operandFor(iri(start.uri), 35);
  std::ranges::copy(stepsBetween(start, fork, 2, true), std::back_inserter(tree.steps));

  if (&fork != fact.node) {
    Steps branch = stepsBetween(fork, *fact.node, 1, true);
    branch.back().binds.emplace_back(fact.kind, joined);
    tree.steps.back().conditions.push_back({"", branch});
  } else if (!startsAtFact) {
    tree.steps.back().binds.emplace_back(fact.kind, joined);
  }
  if (const Node &end = *random_.pick(fork.subtree()); &end != &fork && random_.percent(45)) {
    std::ranges::copy(stepsBetween(fork, end, 1, true), std::back_inserter(tree.steps));
    const std::string kind = random_.oneOf({"val", "val", "uri"});
    tree.steps.back().binds.emplace_back(kind, variableFor(literal(end.bound(kind)[0]), 60));
  }
  return tree;
}

} // namespace xrqc::property

#include "property/RandomQuery.h"

namespace xrqc::property {

Facts factsOf(const Instance &instance) {
  Facts facts;
  for (const char *kind : {"uri", "val", "cont", "name", "norm", "ref", "idref", "href", "order"})
    for (const Node *node : instance.nodes)
      for (const Term term : boundAt(*node, kind))
        facts[kind].push_back({node, kind, term});
  return facts;
}

/// Any node of the same document, but most often a close one.
const Node &QueryGenerator::nearby(const Node &node) {
  const std::vector<const Node *> nodes = along(static_cast<Axis>(random_.below(kAxisNames.size())), node);
  if (nodes.empty())
    return nearby(node);
  const Node &found = *(random_.percent(50) ? nodes[0] : random_.pick(nodes));
  return !found.attributes.empty() && random_.percent(20) ? *random_.pick(found.attributes) : found;
}

NodeTest QueryGenerator::testFor(const Node &node) {
  NodeTest test{node.kind};
  if (node.kind == Node::Text)
    return test;
  const bool isAttribute = node.kind == Node::Attribute;
  test.local = random_.percent(80) ? node.local : "";
  if (isAttribute ? !test.local.empty() : !node.space.empty() && random_.percent(40))
    test.space = node.space;
  test.starred = !test.space && !test.local.empty() && navigates(10);
  return test;
}

std::vector<NodeTest> QueryGenerator::testsFor(const Node &node) {
  const bool isAttribute = node.kind == Node::Attribute;
  if (node.kind == Node::Document || (!isAttribute && navigates(12)))
    return {NodeTest{}};
  std::vector<NodeTest> tests{testFor(node)};
  while (navigates(15)) {
    const NodeTest other = testFor(*pickMeeting(naive_->instance().nodes, [&](const Node *candidate) {
      return candidate->parent && (candidate->kind == Node::Attribute) == isAttribute;
    }));
    tests.insert(tests.begin() + random_.below(2), other);
  }
  return tests;
}

/// Now and then adds a position that keeps the node. Positions count from `context`.
void QueryGenerator::addSelection(Step &step, const Node &context, const Node &node, int depth) {
  const int chance = step.form == Step::WithAxis ? 50 : features_.navigation ? 18 : 12;
  if (node.kind == Node::Attribute || !random_.percent(chance))
    return;
  std::vector<Condition> conditions;
  while (depth > 0 && navigates(35))
    conditions.push_back(condition(node, 0, false));
  Step counted = step;
  counted.form = step.form == Step::DoubleSlash ? Step::Slash : step.form;
  counted.selections.push_back({conditions});
  const std::vector<const Node *> nodes = selectedBy(counted, context);
  const int position = static_cast<int>(std::ranges::find(nodes, &node) - nodes.begin()) + 1;
  if (position > std::ssize(nodes))
    return;
  step.selections.push_back(
      {conditions, position == std::ssize(nodes) && navigates(60) ? Selection::kLast : position});
  if (navigates(15))
    addSelection(step, context, node, depth);
}

Step QueryGenerator::stepAlongAnAxis(const Node &from, const Node &to, int depth, bool mayBind) {
  std::vector<Axis> axes;
  for (size_t i = 0; i < kAxisNames.size(); ++i)
    if (liesOn(static_cast<Axis>(i), from, to))
      axes.push_back(static_cast<Axis>(i));
  Step step{Step::WithAxis, random_.pick(axes), {NodeTest{}}};
  if (from.parent == &to && random_.percent(40))
    step = {Step::Dots, Axis::Parent, {NodeTest{}}};
  else if (to.kind != Node::Attribute)
    step.tests = testsFor(to);
  addSelection(step, from, to, depth);
  decorate(step, to, depth, mayBind);
  return step;
}

Steps QueryGenerator::stepsDown(const Node &from, const Node &to, int depth, bool mayBind) {
  std::vector<const Node *> chain;
  for (const Node *node = &to; node != &from; node = node->parent)
    chain.insert(chain.begin(), node);
  Steps steps;
  bool skipped = false;
  for (const Node *node : chain) {
    const bool skips = node != &to && random_.percent(60);
    if (!skips) {
      steps.push_back({.form = skipped || random_.percent(15) ? Step::DoubleSlash : Step::Slash,
                       .tests = testsFor(*node)});
      addSelection(steps.back(), *node->parent, *node, depth);
      decorate(steps.back(), *node, depth, mayBind);
    }
    skipped = skips;
  }
  return steps;
}

/// Empty only if the two are one node.
Steps QueryGenerator::stepsBetween(const Node &from, const Node &to, int depth, bool mayBind) {
  if ((&from == &to || liesBelow(to, from)) && !navigates(&from == &to ? 10 : 40))
    return stepsDown(from, to, depth, mayBind);
  const bool toAttribute = to.kind == Node::Attribute && &from != &to;
  const Node &via = toAttribute                                         ? *to.parent
                    : to.kind != Node::Attribute && random_.percent(40) ? nearby(to)
                                                                        : from;
  Steps steps = &via == &from ? Steps{} : stepsBetween(from, via, depth, mayBind);
  steps.push_back(toAttribute ? stepsDown(via, to, depth, mayBind)[0]
                              : stepAlongAnAxis(via, to, depth, mayBind));
  return steps;
}

void QueryGenerator::addBinding(Step &step, const Node &node, const std::string &kind, bool mayBind) {
  Binding binding{kind};
  if ((kind == "val" || kind == "norm") && node.kind != Node::Text &&
      navigates(node.children.size() > 1 ? 70 : 10))
    if (const Node &inner = *random_.pick(node.subtree()); inner.kind != Node::Attribute)
      binding.without = testsFor(inner);
  const std::vector<Term> terms = boundAt(node, kind, binding.without);
  if (terms.empty() || (kind == "order" && !mayBind))
    return;
  const Term term = random_.pick(terms);
  binding.operand = kind == "order" || (mayBind && random_.percent(92))
                        ? variableFor(term, 50)
                        : Operand{term->kind == TermData::Iri && kind != "ref" ? term : term->asPlain};
  step.binds.push_back(binding);
}

void QueryGenerator::decorate(Step &step, const Node &node, int depth, bool mayBind) {
  if (random_.percent(mayBind ? 30 : 5)) {
    const std::string kind =
        navigates(45) ? random_.oneOf({"order", "order", "order", "val", "norm", "idref", "href"})
                      : random_.oneOf({"uri", "uri", "uri", "val", "val", "cont", "name", "norm", "ref"});
    addBinding(step, node, kind, mayBind);
  }
  if (depth > 0 && random_.percent(22))
    step.conditions.push_back(condition(node, depth - 1, mayBind));
}

/// One of the tests of section 5 that may hold of the value.
Condition QueryGenerator::textCondition(const Steps &path, const std::string &value) {
  const Condition::Subject subject = random_.percent(30) ? Condition::Normalized : Condition::Value;
  if (const std::vector<std::string> words = wordsOf(value); !words.empty() && random_.percent(60)) {
    const size_t first = random_.below(words.size());
    std::string phrase = words[first];
    if (first + 1 < words.size() && random_.percent(50))
      phrase += ", " + words[first + 1];
    const std::vector<std::string> written = tokensOf(value);
    const std::string asWritten = random_.pick(written);
    return {"contains text",
            path,
            {literal(random_.percent(30) && !wordsOf(asWritten).empty() ? asWritten : phrase)}};
  }
  if (random_.percent(40)) {
    const std::vector<std::string> ends{"is", "rich", "words", "7", "0", "e", "1", ""};
    const std::string &end =
        pickMeeting(ends, [&](const std::string &each) { return value.ends_with(each); });
    return {"ends-with", path, {literal(end)}, {}, subject};
  }
  const std::vector<std::string> patterns{"^p",     "^[0-9]+$", "(Rome|Zü)",   "words$",
                                          "\\s\\s", "o.*e",     "^.?$|#n[01]", "r[0-9]$"};
  const bool ignoresCase = random_.percent(40);
  const std::string &pattern =
      pickMeeting(patterns, [&](const std::string &each) { return matches(value, each, ignoresCase); });
  return {"matches", path, {literal(pattern)}, {}, subject, ignoresCase};
}

Condition QueryGenerator::condition(const Node &node, int depth, bool mayBind) {
  const Node &stranger = *random_.pick(naive_->instance().nodes);
  if (random_.percent(12))
    return {.op = "not", .parts = {condition(stranger, 0, false)}};
  if (random_.percent(10))
    return {.op = "or", .parts = {condition(stranger, 0, false), condition(node, 0, false)}};
  if (random_.percent(8))
    return {.op = "and", .parts = {condition(node, 0, mayBind), condition(node, 0, mayBind)}};

  const Node &target = navigates(30) ? nearby(node) : *random_.pick(node.subtree());
  const bool counts = navigates(15);
  Steps steps = stepsBetween(node, target, depth, mayBind && !counts);
  if (steps.empty())
    steps.emplace_back();
  const char *comparison = random_.oneOf({"=", "=", "!=", "<", "<=", ">", ">="});
  if (counts)
    return {comparison, steps, {integer(random_.oneOf({0, 1, 1, 2, 2, 3, 5}))}, {}, Condition::Count};
  const Condition::Subject subject = navigates(20) ? Condition::Normalized : Condition::Value;
  const Term value = boundAt(target, subject == Condition::Value ? "val" : "norm")[0];
  if (navigates(45))
    return textCondition(steps, target.stringValue());
  if (&target != &node && random_.percent(25))
    return {"", steps};
  if (mayBind && random_.percent(35))
    return {"=", steps, variableFor(value, 80), {}, subject};
  if (spelledNumber(value->text) && random_.percent(75)) {
    const Term number =
        random_.percent(15) ? literal("1.5", kXsd + "decimal") : integer(random_.oneOf({2, 7, 10}));
    return {comparison, steps, {number}, {}, subject};
  }
  if (random_.percent(30))
    return {random_.oneOf({"contains", "starts-with"}),
            steps,
            {literal(random_.oneOf({"P", "Zü", "o", "1", "&", ""}))},
            {},
            subject};
  return {comparison, steps, {value}, {}, subject};
}

TreePattern QueryGenerator::treePattern() {
  const bool wantsMoment = seeksMoments_ && !variablesUsed_;
  const char *kind = wantsMoment     ? "val"
                     : navigates(25) ? random_.oneOf({"href", "href", "idref", "order"})
                                     : random_.oneOf({"uri", "uri", "uri", "uri", "uri", "val", "val", "val",
                                                      "ref", "norm", "name", "cont"});
  const bool wantsPointer = std::string(kind).ends_with("ref") && random_.percent(70);
  const Fact &fact = pickMeeting(facts_.at(kind), [&](const Fact &candidate) {
    if (wantsMoment)
      return momentTypeOf(candidate.term) != nullptr;
    return wantsPointer
               ? candidate.node->local == "who" && (witnessing(candidate.term) || random_.percent(15))
               : witnessing(candidate.term).has_value();
  });
  const Operand joined = variableFor(fact.term, 100);
  std::vector<const Node *> upwards;
  for (const Node *node = fact.node; node; node = node->parent)
    upwards.push_back(node);

  // The main path runs from `start` to `fork`. The fact lies there, or at the end of a condition.
  const size_t startAt = random_.percent(20) ? random_.below(upwards.size()) : upwards.size() - 1;
  const Node &fork = *upwards[startAt && random_.percent(30) ? random_.below(startAt) : 0];
  const Node &aside = navigates(25) ? nearby(fork) : fork,
             &start = &aside == &fork ? *upwards[startAt] : aside;
  TreePattern tree{std::nullopt, Steps(1), start.kind == Node::Document && random_.percent(90)};
  const bool startsAtFact = &start == fact.node && fact.kind == "uri";
  if (!tree.startsAtDocument || &start == fact.node || random_.percent(15))
    tree.start = startsAtFact ? joined : operandFor(iri(start.uri), 35);
  std::ranges::copy(stepsBetween(start, fork, 2, true), std::back_inserter(tree.steps));

  if (&fork != fact.node) {
    Steps branch = stepsBetween(fork, *fact.node, 1, true);
    branch.back().binds.push_back({fact.kind, joined});
    tree.steps.back().conditions.push_back({"", branch});
  } else if (!startsAtFact) {
    tree.steps.back().binds.push_back({fact.kind, joined});
  }
  if (const Node &end = navigates(50) ? nearby(fork) : *random_.pick(fork.subtree());
      &end != &fork && random_.percent(45)) {
    std::ranges::copy(stepsBetween(fork, end, 1, true), std::back_inserter(tree.steps));
    addBinding(tree.steps.back(), end, random_.oneOf({"val", "val", "uri"}), true);
    if (navigates(40))
      addBinding(tree.steps.back(), end, "order", true);
  }
  return tree;
}

} // namespace xrqc::property

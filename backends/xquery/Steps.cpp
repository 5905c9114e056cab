#include "backends/xquery/PathWriter.h"
#include "ir/XmlText.h"

/// The part of PathWriter that writes one step: its axis, its test and its positions.
namespace xrqc::backends::xquery {
namespace {

using ir::Axis;
using ir::NodeKind;

/// Engines count in 32 bits, and no node has that many siblings.
Expr numberOf(uint64_t position) {
  return atom(std::to_string(std::min<uint64_t>(position, std::numeric_limits<int32_t>::max() - 1)));
}

/// Tests a function of the context node, such as its name.
Expr equalsText(const std::string &function, const std::string &text) {
  return isXmlText(text) ? infix("=", {call(function, {atom(".")}), literal(text)}) : call("false", {});
}

/// A declaration would collapse the white space of any other namespace, or refuse it.
bool isDeclarable(const std::string &namespaceUri) {
  return !namespaceUri.empty() && llvm::none_of(namespaceUri, ir::isXmlSpace) && isXmlText(namespaceUri) &&
         namespaceUri != "http://www.w3.org/2000/xmlns/";
}

std::vector<Expr> nameComparisons(const ir::NodeTest &test) {
  std::vector<Expr> names;
  if (test.localName)
    names.push_back(equalsText("local-name", *test.localName));
  if (test.namespaceUri)
    names.push_back(equalsText("namespace-uri", *test.namespaceUri));
  return names;
}

bool isAmongSiblings(Axis axis) {
  return axis == Axis::FollowingSibling || axis == Axis::PrecedingSibling;
}

/// Whether the step finds a handful of nodes at most from each.
bool isNarrow(const ir::Step &step) {
  return step.axis == Axis::Descendant ? false
         : step.axis == Axis::Child    ? step.hasPosition() || step.test.kind == NodeKind::Attribute
                                       : step.hasPosition() || step.axis == Axis::Self ||
                                          (converges(step.axis) && !leadsSideways(step.axis));
}

/// Whether the condition looks at the node's own attributes alone.
bool isCheap(const ir::Condition &condition) {
  if (!condition.operands.empty())
    return llvm::all_of(condition.operands, isCheap);
  return condition.path.size() == 1 && condition.path[0].axis == Axis::Child &&
         condition.path[0].test.kind == NodeKind::Attribute && !needsTables(condition);
}

} // namespace

Expr PathWriter::nameTest(const ir::NodeTest &test, const std::string &axis) {
  switch (test.kind) {
  case NodeKind::Any:
    return filter(atom(axis + "node()"), passes(test));
  case NodeKind::Document:
    return atom(axis + "document-node()");
  case NodeKind::Text:
    return atom(axis + "text()");
  case NodeKind::Element:
  case NodeKind::Attribute:
    break;
  }
  if (!test.alternatives.empty())
    return filter(atom(axis + "*"), passes(test));
  const std::string local = test.localName.value_or("*");
  Expr inAnyNamespace = atom(axis + (test.localName ? "*:" : "") + local);
  if (!test.namespaceUri)
    return inAnyNamespace;
  if (test.namespaceUri->empty() && test.kind == NodeKind::Attribute && test.localName)
    return atom(axis + local);
  if (isDeclarable(*test.namespaceUri))
    return atom(axis + module_.prefixFor(*test.namespaceUri, test.prefix) + ":" + local);
  return filter(inAnyNamespace, {equalsText("namespace-uri", *test.namespaceUri)});
}

std::vector<Expr> PathWriter::passes(const ir::NodeTest &test) {
  std::vector<Expr> choices;
  for (const ir::NodeTest &choice : ir::choicesOf(test)) {
    if (choice.kind == NodeKind::Any)
      return {};
    if (choice.kind == NodeKind::Text) {
      choices.push_back(module_.local("is-text", {atom(".")}));
    } else if (choice.kind == NodeKind::Element && !module_.mustAvoid(Departure::MisreadsSelfTests)) {
      choices.push_back(nameTest(choice, "self::"));
    } else {
      std::vector<Expr> parts = nameComparisons(choice);
      parts.insert(parts.begin(),
                   atom(choice.kind == NodeKind::Element     ? ". instance of element()"
                        : choice.kind == NodeKind::Attribute ? ". instance of attribute()"
                                                             : ". instance of document-node()"));
      choices.push_back(infix("and", std::move(parts)));
    }
  }
  return {infix("or", std::move(choices))};
}

Expr PathWriter::children(const Expr &from, const ir::NodeTest &test) {
  if (test.kind == NodeKind::Any)
    return filter(module_.local("children", {from}), passes(test));
  if (test.kind == NodeKind::Text)
    return module_.local("texts", {from});
  return call("", {chain(from, nameTest(test, test.kind == NodeKind::Attribute ? "/@" : "/"))});
}

Expr PathWriter::descendants(const Expr &from, const ir::NodeTest &test) {
  if (test.kind == NodeKind::Any ||
      (test.kind == NodeKind::Text && module_.mustAvoid(Departure::SplitsTexts)))
    return filter(module_.local("descendants", {from}), passes(test));
  return call("", {chain(from, nameTest(test, "/descendant::"))});
}

Expr PathWriter::step(const PatternNode &node, const std::string &slash, const std::string &reach) {
  const ir::Step &own = *node.step;
  // Not `/.[…]`, on which the parser of BaseX 12.4 may fail.
  if (own.axis == Axis::Self && passes(own.test).empty() && !own.hasPosition())
    return atom(slash.empty() ? "." : "");
  const bool descends = slash.ends_with("//");
  const Expr lead = atom(slash.starts_with('.') && descends ? "" : descends ? "/" : slash);
  if (descends && node.kind() == NodeKind::Any && !own.hasPosition())
    return chain(lead, descendants(atom("."), own.test));
  if ((own.axis != Axis::Child && own.axis != Axis::Descendant) || !own.selections.empty() ||
      node.kind() == NodeKind::Any ||
      (own.position && (!own.test.alternatives.empty() || (descends && node.kind() == NodeKind::Attribute))))
    return chain(descends ? chain(chain(lead, module_.local("parents", {atom(".")})), atom("/")) : lead,
                 selected(node, reach));
  if (node.kind() == NodeKind::Attribute && descends &&
      module_.mustAvoid(Departure::MisreadsAttributesBelow) &&
      (!node.parent || node.parent->kind() != NodeKind::Document))
    return chain(lead, infix("|", {step(node, ""), step(node, "descendant::*/")}));
  if ((own.position && module_.mustAvoid(Departure::CountsAcrossParents)) ||
      (node.kind() == NodeKind::Text && module_.mustAvoid(Departure::SplitsTexts)))
    return stepFromEachParent(node, slash);
  Expr test = nameTest(own.test, slash + (node.kind() == NodeKind::Attribute ? "@" : ""));
  return own.position ? filter(std::move(test), {numberOf(*own.position)}) : test;
}

/// The step as a call, which a processor has to evaluate for one parent at a time.
Expr PathWriter::stepFromEachParent(const PatternNode &node, const std::string &slash) {
  const bool isInPieces = node.kind() == NodeKind::Text && module_.mustAvoid(Departure::SplitsTexts);
  const bool descends = slash.ends_with("//");
  if (descends && !node.step->position)
    return chain(atom(slash == "//" ? "/" : ""), module_.local("texts-below", {atom(".")}));
  const std::string at = node.kind() == NodeKind::Attribute ? "@" : "";
  Expr nodes = isInPieces ? module_.local("texts", {atom(".")}) : nameTest(node.step->test, "./" + at);
  if (node.step->position)
    nodes = nth(std::move(nodes), node.step->position);
  return chain(descends ? chain(nameTest(node.step->test, slash + at), atom("/../")) : atom(slash),
               std::move(nodes));
}

/// Not as a predicate, which eXist-db counts across parents, and BaseX 12 may drop before another.
Expr PathWriter::nth(Expr nodes, std::optional<uint64_t> position) {
  return position ? call("subsequence", {std::move(nodes), numberOf(*position), atom("1")})
                  : module_.local("last", {std::move(nodes)});
}

/// What the step finds from the context node; on `//`, among its children.
Expr PathWriter::selected(const PatternNode &node, const std::string &reach) {
  const ir::Step &own = *node.step;
  llvm::ArrayRef<ir::Selection> selections = own.selections;
  Expr nodes;
  if (leadsSideways(own.axis)) {
    nodes = sideways(node, reach);
    selections = selections.drop_front(selections.empty() ? 0 : 1);
  } else {
    nodes = onAxis(own);
  }
  if (own.position)
    nodes = nth(std::move(nodes), own.position);
  for (const ir::Selection &selection : selections) {
    auto tests = [&] { return conditionsOf(selection, node); };
    nodes = filter(std::move(nodes),
                   remembered(node, &selection, llvm::all_of(selection.conditions, isCheap), tests));
    nodes = nth(std::move(nodes), selection.position);
  }
  return nodes;
}

Expr PathWriter::onAxis(const ir::Step &own) {
  const Expr here = atom(".");
  switch (own.axis) {
  case Axis::Self:
    return filter(call("head", {here}), passes(own.test));
  case Axis::Child:
  case Axis::Descendant:
    return children(here, own.test);
  case Axis::DescendantInOrder:
    return descendants(here, own.test);
  case Axis::DescendantOrSelf:
    return sequence({filter(call("head", {here}), passes(own.test)), descendants(here, own.test)});
  case Axis::Parent:
    return filter(module_.local("parent", {here}), passes(own.test));
  case Axis::Ancestor:
    return filter(module_.local("ancestors", {here}), passes(own.test));
  case Axis::AncestorOrSelf:
    return filter(sequence({here, module_.local("ancestors", {here})}), passes(own.test));
  case Axis::FollowingSibling:
  case Axis::PrecedingSibling:
  case Axis::Following:
  case Axis::Preceding:
    break;
  }
  llvm_unreachable("the axis leads sideways");
}

/// With the first selection or, if there is none, with all predicates. A processor would walk the axis anew
/// from each node, so the nodes that qualify are listed once, and searched by bisection.
Expr PathWriter::sideways(const PatternNode &node, const std::string &reach) {
  const ir::Step &own = *node.step;
  const ir::Selection *first = own.selections.empty() ? nullptr : &own.selections.front();
  // Here the walk ends at once. BaseX 9.7 would find siblings of an attribute.
  if (own.axis == Axis::FollowingSibling && node.parent && node.parent->kind() == NodeKind::Element &&
      first && first->position && first->conditions.empty() && own.test.kind == NodeKind::Element &&
      own.test.alternatives.empty() && nameComparisons(own.test).empty() &&
      !module_.mustAvoid(Departure::CountsAcrossParents))
    return filter(atom("following-sibling::*"), {numberOf(*first->position)});

  auto indexOf = [&](Expr candidates) {
    return module_.local(
        isAmongSiblings(own.axis) ? "index-by-parent" : "index",
        {filter(std::move(candidates),
                first ? conditionsOf(*first, node) : predicates(node, countedBelow_.lookup(&own)))});
  };
  const Expr index =
      isAmongSiblings(own.axis) && hasFewMatches(node.parent)
          ? indexOf(infix("!", {module_.local("parent", {atom(".")}), children(atom("."), own.test)}))
          : table(&own.axis, nameHint(node) + "-index",
                  [&] { return indexOf(descendants(document_, own.test)); });
  const Expr wanted = !first ? atom(reach) : first->position ? numberOf(*first->position) : literal("last");
  Expr nodes = module_.local(std::string(ir::spellingOf(own.axis)), {atom("."), index, wanted});
  return first && first->position > 1U ? nth(std::move(nodes), first->position) : nodes;
}

std::vector<Expr> PathWriter::conditionsOf(const ir::Selection &selection, const PatternNode &node) {
  // They are tested on more nodes than the step finds, so their paths do not hang from it.
  std::vector<Expr> tests;
  tests.reserve(selection.conditions.size());
  for (const ir::Condition &condition : selection.conditions)
    tests.push_back(holds(condition, node.kind(), nullptr, true));
  return tests;
}

bool PathWriter::hasFewMatches(const PatternNode *node) const {
  return node && (node == fewStarts_ || (isNarrow(*node->step) && hasFewMatches(node->parent)));
}

/// All nodes of the document that a step which converges may find.
Expr PathWriter::candidatesFor(const PatternNode &node) {
  const ir::Step &own = *node.step;
  if (node.kind() == NodeKind::Element || leadsSideways(own.axis))
    return descendants(document_, own.test);
  return filter(module_.local(own.axis == Axis::AncestorOrSelf ? "nodes-of" : "parents", {document_}),
                passes(own.test));
}

/// The tests or, where many nodes would lead to one and have it tested again, a look-up of their outcome.
std::vector<Expr> PathWriter::remembered(const PatternNode &node, const void *key, bool areCheap,
                                         llvm::function_ref<std::vector<Expr>()> tests) {
  if (!converges(node.step->axis) || hasFewMatches(node.parent) || areCheap)
    return tests();
  const Expr set = table(key, nameHint(node) + "-set",
                         [&] { return module_.local("node-set", {filter(candidatesFor(node), tests())}); });
  return {call("map:contains", {set, module_.identityOf(atom("."))})};
}

std::vector<Expr> PathWriter::predicatesAfterStep(const PatternNode &node, const PatternNode *except) {
  if (indexesPredicates(*node.step))
    return {};
  const bool areCheap =
      node.step->bindings.empty() && llvm::all_of(node.step->conditions, isCheap) &&
      llvm::all_of(node.children, [&](const PatternNode *child) {
        return child == except || (child->kind() == NodeKind::Attribute && child->step->axis == Axis::Child &&
                                   !needsTables(*child));
      });
  return remembered(node, &node.step->conditions, areCheap, [&] { return predicates(node, except); });
}

Expr PathWriter::up(std::optional<Expr> from, const PatternNode &node, const PatternNode &ancestor) {
  for (const PatternNode *at = &node; at != &ancestor; at = at->parent) {
    const std::string axis =
        std::string(from ? "/" : "") + (at->step->axis == Axis::Child ? "parent::" : "ancestor::");
    const PatternNode &above = *at->parent;
    // Only a start can be a document.
    Expr test = above.kind() == NodeKind::Attribute ? atom(axis + "attribute()")
                : above.kind() == NodeKind::Any && above.parent
                    ? filter(atom(axis + "*"), passes(above.step->test))
                    : nameTest(above.step->test, axis);
    from = from ? chain(std::move(*from), std::move(test)) : std::move(test);
  }
  return from ? std::move(*from) : atom(".");
}

std::vector<Expr> PathWriter::stepPredicates(const PatternNode &node) {
  const ir::NodeTest &test = node.step->test;
  if (node.step->hasPosition())
    return {infix("is", {atom("."), step(node, "../")})};
  if (node.kind() == NodeKind::Any && node.parent) {
    std::vector<Expr> tests = passes(test);
    tests.push_back(atom("not(. instance of attribute() or . instance of document-node())"));
    return tests;
  }
  if (!test.alternatives.empty())
    return passes(test);
  if (!test.localName && !test.namespaceUri)
    return {};
  if (module_.mustAvoid(Departure::MisreadsSelfTests))
    return nameComparisons(test);
  if (node.kind() == NodeKind::Attribute)
    return {infix("intersect", {atom("."), step(node, "../")})};
  return {nameTest(test, "self::")};
}

} // namespace xrqc::backends::xquery

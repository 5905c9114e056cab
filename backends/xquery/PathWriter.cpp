#include "backends/xquery/PathWriter.h"

#include "backends/xquery/Dereference.h"
#include "backends/xquery/ValueTests.h"
#include "ir/XmlText.h"

namespace xrqc::backends::xquery {
namespace {

using ir::BindingKind;
using ir::NodeKind;

/// What stands before the node's test on the way down from its parent.
const char *slashOf(const PatternNode &node) {
  switch (node.step->axis) {
  case ir::Axis::Self:
  case ir::Axis::Child:
    return "/";
  case ir::Axis::Descendant:
    return "//";
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
  case ir::Axis::AncestorOrSelf:
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    refuseConstruct(ir::spellingOf(node.step->axis));
  }
  llvm_unreachable("no such axis");
}

/// The axis from the node back to its parent.
const char *reverseAxisOf(const PatternNode &node) {
  switch (node.step->axis) {
  case ir::Axis::Self:
    return "self::";
  case ir::Axis::Child:
    return "parent::";
  case ir::Axis::Descendant:
    return "ancestor::";
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
  case ir::Axis::AncestorOrSelf:
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    refuseConstruct(ir::spellingOf(node.step->axis));
  }
  llvm_unreachable("no such axis");
}

/// Engines count in 32 bits, and no node has that many siblings.
Expr positionOf(const ir::Step &step) {
  return atom(std::to_string(std::min<uint64_t>(*step.position, std::numeric_limits<int32_t>::max() - 1)));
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

/// Writes `a[. = "x"]` as `a = "x"`.
Expr withLastPredicates(Expr path, std::vector<Expr> predicates) {
  if (predicates.size() != 1 || predicates[0].kind != Expr::Kind::Infix || predicates[0].text != "=" ||
      predicates[0].operands[0].text != ".")
    return filter(std::move(path), std::move(predicates));
  return infix("=", {std::move(path), std::move(predicates[0].operands[1])});
}

} // namespace

Expr PathWriter::nameTest(const ir::NodeTest &test, const std::string &axis) {
  switch (test.kind) {
  case NodeKind::Any:
    return atom(axis + "node()");
  case NodeKind::Document:
    return atom(axis + "document-node()");
  case NodeKind::Text:
    return atom(axis + "text()");
  case NodeKind::Element:
  case NodeKind::Attribute:
    break;
  }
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

Expr PathWriter::step(const PatternNode &node, const std::string &slash) {
  if (node.step->axis == ir::Axis::Self)
    return atom(slash + ".");
  if (node.kind() == NodeKind::Attribute && slash.ends_with("//") &&
      module_.mustAvoid(Departure::MisreadsAttributesBelow) &&
      (!node.parent || node.parent->kind() != NodeKind::Document))
    return chain(atom(slash == "//" ? "/" : ""), infix("|", {step(node, ""), step(node, "descendant::*/")}));
  if ((node.step->position && module_.mustAvoid(Departure::CountsAcrossParents)) ||
      (node.kind() == NodeKind::Text && module_.mustAvoid(Departure::SplitsTexts)))
    return stepFromEachParent(node, slash);
  Expr test = nameTest(node.step->test, slash + (node.kind() == NodeKind::Attribute ? "@" : ""));
  return node.step->position ? filter(std::move(test), {positionOf(*node.step)}) : test;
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
    nodes = call("subsequence", {std::move(nodes), positionOf(*node.step), atom("1")});
  return chain(descends ? chain(nameTest(node.step->test, slash + at), atom("/../")) : atom(slash),
               std::move(nodes));
}

Expr PathWriter::asTest(Expr path) const {
  return module_.mustAvoid(Departure::MisreadsPathPredicates) ? call("boolean", {std::move(path)}) : path;
}

Expr PathWriter::firstStep(const PatternNode &node) {
  return step(node, slashOf(node) == std::string_view("//") ? ".//" : "");
}

/// Tests that the path from `first` to `last` has a match. `forks` says whether other paths leave its start.
Expr PathWriter::exists(const PatternNode &first, const PatternNode &last, bool forks) {
  std::vector<const PatternNode *> way = {&last};
  while (way.back() != &first)
    way.push_back(way.back()->parent);
  Expr path = firstStep(first);
  for (; way.size() > 1; way.pop_back()) {
    const PatternNode &next = **(way.end() - 2);
    path = chain(filter(std::move(path), predicates(*way.back(), &next)), step(next, slashOf(next)));
  }
  Expr test = withLastPredicates(std::move(path), predicates(last));
  const bool isOneStep = test.kind == Expr::Kind::Atom && first.step->axis == ir::Axis::Child;
  const bool isPlain =
      !forks || isOneStep || test.kind == Expr::Kind::Infix || first.kind() == NodeKind::Attribute;
  if (!isPlain && module_.mustAvoid(Departure::MergesBranches))
    return call("head", {std::move(test)});
  // Every processor compares an element's own attribute rightly.
  const bool comparesAttribute = test.kind == Expr::Kind::Infix && test.operands[0].text.starts_with('@');
  return comparesAttribute ? test : asTest(std::move(test));
}

Expr PathWriter::holds(const ir::Condition &condition, const PatternNode &node, bool forks) {
  using Kind = ir::Condition::Kind;
  std::vector<Expr> operands;
  operands.reserve(condition.operands.size());
  for (const ir::Condition &operand : condition.operands)
    operands.push_back(holds(operand, node, forks));
  switch (condition.kind) {
  case Kind::Value:
    return testValue(module_, condition.value, node.kind());
  case Kind::Path: {
    if (condition.path.empty())
      return call("true", {});
    const PatternNode &first = forest_.add(condition.path);
    return exists(first, lastOf(first), forks);
  }
  case Kind::Not:
    return call("not", std::move(operands));
  case Kind::And:
    return infix("and", std::move(operands));
  case Kind::Or:
    return infix("or", std::move(operands));
  case Kind::Count:
    refuseConstruct("count");
  }
  llvm_unreachable("no such kind of condition");
}

Expr PathWriter::hasConstant(const PatternNode &node, BindingKind kind, const std::string &constant) {
  if (!isXmlText(constant))
    return call("false", {});
  if (kind == BindingKind::Val)
    return infix("=", {module_.valueOf(atom("."), node.kind()), literal(constant)});
  if (kind != BindingKind::Uri) {
    const Expr documentUri =
        kind == BindingKind::Ref ? module_.local("document-uri", {call("root", {atom(".")})}) : Expr();
    return infix("=", {valueOf(kind, node, atom("."), documentUri), literal(constant)});
  }
  const auto [nodes, isNew] = constantNodes_.try_emplace(constant);
  if (isNew) {
    Dereferenced found = dereference(module_, {constant}, NodeKind::Any, "named", "named");
    nodes->second =
        module_.declare("named-nodes", flwor(std::move(found.clauses), atom(found.targets + "?node")));
  }
  return asTest(infix("intersect", {atom("."), nodes->second}));
}

bool PathWriter::selectsByKeys(BindingKind kind, ir::VarId variable) const {
  return keys_.has(variable) && (kind == BindingKind::Val || kind == BindingKind::Norm);
}

std::vector<Expr> PathWriter::predicates(const PatternNode &node, const PatternNode *except) {
  std::vector<Expr> all;
  for (const auto &[kind, variable] : node.bindings)
    if (selectsByKeys(kind, variable))
      all.push_back(kind == BindingKind::Val ? keys_.selectNode(variable, node.kind())
                                             : keys_.select(variable, valueOf(kind, node, atom("."), {})));
  for (const ir::Binding &binding : node.step->bindings) {
    if (const auto *constant = std::get_if<std::string>(&binding.target)) {
      if (!starts_.contains(&binding))
        all.push_back(hasConstant(node, binding.kind, *constant));
    } else if (binding.kind == BindingKind::Ref && !forest_.isNeeded(std::get<ir::VarId>(binding.target))) {
      // A value without a token has no solution.
      all.push_back(valueOf(BindingKind::Norm, node, atom("."), {}));
    }
  }
  for (const ir::Condition *test : node.tests)
    all.push_back(holds(*test, node, !node.children.empty()));
  for (const PatternNode *child : node.children)
    if (child != except && !child->isLive())
      all.push_back(exists(*child, lastOf(*child), node.children.size() > 1));
  return all;
}

std::vector<Expr> PathWriter::keyPredicates(const PatternNode &node) {
  auto isKeyed = [&](const PatternNode &candidate) {
    return llvm::any_of(candidate.bindings,
                        [&](auto binding) { return selectsByKeys(binding.first, binding.second); });
  };
  std::vector<Expr> all;
  for (const PatternNode *child : node.children)
    if (const PatternNode *keyed = findNode(*child, isKeyed))
      all.push_back(exists(*child, *keyed, true));
  return all;
}

Expr PathWriter::down(Expr from, const PatternNode &ancestor, const PatternNode &node) {
  if (&node == &ancestor)
    return from;
  Expr above = down(std::move(from), ancestor, *node.parent);
  return filter(chain(std::move(above), step(node, slashOf(node))), predicates(node));
}

Expr PathWriter::up(std::optional<Expr> from, const PatternNode &node, const PatternNode &ancestor) {
  for (const PatternNode *at = &node; at != &ancestor; at = at->parent) {
    const std::string axis = std::string(from ? "/" : "") + reverseAxisOf(*at);
    Expr test = at->parent->kind() == NodeKind::Attribute ? atom(axis + "attribute()")
                                                          : nameTest(at->parent->step->test, axis);
    from = from ? chain(std::move(*from), std::move(test)) : std::move(test);
  }
  return from ? std::move(*from) : atom(".");
}

std::vector<Expr> PathWriter::stepPredicates(const PatternNode &node) {
  const ir::NodeTest &test = node.step->test;
  if (!node.step->position && !test.localName && !test.namespaceUri)
    return {};
  if (node.step->position)
    return {infix("is", {atom("."), step(node, "../")})};
  if (module_.mustAvoid(Departure::MisreadsSelfTests)) {
    std::vector<Expr> names;
    if (test.localName)
      names.push_back(equalsText("local-name", *test.localName));
    if (test.namespaceUri)
      names.push_back(equalsText("namespace-uri", *test.namespaceUri));
    return names;
  }
  if (node.kind() == NodeKind::Attribute)
    return {infix("intersect", {atom("."), step(node, "../")})};
  return {nameTest(test, "self::")};
}

Expr PathWriter::valueOf(BindingKind kind, const PatternNode &site, const Expr &node,
                         const Expr &documentUri) {
  switch (kind) {
  case BindingKind::Val:
    return module_.stringOf(node, site.kind());
  case BindingKind::Norm:
    return call("normalize-space", {module_.valueOf(node, site.kind())});
  case BindingKind::Name:
    return call("local-name", {node});
  case BindingKind::Cont:
    return module_.local("content", {node});
  case BindingKind::Ref:
    return module_.local("references", {node, documentUri});
  case BindingKind::Identity:
    return call("string", {module_.identityOf(node)});
  case BindingKind::Idref:
  case BindingKind::Href:
  case BindingKind::Order:
    refuseConstruct(ir::spellingOf(kind));
  case BindingKind::Uri:
    break;
  }
  llvm_unreachable("a URI needs the positions of its node");
}

} // namespace xrqc::backends::xquery

#include "backends/xquery/PathWriter.h"

#include "backends/xquery/Dereference.h"
#include "backends/xquery/ValueTests.h"
#include "ir/XmlText.h"

namespace xrqc::backends::xquery {
namespace {

using ir::BindingKind;
using ir::NodeKind;

const char *slashOf(const PatternNode &node) {
  return node.step->axis == ir::Axis::Descendant ? "//" : "/";
}

const PatternNode &lastOf(const PatternNode &node) {
  return node.children.empty() ? node : lastOf(*node.children.back());
}

/// A declaration would collapse the white space of such a namespace, or refuse it.
bool isDeclarable(const std::string &namespaceUri) {
  return llvm::none_of(namespaceUri, ir::isXmlSpace) && isXmlText(namespaceUri) &&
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
  if (test.kind != NodeKind::Element && test.kind != NodeKind::Attribute)
    return atom(axis + (test.kind == NodeKind::Text       ? "text()"
                        : test.kind == NodeKind::Document ? "document-node()"
                                                          : "node()"));
  const std::string local = test.localName.value_or("*");
  Expr inAnyNamespace = atom(axis + (test.localName ? "*:" : "") + local);
  if (!test.namespaceUri)
    return inAnyNamespace;
  if (test.namespaceUri->empty())
    return atom(axis + (test.kind == NodeKind::Attribute && test.localName ? "" : "Q{}") + local);
  if (isDeclarable(*test.namespaceUri))
    return atom(axis + module_.prefixFor(*test.namespaceUri, test.prefix) + ":" + local);
  return filter(inAnyNamespace, {isXmlText(*test.namespaceUri)
                                     ? infix("=", {call("namespace-uri", {}), literal(*test.namespaceUri)})
                                     : call("false", {})});
}

Expr PathWriter::step(const PatternNode &node, const std::string &slash) {
  if (node.step->axis == ir::Axis::Self)
    return atom(slash + ".");
  if (node.kind() == NodeKind::Attribute && slash.ends_with("//") &&
      !module_.dialect().findsOwnAttributes() && (!node.parent || node.parent->kind() != NodeKind::Document))
    return chain(atom(slash == "//" ? "/" : ""), infix("|", {step(node, ""), step(node, "descendant::*/")}));
  Expr test = nameTest(node.step->test, slash + (node.kind() == NodeKind::Attribute ? "@" : ""));
  if (!node.step->position)
    return test;
  // Engines count in 32 bits, and no node has that many siblings.
  const uint64_t position = std::min<uint64_t>(*node.step->position, std::numeric_limits<int32_t>::max());
  return filter(std::move(test), {atom(std::to_string(position))});
}

Expr PathWriter::firstStep(const PatternNode &node) {
  return step(node, node.step->axis == ir::Axis::Descendant ? ".//" : "");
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
  return isPlain ? test : module_.dialect().branchTest(std::move(test));
}

Expr PathWriter::holds(const ir::Condition &condition, bool forks) {
  using Kind = ir::Condition::Kind;
  if (condition.kind == Kind::Value)
    return testValue(module_, condition.value);
  if (condition.kind == Kind::Path) {
    if (condition.path.empty())
      return call("true", {});
    const PatternNode &first = forest_.add(condition.path);
    return exists(first, lastOf(first), forks);
  }
  std::vector<Expr> operands;
  operands.reserve(condition.operands.size());
  for (const ir::Condition &operand : condition.operands)
    operands.push_back(holds(operand, forks));
  if (condition.kind == Kind::Not)
    return call("not", std::move(operands));
  return infix(condition.kind == Kind::And ? "and" : "or", std::move(operands));
}

Expr PathWriter::hasConstant(BindingKind kind, const std::string &constant) {
  if (!isXmlText(constant))
    return call("false", {});
  if (kind == BindingKind::Val)
    return infix("=", {atom("."), literal(constant)});
  if (kind != BindingKind::Uri) {
    const Expr documentUri =
        kind == BindingKind::Ref ? module_.local("document-uri", {call("root", {})}) : Expr();
    return infix("=", {valueOf(kind, atom("."), documentUri), literal(constant)});
  }
  const auto [nodes, isNew] = constantNodes_.try_emplace(constant);
  if (isNew) {
    Dereferenced found = dereference(module_, {constant}, NodeKind::Any, "constant");
    nodes->second = module_.declare("constant", flwor(std::move(found.clauses), atom(found.pairs + "?1")));
  }
  return infix("intersect", {atom("."), nodes->second});
}

bool PathWriter::selectsByKeys(BindingKind kind, ir::VarId variable) const {
  return keys_.has(variable) && (kind == BindingKind::Val || kind == BindingKind::Norm);
}

std::vector<Expr> PathWriter::predicates(const PatternNode &node, const PatternNode *except) {
  std::vector<Expr> all;
  for (const auto &[kind, variable] : node.bindings)
    if (selectsByKeys(kind, variable))
      all.push_back(kind == BindingKind::Val ? keys_.selectNode(variable)
                                             : keys_.select(variable, call("normalize-space", {})));
  for (const ir::Binding &binding : node.step->bindings) {
    if (const auto *constant = std::get_if<std::string>(&binding.target)) {
      if (!starts_.contains(&binding))
        all.push_back(hasConstant(binding.kind, *constant));
    } else if (binding.kind == BindingKind::Ref && !forest_.isNeeded(std::get<ir::VarId>(binding.target))) {
      // A value without a token has no solution.
      all.push_back(call("normalize-space", {}));
    }
  }
  for (const ir::Condition *test : node.tests)
    all.push_back(holds(*test, !node.children.empty()));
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
    const std::string axis =
        std::string(from ? "/" : "") + (at->step->axis == ir::Axis::Descendant ? "ancestor::" : "parent::");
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
  if (node.kind() == NodeKind::Attribute)
    return {infix("intersect", {atom("."), step(node, "../")})};
  return {nameTest(test, "self::")};
}

Expr PathWriter::valueOf(BindingKind kind, const Expr &node, const Expr &documentUri) {
  switch (kind) {
  case BindingKind::Val:
    return call("string", {node});
  case BindingKind::Norm:
    return call("normalize-space", {node});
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
    return call("error", {});
  case BindingKind::Uri:
    break;
  }
  llvm_unreachable("a URI needs the positions of its node");
}

} // namespace xrqc::backends::xquery

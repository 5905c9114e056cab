#include "backends/xquery/PathWriter.h"

#include "backends/xquery/Dereference.h"
#include "backends/xquery/ValueTests.h"

#include <cmath>

namespace xrqc::backends::xquery {
namespace {

using ir::BindingKind;
using ir::NodeKind;

/// What stands before the node's step on the way from its parent.
const char *slashOf(const PatternNode &node) {
  return node.step->axis == ir::Axis::Descendant ? "//" : "/";
}

/// The same at the start of a condition.
const char *leadOf(const PatternNode &node) {
  return node.step->axis == ir::Axis::Descendant ? ".//" : "";
}

/// Writes `a[. = "x"]` as `a = "x"`.
Expr withLastPredicates(Expr path, std::vector<Expr> predicates) {
  if (predicates.size() != 1 || predicates[0].kind != Expr::Kind::Infix || predicates[0].text != "=" ||
      predicates[0].operands[0].text != ".")
    return filter(std::move(path), std::move(predicates));
  return infix("=", {std::move(path), std::move(predicates[0].operands[1])});
}

} // namespace

void PathWriter::enter(Expr document, const PatternNode *fewStarts) {
  document_ = std::move(document);
  fewStarts_ = fewStarts;
  tables_.clear();
}

Expr PathWriter::table(const void *key, const std::string &hint, llvm::function_ref<Expr()> value) {
  if (!tables_.count(key)) {
    Expr content = value();
    addTable(letClause(tables_[key] = module_.newName(hint), std::move(content)));
  }
  return atom(tables_[key]);
}

Expr PathWriter::asTest(Expr path) const {
  return module_.mustAvoid(Departure::MisreadsPathPredicates) ? call("boolean", {std::move(path)}) : path;
}

/// Tests that the path from `first` to `last` has a match. `forks` says whether other paths leave its start.
Expr PathWriter::exists(const PatternNode &first, const PatternNode &last, bool forks) {
  std::vector<const PatternNode *> way = {&last};
  while (way.back() != &first)
    way.push_back(way.back()->parent);
  // What lies beyond a step that converges is asked of its nodes, once for each.
  const auto turn = llvm::find_if(llvm::reverse(way), [](auto *node) { return converges(node->step->axis); });
  if (turn != way.rend())
    way.erase(way.begin(), std::prev(turn.base()));
  Expr path = step(first, leadOf(first), "1");
  for (; way.size() > 1; way.pop_back()) {
    const PatternNode &next = **(way.end() - 2);
    path = chain(filter(std::move(path), predicates(*way.back(), &next)), step(next, slashOf(next), "1"));
  }
  Expr test = withLastPredicates(std::move(path), predicatesAfterStep(*way.front()));
  const bool isOneStep = test.kind == Expr::Kind::Atom && first.step->axis == ir::Axis::Child;
  const bool isPlain =
      !forks || isOneStep || test.kind == Expr::Kind::Infix || first.kind() == NodeKind::Attribute;
  if (!isPlain && module_.mustAvoid(Departure::MergesBranches))
    return call("head", {std::move(test)});
  // Every processor compares an element's own attribute rightly.
  const bool comparesAttribute = test.kind == Expr::Kind::Infix && test.operands[0].text.starts_with('@');
  return comparesAttribute ? test : asTest(std::move(test));
}

Expr PathWriter::count(const ir::Condition &condition, const PatternNode *from) {
  const double number = std::get<double>(condition.value.operand);
  if (condition.path.empty())
    return compareNumber(atom("1"), condition.value);
  // One node more than the number decides any comparison.
  const std::string reach = condition.path.size() == 1 && std::abs(number) < 1e9
                                ? std::to_string(static_cast<uint64_t>(std::abs(number)) + 1)
                                : quote("all");
  const PatternNode &first = forest_.add(condition.path, from);
  const size_t length = condition.path.size();
  const bool leadsToOne = first.step->axis == ir::Axis::Parent || first.step->hasPosition();
  if (length == 1 || !converges(first.step->axis) || !leadsToOne || hasFewMatches(from))
    return compareNumber(countAlong(first, length, reach), condition.value);
  // Many nodes lead to the same one, from which the rest of the path is counted once.
  const PatternNode *second = first.children.back();
  const Expr identity = module_.identityOf(atom("."));
  const Expr counts = table(&condition, nameHint(first) + "-counts", [&] {
    const Expr entry = call("map:entry", {identity, countAlong(*second, length - 1, quote("all"))});
    return call("map:merge", {infix("!", {filter(candidatesFor(first), predicates(first, second)), entry})});
  });
  return compareNumber(call("sum", {infix("!", {step(first, ""), call(counts.text, {identity})})}),
                       condition.value);
}

/// The number of distinct nodes at the end of a path of so many steps.
Expr PathWriter::countAlong(const PatternNode &first, size_t length, const std::string &reach) {
  std::optional<Expr> path;
  for (const PatternNode *node = &first; node; --length) {
    const PatternNode *next = countedBelow_[node->step] = length > 1 ? node->children.back() : nullptr;
    path = path ? chain(std::move(*path), step(*node, slashOf(*node))) : step(*node, leadOf(*node), reach);
    path = filter(std::move(*path), predicatesAfterStep(*node, next));
    node = next;
  }
  if (module_.mustAvoid(Departure::MisreadsPathPredicates))
    path = module_.local("each-once", {std::move(*path)});
  return call("count", {std::move(*path)});
}

Expr PathWriter::holds(const ir::Condition &condition, NodeKind kind, const PatternNode *from, bool forks) {
  using Kind = ir::Condition::Kind;
  std::vector<Expr> operands;
  operands.reserve(condition.operands.size());
  for (const ir::Condition &operand : condition.operands)
    operands.push_back(holds(operand, kind, from, forks));
  switch (condition.kind) {
  case Kind::Value:
    return testValue(module_, condition.value, kind);
  case Kind::Path: {
    if (condition.path.empty())
      return call("true", {});
    const PatternNode &first = forest_.add(condition.path, from);
    return exists(first, lastOf(first), forks);
  }
  case Kind::Not:
    return call("not", std::move(operands));
  case Kind::And:
    return infix("and", std::move(operands));
  case Kind::Or:
    return infix("or", std::move(operands));
  case Kind::Count:
    return count(condition, from);
  }
  llvm_unreachable("no such kind of condition");
}

Expr PathWriter::hasConstant(const PatternNode &node, const ir::Binding &binding) {
  const auto &constant = std::get<std::string>(binding.target);
  if (!isXmlText(constant))
    return call("false", {});
  if (binding.kind == BindingKind::Val)
    return infix("=", {textOf(binding, node, atom(".")), literal(constant)});
  if (binding.kind != BindingKind::Uri) {
    const Expr documentUri =
        ir::bindsTokens(binding.kind) ? module_.local("document-uri", {call("root", {atom(".")})}) : Expr();
    return infix("=", {valueOf(binding, node, atom("."), documentUri), literal(constant)});
  }
  const auto [nodes, isNew] = constantNodes_.try_emplace(constant);
  if (isNew) {
    Dereferenced found = dereference(module_, {constant}, NodeKind::Any, "named", "named");
    nodes->second = module_.declare(
        "named-nodes", flwor(std::move(found.clauses), module_.local("nodes", {atom(found.targets)})));
  }
  return asTest(infix("intersect", {atom("."), nodes->second}));
}

bool PathWriter::selectsByKeys(const VariableBinding &bound) const {
  return keys_.has(bound.variable) && (bound.kind == BindingKind::Val || bound.kind == BindingKind::Norm);
}

std::vector<Expr> PathWriter::predicates(const PatternNode &node, const PatternNode *except) {
  std::vector<Expr> all;
  for (const VariableBinding &bound : node.bindings)
    if (selectsByKeys(bound))
      all.push_back(bound.kind == BindingKind::Val && bound.binding->without.empty()
                        ? keys_.selectNode(bound.variable, node.kind())
                        : keys_.select(bound.variable, valueOf(*bound.binding, node, atom("."), {})));
  for (const ir::Binding &binding : node.step->bindings) {
    if (std::holds_alternative<std::string>(binding.target)) {
      if (!starts_.contains(&binding))
        all.push_back(hasConstant(node, binding));
    } else if (ir::bindsTokens(binding.kind) && !forest_.isNeeded(std::get<ir::VarId>(binding.target))) {
      // A value without a token has no solution.
      all.push_back(call("normalize-space", {module_.valueOf(atom("."), node.kind())}));
    }
  }
  for (const ir::Condition *test : node.tests)
    all.push_back(holds(*test, node.kind(), &node, !node.children.empty()));
  for (const PatternNode *child : node.children)
    if (child != except && !child->isLive())
      all.push_back(exists(*child, lastOf(*child), node.children.size() > 1));
  return all;
}

std::vector<Expr> PathWriter::keyPredicates(const PatternNode &node) {
  auto isKeyed = [&](const PatternNode &candidate) {
    return llvm::any_of(candidate.bindings,
                        [&](const VariableBinding &bound) { return selectsByKeys(bound); });
  };
  std::vector<Expr> all;
  for (const PatternNode *child : node.children)
    if (const PatternNode *keyed = findNode(*child, isKeyed); keyed && !needsTables(*child))
      all.push_back(exists(*child, *keyed, true));
  return all;
}

Expr PathWriter::down(Expr from, const PatternNode &ancestor, const PatternNode &node) {
  if (&node == &ancestor)
    return from;
  return filter(along(down(std::move(from), ancestor, *node.parent), node), predicatesAfterStep(node));
}

Expr PathWriter::along(Expr from, const PatternNode &node) {
  return chain(std::move(from), step(node, slashOf(node)));
}

/// What stands for the string value, where it would be atomized.
Expr PathWriter::textOf(const ir::Binding &binding, const PatternNode &site, const Expr &node) {
  if (binding.without.empty())
    return module_.valueOf(node, site.kind());
  std::vector<Expr> leftOut;
  leftOut.reserve(binding.without.size());
  for (const ir::NodeTest &test : binding.without)
    leftOut.push_back(chain(node, test.kind == NodeKind::Element ? nameTest(test, "/descendant::")
                                                                 : atom("/descendant::text()")));
  return module_.local("without", {node, sequence(std::move(leftOut))});
}

Expr PathWriter::valueOf(const ir::Binding &binding, const PatternNode &site, const Expr &node,
                         const Expr &documentUri) {
  const Target &target = module_.target();
  auto tableOf = [&](const void *key, const std::string &helper) {
    return table(key, helper, [&] { return module_.local(helper, {document_}); });
  };
  switch (binding.kind) {
  case BindingKind::Val:
    return binding.without.empty() ? module_.stringOf(node, site.kind()) : textOf(binding, site, node);
  case BindingKind::Norm:
    return call("normalize-space", {textOf(binding, site, node)});
  case BindingKind::Name:
    return call("local-name", {node});
  case BindingKind::Cont:
    return module_.local("content", {node});
  case BindingKind::Ref:
    return module_.local("references", {node, documentUri});
  case BindingKind::Idref:
    return module_.local("idrefs", {node, documentUri});
  case BindingKind::Href:
    return module_.local(
        "hrefs",
        {node, documentUri, tableOf(&target, "prefix-definitions"),
         target.dropsExtension ? literal(target.keepsFileUris ? "file:" : target.base) : sequence({})});
  case BindingKind::Order:
    return module_.local(
        "place", {node, documentUri,
                  module_.dialect().hasOrderedIdentities() ? sequence({}) : tableOf(&document_, "ranks")});
  case BindingKind::Identity:
    return call("string", {module_.identityOf(node)});
  case BindingKind::Uri:
    break;
  }
  llvm_unreachable("a URI needs the positions of its node");
}

} // namespace xrqc::backends::xquery

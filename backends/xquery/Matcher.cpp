#include "backends/xquery/Matcher.h"

#include "backends/xquery/Dereference.h"

namespace xrqc::backends::xquery {
namespace {

using ir::BindingKind;
using ir::NodeKind;

bool binds(const PatternNode &node, BindingKind kind) {
  return llvm::any_of(node.bindings, [&](const VariableBinding &bound) { return bound.kind == kind; });
}

bool bindsTokens(const PatternNode &node) {
  return llvm::any_of(node.bindings,
                      [](const VariableBinding &bound) { return ir::bindsTokens(bound.kind); });
}

bool needsDocumentUri(const PatternNode &node) {
  return binds(node, BindingKind::Uri) || binds(node, BindingKind::Order) || bindsTokens(node);
}

/// Whether the way from the start to the node can be walked backwards.
bool isBelowStart(const PatternNode &node) {
  return !node.parent || ((node.step->axis == ir::Axis::Child || node.step->axis == ir::Axis::Descendant) &&
                          isBelowStart(*node.parent));
}

const ir::Binding *constantUriOf(const PatternNode &node) {
  const auto found = llvm::find_if(node.step->bindings, [](const ir::Binding &binding) {
    return binding.kind == BindingKind::Uri && std::holds_alternative<std::string>(binding.target);
  });
  return found == node.step->bindings.end() ? nullptr : &*found;
}

bool testsEquality(const PatternNode &node) {
  return llvm::any_of(node.tests,
                      [](const ir::Condition *test) {
                        return test->kind == ir::Condition::Kind::Value && !test->value.normalized &&
                               test->value.comparison == ir::Comparison::Equal &&
                               std::holds_alternative<std::string>(test->value.operand);
                      }) ||
         llvm::any_of(node.step->bindings, [](const ir::Binding &binding) {
           return binding.kind == BindingKind::Val && std::holds_alternative<std::string>(binding.target);
         });
}

/// The first node on the way down that needs a variable: it binds one, or the way forks or turns there.
const PatternNode &endOfPath(const PatternNode &node) {
  const std::vector<const PatternNode *> live = node.liveChildren();
  return node.bindings.empty() && live.size() == 1 && !converges(live[0]->step->axis) ? endOfPath(*live[0])
                                                                                      : node;
}

/// Whether there is more to the node than its name test and one way down.
bool hasOwnDemands(const PatternNode &node) {
  return node.children.size() > 1 || !node.tests.empty() || !node.step->bindings.empty() ||
         node.step->hasPosition();
}

/// The nearest ancestor with demands of its own, and its child on the way there; else the start.
std::pair<const PatternNode *, const PatternNode *> nextAbove(const PatternNode &node) {
  const PatternNode *child = &node;
  while (child->parent->parent && !hasOwnDemands(*child->parent))
    child = child->parent;
  return {child->parent, child};
}

bool isSingleAttribute(const PatternNode &node) {
  return node.kind() == NodeKind::Attribute && node.step->axis == ir::Axis::Child &&
         node.step->test.localName && !bindsTokens(node);
}

Expr startNodes(Module &module, const PatternNode &start, const Expr &document) {
  if (start.kind() == NodeKind::Document)
    return document;
  std::vector<Expr> nodes = {document, chain(document, atom("//*"))};
  if (llvm::none_of(start.children, [](auto *child) { return ir::leadsDown(child->step->axis); })) {
    nodes.push_back(chain(document, atom("//@*")));
    nodes.push_back(module.mustAvoid(Departure::SplitsTexts)
                        ? infix("!", {document, module.local("texts-below", {atom(".")})})
                        : chain(document, atom("//text()")));
  }
  return sequence(std::move(nodes));
}

void insertClauses(Scope &scope, size_t place, const Clauses &clauses) {
  scope.clauses.insert(scope.clauses.begin() + static_cast<std::ptrdiff_t>(place), clauses.begin(),
                       clauses.end());
}

const char *uriFunctionFor(NodeKind kind) {
  switch (kind) {
  case NodeKind::Element:
    return "element-uri";
  case NodeKind::Attribute:
    return "attribute-uri";
  case NodeKind::Text:
    return "text-uri";
  case NodeKind::Any:
  case NodeKind::Document:
    return "uri";
  }
  llvm_unreachable("no such kind of node");
}

} // namespace

Expr Matcher::nameFor(const PatternNode &node, const std::string &suffix) {
  std::string name = nameHint(node);
  if (suffix.empty() && node.step->test.localName && module_.isUsersName(name))
    name += std::string("-") + wordFor(node.kind());
  name += suffix;
  if (findNode(node, [&](const PatternNode &below) {
        return &below != &node && nameHint(below) == nameHint(node);
      }))
    return atom(module_.newName("outer-" + name));
  if (node.parent && node.parent->step->test.localName)
    return atom(module_.newName(name, name + "-in-" + nameHint(*node.parent)));
  if (!node.bindings.empty())
    return atom(module_.newName(name, name + "-of-" + module_.nameOf(node.bindings.front().variable)));
  return atom(module_.newName(name));
}

Scope Matcher::match(const PatternNode &start) {
  Scope scope;
  dereferenced_.reset();
  const PatternNode *keyed = nullptr;
  // At least the documents that hold the nodes of some binding of URIs, if it cannot be started from.
  Expr documents = module_.dialect().documents();
  // The column with the most keys is the one whose URIs it would cost most to compute.
  findNode(start, [&](const PatternNode &node) {
    for (const auto &[binding, kind, variable] : node.bindings) {
      if (kind != BindingKind::Uri || !keys_.areDereferenced(variable))
        continue;
      if (!isBelowStart(node)) {
        documents = documentsHolding(module_, keys_.valuesOf(variable));
      } else if (!keyed || keyed->kind() == NodeKind::Document ||
                 keys_.valuesOf(variable).size() > keys_.valuesOf(*dereferenced_).size()) {
        keyed = &node;
        dereferenced_ = variable;
      }
    }
    return false;
  });
  const PatternNode *constant =
      findNode(start, [](const PatternNode &node) { return constantUriOf(node) && isBelowStart(node); });
  if (constant && !(keyed && constant->kind() == NodeKind::Document)) {
    dereferenced_.reset();
    paths_.startAt(*constantUriOf(*constant));
    startFromUris(scope, *constant, {std::get<std::string>(constantUriOf(*constant)->target)});
  } else if (keyed) {
    startFromUris(scope, *keyed, keys_.valuesOf(*dereferenced_));
  } else {
    scan(scope, start, documents);
  }
  return scope;
}

/// Whether an index may find the node's matches.
bool Matcher::isSelective(const PatternNode &node) const {
  return module_.dialect().hasValueIndexes() && findNode(node, [&](const PatternNode &candidate) {
           return testsEquality(candidate) ||
                  llvm::any_of(candidate.bindings, [&](const VariableBinding &bound) {
                    return bound.kind == BindingKind::Val && keys_.areIndexed(bound.variable);
                  });
         });
}

void Matcher::scan(Scope &scope, const PatternNode &start, const Expr &documents) {
  const PatternNode &top = endOfPath(start);
  auto topNodes = [&](const Expr &from) {
    Expr starts = filter(startNodes(module_, start, from), paths_.predicates(start));
    return filter(paths_.down(std::move(starts), start, top), paths_.keyPredicates(top));
  };
  if (!findNode(start, needsDocumentUri) && !needsTables(start)) {
    matchBranch(scope, top, topNodes(documents), {});
    return;
  }

  // URIs and tables are made a document at a time.
  Expr document = atom(module_.newName("document", nameHint(top) + "-document"));
  scope.documentUri = atom(module_.newName(document.text + "-uri"));
  const bool topIsDocument = top.kind() == NodeKind::Document;
  const Expr nodes = topIsDocument ? document : nameFor(top, "-nodes");
  bool topNeedsTables = false;
  for (const PatternNode *node = &top; node; node = node->parent)
    topNeedsTables |= selectionNeedsTables(*node);
  paths_.enter(document);
  if (topIsDocument && !topNeedsTables) {
    scope.clauses = {forClause(document.text, topNodes(documents))};
  } else if (start.kind() == NodeKind::Document && isSelective(start) && !topNeedsTables) {
    scope.clauses = {forClause(nodes.text, topNodes(documents)),
                     groupClause(document.text, module_.identityOf(call("root", {nodes})))};
    paths_.enter(document = call("root", {call("head", {nodes})}));
  } else {
    Expr found = topNodes(document);
    scope.clauses = {forClause(document.text, documents)};
    llvm::append_range(scope.clauses, paths_.takeTables());
    if (!topIsDocument)
      scope.clauses.push_back(letClause(nodes.text, std::exchange(found, nodes)));
    scope.clauses.push_back(whereClause(call("exists", {std::move(found)})));
  }
  if (findNode(start, needsDocumentUri))
    scope.clauses.push_back(letClause(scope.documentUri.text, module_.local("document-uri", {document})));
  const size_t tablesPlace = scope.clauses.size();
  numberSiblings(scope, top, nodes, false, nullptr);
  if (topIsDocument)
    matchNode(scope, top, {document, document, std::nullopt}, nullptr);
  else
    matchBranch(scope, top, nodes, nodes);
  insertClauses(scope, tablesPlace, paths_.takeTables());
}

void Matcher::startFromUris(Scope &scope, const PatternNode &node, const std::vector<std::string> &uris) {
  Dereferenced found = dereference(module_, uris, node.kind(),
                                   dereferenced_ ? module_.nameOf(*dereferenced_) : "start", nameHint(node));
  scope.clauses = std::move(found.clauses);
  scope.documentUri = atom(found.documentUri);
  constexpr size_t fewUris = 32;
  paths_.enter(atom(found.document),
               uris.size() <= fewUris && node.kind() != NodeKind::Document ? &node : nullptr);
  const size_t tablesPlace = scope.clauses.size();
  const Expr nodes = module_.local("nodes", {atom(found.targets)});
  numberSiblings(scope, node, nodes, true, nullptr);

  const size_t place = scope.clauses.size();
  const std::string target = nameFor(node, "-target").text;
  const Expr current = nameFor(node);
  scope.clauses.push_back(forClause(target, atom(found.targets)));
  scope.clauses.push_back(
      forClause(current.text, checked(module_.local("nodes", {atom(target)}), node, nullptr)));
  matchNode(scope, node, {current, nodes, atom(target + "?uri")}, nullptr);
  matchAbove(scope, node, nodes, current, place);
  insertClauses(scope, tablesPlace, paths_.takeTables());
}

/// Those of the nodes that pass the tests of `node`, and have ancestors of the right names if nothing more is
/// asked of them.
Expr Matcher::checked(Expr nodes, const PatternNode &node, const PatternNode *except) {
  if (!except || node.step->hasPosition())
    nodes = filter(std::move(nodes), paths_.stepPredicates(node));
  if (node.parent) {
    const auto [above, child] = nextAbove(node);
    // Every node but a document lies below some start.
    const PatternNode *last = child->step->axis == ir::Axis::Descendant ? child : above;
    if (!hasOwnDemands(*above) && last != &node)
      nodes = filter(std::move(nodes), {paths_.asTest(paths_.up(std::nullopt, node, *last))});
  }
  return filter(std::move(nodes), paths_.predicates(node, except));
}

/// Matches the pattern upwards from `current`, which loops over `nodes` from the clause at `place` on. Many
/// nodes share an ancestor, so what is asked of it is answered once, before that loop.
void Matcher::matchAbove(Scope &scope, const PatternNode &node, const Expr &nodes, const Expr &current,
                         size_t place) {
  if (!node.parent)
    return;
  const auto [above, child] = nextAbove(node);
  if (!hasOwnDemands(*above))
    return;
  Scope inner;
  inner.documentUri = scope.documentUri;
  const Expr ancestors = nameFor(*above, "-nodes");
  paths_.addTable(letClause(
      ancestors.text, checked(module_.local("each-once", {paths_.up(nodes, node, *above)}), *above, child)));
  numberSiblings(inner, *above, ancestors, false, child);

  const size_t innerPlace = inner.clauses.size();
  const Expr ancestor = nameFor(*above);
  inner.clauses.push_back(forClause(ancestor.text, ancestors));
  matchNode(inner, *above, {ancestor, ancestors, std::nullopt}, child);
  matchAbove(inner, *above, ancestors, ancestor, innerPlace);
  insertClauses(scope, place,
                {joinScopes(module_, forest_, scope, std::move(inner), {}, nameHint(*above),
                            NodeLink{ancestor, paths_.up(current, node, *above)})});
}

/// Finds the positions for all URIs that are computed at or below `node`, whose matches are among `nodes`.
void Matcher::numberSiblings(Scope &scope, const PatternNode &node, const Expr &nodes, bool knowsOwnUri,
                             const PatternNode *except) {
  std::vector<Expr> numbered;
  // Beyond a step that converges, `matchConverging` numbers them.
  std::vector<const PatternNode *> sites = {&node};
  for (size_t index = 0; index < sites.size(); ++index) {
    const PatternNode &site = *sites[index];
    if (binds(site, BindingKind::Uri) && site.kind() != NodeKind::Document &&
        !(knowsOwnUri && &site == &node))
      numbered.push_back(paths_.down(nodes, node, site));
    llvm::copy_if(site.liveChildren(except), std::back_inserter(sites),
                  [](const PatternNode *child) { return !converges(child->step->axis); });
  }
  if (numbered.empty())
    return;
  scope.positions = atom(module_.newName("positions", nameHint(node) + "-positions"));
  scope.clauses.push_back(
      letClause(scope.positions.text, module_.local("positions", {sequence(std::move(numbered))})));
}

void Matcher::matchBranch(Scope &scope, const PatternNode &end, Expr nodes, Expr all) {
  const Expr current = nameFor(end);
  scope.clauses.push_back(forClause(current.text, std::move(nodes)));
  matchNode(scope, end, {current, std::move(all), std::nullopt}, nullptr);
}

/// Many nodes lead to the same match of `node`, so what it binds is found once, and kept in a table.
void Matcher::matchConverging(Scope &scope, const PatternNode &node, const Current &from) {
  const Expr nodes = nameFor(node, "-nodes");
  Expr reached = module_.local("each-once", {paths_.along(from.all, node)});
  if (!indexesPredicates(*node.step))
    reached = filter(std::move(reached), paths_.predicates(node));
  paths_.addTable(letClause(nodes.text, std::move(reached)));

  Scope inner;
  inner.documentUri = scope.documentUri;
  numberSiblings(inner, node, nodes, false, nullptr);
  const Expr current = nameFor(node);
  inner.clauses.push_back(forClause(current.text, nodes));
  matchNode(inner, node, {current, nodes, std::nullopt}, nullptr);
  paths_.addTable(joinScopes(module_, forest_, scope, std::move(inner), {}, nameHint(node),
                             NodeLink{current, paths_.along(from.node, node)}));
}

void Matcher::matchNode(Scope &scope, const PatternNode &node, const Current &current,
                        const PatternNode *except) {
  for (const VariableBinding &bound : node.bindings)
    if (!ir::bindsTokens(bound.kind))
      bind(scope, node, current, bound);
  auto allOf = [&](const PatternNode &end) {
    return needsTables(end) ? paths_.down(current.all, node, end) : Expr();
  };
  std::vector<const PatternNode *> branches, converging;
  for (const PatternNode *child : node.liveChildren(except)) {
    if (isSingleAttribute(*child))
      matchBranch(scope, *child, paths_.down(current.node, node, *child), allOf(*child));
    else
      (converges(child->step->axis) ? converging : branches).push_back(child);
  }

  // From here on, clauses may loop. A branch that comes after such a clause is searched before it.
  const Scope beforeLoops = scope.nested();
  size_t place = scope.clauses.size();
  for (const VariableBinding &bound : node.bindings)
    if (ir::bindsTokens(bound.kind))
      bind(scope, node, current, bound);
  for (const PatternNode *child : branches) {
    const PatternNode &end = endOfPath(*child);
    Expr nodes = paths_.down(current.node, node, end);
    if (place == scope.clauses.size()) {
      matchBranch(scope, end, std::move(nodes), allOf(end));
      continue;
    }
    if (end.liveChildren().empty() && !ir::overlap(child->variables, scope.bound)) {
      const std::string name = nameFor(end, "-nodes").text;
      insertClauses(scope, place++, {letClause(name, std::move(nodes))});
      matchBranch(scope, end, atom(name), {});
      continue;
    }
    Scope inner = beforeLoops;
    matchBranch(inner, end, std::move(nodes), allOf(end));
    Expr index = joinScopes(module_, forest_, scope, std::move(inner), beforeLoops.bound, nameHint(end));
    insertClauses(scope, place++, {index});
  }
  for (const PatternNode *child : converging)
    matchConverging(scope, *child, current);
}

void Matcher::bind(Scope &scope, const PatternNode &node, const Current &current,
                   const VariableBinding &bound) {
  const auto &[binding, kind, variable] = bound;
  ++scope.sites[variable];
  const std::string name = module_.nameOf(variable);
  const bool isFound = kind == BindingKind::Uri && current.uri;
  Expr value = isFound                    ? *current.uri
               : kind == BindingKind::Uri ? uriOf(scope, node, current.node)
                                          : paths_.valueOf(*binding, node, current.node, scope.documentUri);
  if (!scope.bound.insert(variable)) {
    scope.clauses.push_back(whereClause(infix("=", {std::move(value), atom(name)})));
    return;
  }
  scope.clauses.push_back(ir::bindsTokens(kind) ? forClause(name, std::move(value))
                                                : letClause(name, std::move(value)));
  if (forest_.isImpossible(variable))
    scope.clauses.push_back(whereClause(call("false", {})));
  if (keys_.has(variable) && variable != dereferenced_ && !paths_.selectsByKeys(bound))
    scope.clauses.push_back(whereClause(keys_.select(variable, atom(name))));
}

Expr Matcher::uriOf(const Scope &scope, const PatternNode &node, const Expr &current) {
  if (node.kind() == NodeKind::Document)
    return scope.documentUri;
  return module_.local(uriFunctionFor(node.kind()), {current, scope.documentUri, scope.positions});
}

} // namespace xrqc::backends::xquery

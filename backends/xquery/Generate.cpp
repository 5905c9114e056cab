#include "backends/xquery/Generate.h"

#include "backends/xquery/Matcher.h"
#include "ir/Place.h"

namespace xrqc::backends::xquery {
namespace {

using ir::BindingKind;

std::vector<BindingKind> bindingKindsOf(const ir::FetchXml &fetch, ir::VarId variable) {
  std::vector<BindingKind> kinds;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.variable == variable)
        kinds.push_back(site.kind);
  return kinds;
}

/// Whether the binding's values never hold a tab, a line end or a backslash.
bool isSafeInRow(BindingKind kind, const Target &target) {
  switch (kind) {
  case BindingKind::Uri:
  case BindingKind::Ref:
    return target.base.find_first_of("\t\n\r\\") == std::string::npos;
  case BindingKind::Name:
  case BindingKind::Identity:
    return true;
  case BindingKind::Val:
  case BindingKind::Norm:
  case BindingKind::Cont:
  case BindingKind::Idref:
  case BindingKind::Href:
  case BindingKind::Order:
    return false;
  }
  llvm_unreachable("no such kind of binding");
}

/// The first pattern streams. Each other one is matched before it, and joined through a map, after a pattern
/// that it shares a variable with if there is one.
Expr matchPatterns(Module &module, const ir::FetchXml &fetch, const ir::TermRows *rows, Expr row) {
  PatternForest forest(fetch);
  Keys keys(module, fetch, rows);
  Matcher matcher(module, forest, keys);
  std::vector<const PatternNode *> rest;
  rest.reserve(fetch.patterns.size());
  for (const ir::TreePattern &pattern : fetch.patterns)
    rest.push_back(&forest.add(pattern.steps));

  Scope scope = matcher.match(*rest.front());
  rest.erase(rest.begin());
  Clauses indexes;
  while (!rest.empty()) {
    auto next = llvm::find_if(rest, [&](auto *start) { return ir::overlap(start->variables, scope.bound); });
    if (next == rest.end())
      next = rest.begin();
    indexes.push_back(joinScopes(module, forest, scope, matcher.match(**next), {}, nameHint(lastOf(**next))));
    rest.erase(next);
  }
  // In one expression, a `group by` among the clauses would repeat the maps.
  Expr matches = flwor(std::move(scope.clauses), std::move(row));
  return indexes.empty() ? matches : flwor(std::move(indexes), std::move(matches));
}

Expr rowsOf(Module &module, const ir::FetchXml &fetch, const ir::TermRows *keys) {
  std::vector<Expr> fields;
  bool namesNode = false;
  for (ir::VarId output : fetch.outputs) {
    const std::vector<BindingKind> kinds = bindingKindsOf(fetch, output);
    const Expr value = atom(module.nameOf(output));
    const bool isSafe =
        llvm::any_of(kinds, [&](BindingKind kind) { return isSafeInRow(kind, module.target()); });
    fields.push_back(isSafe ? value : module.local("field", {value}));
    namesNode |= llvm::is_contained(kinds, BindingKind::Uri) ||
                 llvm::is_contained(kinds, BindingKind::Identity) ||
                 llvm::is_contained(kinds, BindingKind::Order);
  }
  Expr rows = matchPatterns(module, fetch, keys, module.local("row", {sequence(std::move(fields))}));
  // Rows that name a node seldom repeat, and the caller drops those that do.
  return namesNode ? rows : call(fetch.outputs.empty() ? "head" : "distinct-values", {rows});
}

} // namespace

std::string generate(const ir::Plan &plan, const ir::FetchXml &fetch, const Target &target,
                     const ir::TermRows *keys) {
  Module module(plan, target);
  // The query's variables get the first choice of names.
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (ir::VarId variable : ir::variablesOf(pattern))
      module.nameOf(variable);
  for (const ir::TreePattern &pattern : fetch.patterns)
    module.describe(pattern);
  return module.finish(rowsOf(module, fetch, keys));
}

std::optional<std::string> readPlace(std::string_view field) {
  const auto [digits, rest] = llvm::StringRef(field).split(' ');
  const auto [attribute, document] = rest.split(' ');
  uint64_t rank = 0;
  if (digits.getAsInteger(10, rank) || document.empty())
    return std::nullopt;
  std::string place;
  ir::appendPlace(place, document, rank, attribute);
  return place;
}

std::vector<ir::TermKind> outputKinds(const ir::FetchXml &fetch) {
  std::vector<ir::TermKind> kinds(fetch.outputs.size(), ir::TermKind::XmlContent);
  for (size_t column = 0; column < kinds.size(); ++column)
    for (BindingKind kind : bindingKindsOf(fetch, fetch.outputs[column]))
      kinds[column] =
          kind == BindingKind::Order ? ir::TermKind::Place : std::min(kinds[column], ir::kindBoundBy(kind));
  return kinds;
}

} // namespace xrqc::backends::xquery

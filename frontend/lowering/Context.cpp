#include "frontend/lowering/Context.h"

#include "frontend/Limits.h"
#include "ir/Iri.h"
#include "ir/Vocabulary.h"

namespace xrqc::frontend {

LoweringContext::LoweringContext(const Node &query, const SourceText &source, const std::string &base,
                                 const Options &options, Diagnostics &diagnostics)
    : source(source), options(options), diagnostics(diagnostics) {
  auto declare = [&](std::string_view name, std::string_view iri) -> std::string & {
    const auto [entry, isNew] = prefixIndexes_.try_emplace(name, plan.prefixes.size());
    if (isNew)
      plan.prefixes.push_back({std::string(name), std::string(iri)});
    return plan.prefixes[entry->second].iri;
  };
  plan.base = base;
  for (const Node &declaration : query.children) {
    if (declaration.kind == Syntax::Base)
      plan.base = constant(declaration[0]).text;
    if (declaration.kind == Syntax::Prefix)
      declare(declaration.text, "") = constant(declaration[0]).text;
  }
  declare("rdf", ir::vocabulary::rdf);
  declare("rdfs", ir::vocabulary::rdfs);
  declare("owl", ir::vocabulary::owl);
  declare("xsd", ir::vocabulary::xsd);
  declare("xml", ir::vocabulary::xml);
}

const std::string *LoweringContext::findNamespace(llvm::StringRef prefix) const {
  const auto found = prefixIndexes_.find(prefix);
  return found == prefixIndexes_.end() ? nullptr : &plan.prefixes[found->second].iri;
}

std::string LoweringContext::namespaceOf(const Node &name) {
  const std::string prefix = name.text.substr(0, name.text.find(':'));
  if (const std::string *iri = findNamespace(prefix)) {
    expansion.add(iri->size(), name.range);
    return *iri;
  }
  if (reportedPrefixes_.insert(prefix).second) {
    std::vector<std::string> declared;
    declared.reserve(plan.prefixes.size());
    for (const ir::Prefix &each : plan.prefixes)
      declared.push_back(each.name + ":");
    diagnostics.error({name.range, "undeclared prefix " + quote(prefix + ":"),
                       suggest(prefix + ":", declared, "declare it first: PREFIX " + prefix + ": <…>")});
  }
  return {};
}

ir::Term LoweringContext::constant(const Node &node) {
  switch (node.kind) {
  case Syntax::Iri:
    expansion.add(ir::hasScheme(node.text) ? 0 : plan.base.size(), node.range);
    return ir::Term::iri(ir::resolveIri(plan.base, node.text));
  case Syntax::PrefixedName:
    return ir::Term::iri(namespaceOf(node) + node.text.substr(node.text.find(':') + 1));
  case Syntax::Literal:
    if (node.children.empty())
      return ir::Term::literal(node.text);
    return ir::Term::literal(node.text,
                             node[0].kind == Syntax::Language ? node[0].text : constant(node[0]).text);
  default:
    return {};
  }
}

uint64_t LoweringContext::count(const Node &node) {
  llvm::StringRef digits = node.text;
  if (digits.consume_front("-"))
    diagnostics.error({node.range, "this number cannot be negative"});
  digits.consume_front("+");
  // No result is this long, and sums of such counts do not overflow.
  constexpr uint64_t most = uint64_t{1} << 62;
  uint64_t number = 0;
  return digits.getAsInteger(10, number) ? most : std::min(number, most);
}

LoweringContext::Scope &LoweringContext::scopeOf(llvm::StringRef name) {
  Scope *scope = &scopes_.back();
  while (scope->selected.contains(name))
    --scope;
  return *scope;
}

ir::VarId LoweringContext::rename(const Node &node, ir::VarId replacement) {
  const ir::VarId former = variable(node);
  scopeOf(node.text).variables[node.text] = replacement;
  return former;
}

ir::VarId LoweringContext::variable(llvm::StringRef name, Range place) {
  const auto [entry, isNew] = scopeOf(name).variables.try_emplace(name);
  if (isNew)
    entry->second = addVariable(name, false, place);
  return entry->second;
}

ir::VarId LoweringContext::hiddenVariable(std::string_view purpose, Range place) {
  return addVariable("_" + std::string(purpose), true, place);
}

ir::VarId LoweringContext::blank(const Node &node, const Node &group) {
  const auto [entry, isNew] = blanks_.try_emplace(node.text);
  if (isNew)
    entry->second = {hiddenVariable("blank", node.range), &group};
  if (entry->second.second != &group)
    diagnostics.error({node.range, "the blank node " + quote("_:" + node.text) + " is used in two groups",
                       "a variable can join across groups"});
  return entry->second.first;
}

ir::VarId LoweringContext::addVariable(std::string_view name, bool hidden, Range place) {
  if (plan.variableCount() >= limits::variables)
    throw Problem{place,
                  "the query has more than the limit of " + std::to_string(limits::variables) + " variables"};
  return plan.addVariable(name, hidden);
}

} // namespace xrqc::frontend

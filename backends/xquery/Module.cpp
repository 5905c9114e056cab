#include "backends/xquery/Module.h"

#include "backends/xquery/Library.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

/// Engines differ on letters past ASCII in names, so those go.
std::string asciiName(std::string_view hint, std::string_view fallback) {
  std::string name;
  for (char c : hint)
    if (llvm::isAlnum(c) || c == '_' || c == '-')
      name += c;
  return name.empty() || !(llvm::isAlpha(name[0]) || name[0] == '_') ? std::string(fallback) + name : name;
}

bool isReservedPrefix(llvm::StringRef prefix) {
  constexpr llvm::StringLiteral reserved[] = {"local", "map", "output", "db", "xs", "fn"};
  return llvm::is_contained(reserved, prefix) || ir::startsWithIgnoringCase(prefix, "xml");
}

} // namespace

Module::Module(const ir::Plan &plan, const Target &target)
    : plan_(plan), target_(target), dialect_(dialectFor(target)), names_({"base", "documents"}) {}

std::string Module::nameOf(ir::VarId variable) {
  std::string &name = variableNames_[variable];
  if (name.empty())
    name = newName(plan_[variable].name);
  return name;
}

std::string Module::newName(std::string_view hint) {
  const std::string stem = asciiName(hint, "v");
  std::string name = stem;
  for (unsigned number = 2; !names_.insert(name).second; ++number)
    name = stem + std::to_string(number);
  return "$" + name;
}

Expr Module::declare(std::string_view hint, Expr value) {
  std::string name = newName(hint);
  declarations_ += printDeclaration(name, std::move(value));
  return atom(std::move(name));
}

Expr Module::local(const std::string &function, std::vector<Expr> arguments) {
  functions_.insert(function);
  return call("local:" + function, std::move(arguments));
}

std::string Module::prefixFor(const std::string &namespaceUri, const std::string &wanted) {
  if (namespaceUri == "http://www.w3.org/XML/1998/namespace")
    return "xml";
  for (const ir::Prefix &prefix : prefixes_)
    if (prefix.iri == namespaceUri)
      return prefix.name;
  auto isTaken = [&](const std::string &name) {
    return isReservedPrefix(name) ||
           llvm::any_of(prefixes_, [&](const ir::Prefix &prefix) { return prefix.name == name; });
  };
  std::string name = asciiName(wanted, "ns");
  for (unsigned number = 1; isTaken(name); ++number)
    name = "ns" + std::to_string(number);
  prefixes_.push_back({name, namespaceUri});
  return name;
}

std::string Module::finish(const Expr &body) const {
  std::string out = "xquery version \"3.1\";\n\n" + dialect_->namespaces();
  for (const ir::Prefix &prefix : prefixes_)
    out += "declare namespace " + prefix.name + " = " + quote(prefix.iri) + ";\n";
  out += dialect_->options() +
         "declare option output:method \"text\";\ndeclare option output:item-separator \"\";\n\n";
  std::string variables = dialect_->variables();
  if (functions_.contains("document-uri") && target_.files.empty())
    variables += printDeclaration("$base", literal(target_.base));
  variables += declarations_;
  if (!variables.empty())
    out.append(variables).append("\n");
  return out.append(declareFunctions(functions_, target_, *dialect_))
      .append(print(dialect_->output(body)))
      .append("\n");
}

} // namespace xrqc::backends::xquery

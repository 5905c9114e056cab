#include "backends/xquery/Module.h"

#include "backends/xquery/Library.h"
#include "ir/Printer.h"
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

/// What `queryProper` cuts at. Users' text comes near only in literals, which hold no line end.
constexpr std::string_view versionLine = "xquery version \"3.1\";\n",
                           helpersStart = "(: Helpers: ", helpersEnd = "(: End of the helpers. :)\n";

std::string ordinal(unsigned number) {
  constexpr const char *words[] = {"second", "third",   "fourth", "fifth",
                                   "sixth",  "seventh", "eighth", "ninth"};
  return number - 2 < std::size(words) ? words[number - 2] : "number-" + std::to_string(number);
}

} // namespace

Module::Module(const ir::Plan &plan, const Target &target)
    : plan_(plan), target_(target), dialect_(dialectFor(target)), names_({"base", "documents"}) {
  if (!target.files.empty())
    require("local:file");
}

void Module::describe(const std::string &line) {
  description_ += (description_.empty() ? "" : "\n") + line;
}

void Module::describe(const ir::TreePattern &pattern) {
  describe("XML { " + ir::formatPattern(plan_, pattern) + " }");
}

std::string Module::nameOf(ir::VarId variable) {
  std::string &name = variableNames_[variable];
  if (name.empty())
    name = newName(plan_[variable].name);
  return name;
}

std::string Module::newName(std::string_view hint, std::string_view longerHint) {
  for (const std::string_view each : {hint, longerHint.empty() ? hint : longerHint})
    if (const std::string name = asciiName(each, "v"); names_.insert(name).second)
      return "$" + name;
  for (unsigned number = 2;; ++number)
    if (const std::string name = ordinal(number) + "-" + asciiName(hint, "v"); names_.insert(name).second)
      return "$" + name;
}

bool Module::isUsersName(const std::string &name) const {
  return llvm::any_of(variableNames_, [&](const auto &entry) { return entry.second == "$" + name; });
}

Expr Module::declare(std::string_view hint, Expr value) {
  std::string name = newName(hint);
  declarations_ += printDeclaration(name, std::move(value));
  return atom(std::move(name));
}

Expr Module::local(const std::string &function, std::vector<Expr> arguments) {
  require("local:" + function);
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

bool Module::misreadsValuesOf(ir::NodeKind kind) const {
  switch (kind) {
  case ir::NodeKind::Attribute:
    return false;
  case ir::NodeKind::Text:
    return mustAvoid(Departure::SplitsTexts);
  case ir::NodeKind::Document:
  case ir::NodeKind::Element:
    return mustAvoid(Departure::ReadsInstructionsAsText);
  case ir::NodeKind::Any:
    return misreadsValuesOf(ir::NodeKind::Text) || misreadsValuesOf(ir::NodeKind::Element);
  }
  llvm_unreachable("no such kind of node");
}

Expr Module::valueOf(Expr node, ir::NodeKind kind) {
  return misreadsValuesOf(kind) ? local("value", {std::move(node)}) : node;
}

Expr Module::stringOf(Expr node, ir::NodeKind kind) {
  return misreadsValuesOf(kind) ? local("value", {std::move(node)}) : call("string", {std::move(node)});
}

std::string Module::opening() const {
  std::string out = description_.empty() ? "" : comment(description_);
  out.append(versionLine).append(dialect_->namespaces()).append("\n");
  for (const ir::Prefix &prefix : prefixes_)
    out += "declare namespace " + prefix.name + " = " + quote(prefix.iri) + ";\n";
  return prefixes_.empty() ? out : out + "\n";
}

/// Each comes after those that it uses, which eXist-db demands.
std::string Module::variables() const {
  std::string out = dialect_->variables();
  if (functions_.contains("local:document-uri") && target_.files.empty())
    out += printDeclaration("$base", literal(target_.base));
  out += declarations_;
  return out.empty() ? out : out + "\n";
}

std::string Module::closing(const Expr &body) const {
  std::string out(helpersStart);
  out += (functions_.empty() ? "none" : llvm::join(functions_, ", ")) + " :)\n" +
         "declare option output:method \"text\";\ndeclare option output:item-separator \"\";\n\n";
  return out.append(declareFunctions(functions_, target_, *dialect_))
      .append(helpersEnd)
      .append("\n" + print(dialect_->output(body)) + "\n");
}

std::string queryProper(std::string_view query) {
  std::string text(query);
  const size_t end = text.rfind("\n" + std::string(helpersEnd));
  const size_t start = text.rfind("\n" + std::string(helpersStart), end);
  const size_t version = text.find(versionLine);
  if (end == std::string::npos || start == std::string::npos || version > start)
    return text;
  const size_t first = text.find('\n', start + 1);
  text.erase(first, end + helpersEnd.size() - first);
  return text.erase(version, text.find("\n\n", version) + 1 - version);
}

} // namespace xrqc::backends::xquery

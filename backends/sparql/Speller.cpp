#include "backends/sparql/Speller.h"

#include "ir/RdfAnalysis.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::sparql {
namespace {

bool isPortableName(std::string_view name) {
  constexpr size_t longest = 60;
  return name.size() <= longest && llvm::all_of(name, [](char c) { return llvm::isAlnum(c) || c == '_'; });
}

} // namespace

std::string spellTerm(const ir::Term &term, llvm::ArrayRef<ir::Prefix> prefixes) {
  if (term.kind == ir::TermKind::Blank)
    return ir::formatTerm(ir::Term::iri(term.text));
  std::string text = ir::formatTerm(term, prefixes);
  // Some parsers expand \u before they read strings, and would take the text \\u0022 for a quotation mark.
  for (size_t at = 0; (at = text.find('\\', at)) != std::string::npos; at += 2)
    if (text[at + 1] == '\\' && llvm::toLower(text[at + 2]) == 'u')
      text.replace(at + 2, 1, text[at + 2] == 'u' ? "\\u0075" : "\\u0055");
  return text;
}

Speller::Speller(const ir::Plan &plan, const ir::WrittenGroup *written) : plan_(plan), written_(written) {
  if (written) {
    for (const auto &[name, variable] : written->columns)
      names_[variable] = "?" + name;
    return;
  }
  // Virtuoso reserves bif: and sql: for its own functions.
  for (const ir::Prefix &prefix : plan.prefixes)
    if (isPortableName(prefix.name) && ir::isLegalIri(prefix.iri) && prefix.name != "bif" &&
        prefix.name != "sql" &&
        llvm::none_of(prefixes_, [&](const ir::Prefix &other) { return other.name == prefix.name; }))
      prefixes_.push_back(prefix);
}

std::string Speller::operator()(const ir::Term &term) {
  std::string text = spellTerm(term, prefixes_);
  llvm::StringRef iri = text;
  if (ir::startsWith(iri, "\""))
    iri = iri.rsplit('"').second.split("^^").second;
  if (!ir::startsWith(iri, "<") && iri.contains(':'))
    usedPrefixes_.insert(iri.split(':').first);
  return text;
}

std::string Speller::operator()(ir::VarId variable) {
  std::string &name = names_[variable];
  if (name.empty()) {
    const std::string &wanted = plan_[variable].name;
    name = isPortableName(wanted) && usedNames_.insert(llvm::StringRef(wanted).lower()).second
               ? "?" + wanted
               : newVariable("v");
  }
  return name;
}

std::string Speller::operator()(const ir::TermOrVariable &place) {
  return std::visit([&](const auto &each) { return (*this)(each); }, place);
}

std::vector<std::string> Speller::operator()(const ir::Variables &variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (ir::VarId variable : variables)
    names.push_back((*this)(variable));
  return names;
}

std::string Speller::newVariable(std::string_view name) {
  std::string unique = "_" + std::string(name);
  for (unsigned number = 2;
       !usedNames_.insert(unique).second || (written_ && written_->text.find(unique) != std::string::npos);
       ++number)
    unique = "_" + std::string(name) + std::to_string(number);
  return "?" + unique;
}

std::string Speller::prologue() const {
  std::string out = written_ ? written_->prologue : "";
  for (const ir::Prefix &prefix : prefixes_)
    if (usedPrefixes_.contains(prefix.name))
      out += "PREFIX " + prefix.name + ": " + spellTerm(ir::Term::iri(prefix.iri)) + "\n";
  return out.empty() ? out : out + "\n";
}

} // namespace xrqc::backends::sparql

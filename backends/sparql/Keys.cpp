#include "backends/sparql/Keys.h"

#include "ir/Analysis.h"
#include "ir/Iri.h"
#include "ir/RdfAnalysis.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>

namespace xrqc::backends::sparql {
namespace {

enum class KeyUse : uint8_t { None, AsItIs, AsIri, ByString };

KeyUse useOf(const ir::Term &key, const SortedKeys &column) {
  const bool isResource = column.isResource;
  if (key.kind == ir::TermKind::Blank)
    return KeyUse::AsItIs;
  if (key.kind == ir::TermKind::Literal) {
    if (isResource)
      return KeyUse::None;
    // A store would read any other literal as a value, and match other spellings and datatypes of it.
    return ir::isStringLiteral(key) && column.takesLiterals ? KeyUse::AsItIs : KeyUse::ByString;
  }
  if (key.kind != ir::TermKind::Iri && !isResource)
    return KeyUse::ByString;
  if (ir::isLegalIri(key.text))
    return KeyUse::AsIri;
  // A lenient store may hold an IRI that no query can spell; none holds one without a scheme.
  return key.kind == ir::TermKind::Iri || ir::hasScheme(key.text) ? KeyUse::ByString : KeyUse::None;
}

/// Whether the endpoint's STR may differ from the value that we read: a float has more digits there, and a
/// year before the common era fewer.
bool mayBeMisspelt(const ir::Term &key) {
  double value = 0;
  return key.text.starts_with("-0") ||
         (key.text.find_first_of(".e") != std::string::npos && llvm::to_float(key.text, value));
}

/// Whether a VALUES block of the body gives the variable the string of a key.
bool listsAKey(const ir::Plan &plan, ir::OpId body, ir::VarId variable, llvm::ArrayRef<ir::Term> keys) {
  llvm::StringSet<> listed;
  for (ir::OpId id : ir::postOrder(plan, body))
    if (const auto *values = plan.getIf<ir::Values>(id))
      for (const std::vector<ir::Term> &row : values->table.rows)
        for (const auto &[column, term] : llvm::zip(values->table.variables, row))
          if (column == variable)
            listed.insert(term.text);
  return !listed.empty() &&
         llvm::any_of(keys, [&](const ir::Term &key) { return listed.contains(key.text); });
}

void removeRepeats(std::vector<ir::Term> &terms) {
  llvm::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
}

} // namespace

std::optional<ir::VarId> chooseKeyVariable(const ir::Plan &plan, const ir::FetchRdf &fetch,
                                           const ir::Variables &candidates) {
  const ir::Variables bound = ir::intersect(candidates, ir::certainlyBound(plan, fetch.body));
  const ir::Variables resources = ir::intersect(bound, ir::resourceVariables(plan, fetch.body));
  if (bound.empty())
    return std::nullopt;
  return resources.empty() ? bound.front() : resources.front();
}

void addSpellings(ir::Term literal, const Target &target, std::vector<ir::Term> &terms) {
  if (target.has(Trait::HasTwoKindsOfString) && literal.tag.empty())
    terms.push_back({literal.kind, literal.text, std::string(ir::vocabulary::xsdString)});
  terms.push_back(std::move(literal));
}

std::optional<SortedKeys> sortKeys(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                   ir::VarId variable, std::vector<ir::Term> keys) {
  // Where two blocks for one variable meet across a union, such an endpoint loses rows or crashes.
  if (target.has(Trait::MishandlesValues) && listsAKey(plan, fetch.body, variable, keys))
    return std::nullopt;
  SortedKeys sorted{.variable = variable,
                    .isResource = ir::resourceVariables(plan, fetch.body).contains(variable)};
  sorted.takesLiterals =
      !target.has(Trait::MishandlesValues) ||
      llvm::none_of(ir::postOrder(plan, fetch.body), [&](ir::OpId id) {
        return plan.getIf<ir::Triples>(id) && ir::resourceVariables(plan, id).contains(variable);
      });
  for (ir::Term &key : keys) {
    const KeyUse use = useOf(key, sorted);
    if (use == KeyUse::ByString)
      sorted.strings.push_back(ir::Term::literal(key.text));
    else if (use == KeyUse::AsIri)
      sorted.terms.push_back({ir::TermKind::Iri, std::move(key.text), {}});
    else if (use == KeyUse::AsItIs && key.kind == ir::TermKind::Literal)
      addSpellings(std::move(key), target, sorted.terms);
    else if (use == KeyUse::AsItIs)
      sorted.terms.push_back(std::move(key));
  }
  if (target.has(Trait::MisspellsLiterals) && llvm::any_of(sorted.strings, mayBeMisspelt))
    return std::nullopt;
  removeRepeats(sorted.terms);
  removeRepeats(sorted.strings);
  llvm::erase_if(sorted.terms, [&](const ir::Term &term) {
    return !sorted.strings.empty() &&
           std::binary_search(sorted.strings.begin(), sorted.strings.end(), ir::Term::literal(term.text));
  });
  return sorted;
}

} // namespace xrqc::backends::sparql

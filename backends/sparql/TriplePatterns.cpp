#include "backends/sparql/Translator.h"
#include "ir/Analysis.h"
#include "ir/RdfAnalysis.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::backends::sparql {
namespace {

/// The datatypes that some endpoints match by value, so that 1 finds 1.0 and true, and a year finds its first
/// day.
bool isMatchedByValue(std::string_view datatype) {
  constexpr std::string_view names = " boolean integer decimal float double long int short byte"
                                     " nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger"
                                     " unsignedLong unsignedInt unsignedShort unsignedByte"
                                     " date dateTime time gYear gYearMonth duration dayTimeDuration"
                                     " yearMonthDuration ";
  return datatype.starts_with(ir::vocabulary::xsd) &&
         names.find(" " + std::string(datatype.substr(ir::vocabulary::xsd.size())) + " ") != names.npos;
}

} // namespace

bool isTyping(const ir::TriplePattern &pattern) {
  return pattern.predicate == ir::TermOrVariable(ir::Term::iri(ir::vocabulary::rdfType));
}

std::string Translator::exactLiteral(const ir::Term &literal, ast::Group &group) {
  if (literal.tag.empty() ? !target_.has(Trait::HasTwoKindsOfString)
                          : !target_.has(Trait::MatchesConstantsByValue) || !isMatchedByValue(literal.tag))
    return spell_(literal);
  std::string variable = spell_.newVariable("value");
  if (literal.tag.empty()) {
    const ir::Term typed{literal.kind, literal.text, std::string(ir::vocabulary::xsdString)};
    group.elements.push_back(literalsOf({{variable}, {spell_(literal), spell_(typed)}, 2}));
    return variable;
  }
  // Such an endpoint keeps a boolean as a number, and compares it with no boolean constant.
  const bool isBoolean = literal.tag == ir::vocabulary::xsdBoolean;
  const std::string value = !isBoolean                                      ? spell_(literal)
                            : literal.text == "true" || literal.text == "1" ? "1"
                                                                            : "0";
  // Given "=", it would put the constant in the variable's place, and test the constant's datatype.
  group.elements.push_back(
      {ast::Filter{variable + " >= " + value + " && " + variable + " <= " + value + " && DATATYPE(" +
                   variable + ") = " + spell_(ir::Term::iri(literal.tag))}});
  return variable;
}

std::string Translator::place(const ir::TermOrVariable &place, ast::Group &group) {
  const auto *term = std::get_if<ir::Term>(&place);
  if (term && term->kind == ir::TermKind::Literal)
    return exactLiteral(*term, group);
  if (!term || term->kind != ir::TermKind::Iri || ir::isLegalIri(term->text))
    return spell_(place);
  // A lenient store may hold an IRI that no query can spell.
  std::string variable = spell_.newVariable("iri");
  group.elements.push_back({ast::Filter{"isIRI(" + variable + ") && STR(" + variable +
                                        ") = " + spell_(ir::Term::literal(term->text))}});
  return variable;
}

ast::Group Translator::inNamedGraph(const ir::TermOrVariable &graph, ast::Group patterns) {
  const std::optional<std::vector<std::string>> &listed = target_.namedGraphs;
  const auto *name = std::get_if<ir::Term>(&graph);
  ast::Group group;
  const std::string spelling = place(graph, group);
  group.elements.insert(group.elements.begin(), {ast::Nested{"GRAPH " + spelling, std::move(patterns)}});
  ast::Values names{.variables = {spelling}};
  for (const std::string &iri : listed ? std::set(listed->begin(), listed->end()) : std::set<std::string>())
    if (ir::isLegalIri(iri) && (!name || name->text == iri))
      names.cells.push_back(spellTerm(ir::Term::iri(iri)));
  names.rows = names.cells.size();

  if (listed && names.cells.empty())
    group.elements.push_back({ast::Filter{"1 = 0"}});
  else if (!name && !listed)
    group.elements.push_back({ast::Filter{"!STRSTARTS(STR(" + spelling + "), " +
                                          spell_(ir::Term::literal(temporaryGraphPrefix)) + ")"}});
  else if (!name && target_.has(Trait::MishandlesValues))
    group.elements.push_back({ast::Filter{spelling + " IN (" + llvm::join(names.cells, ", ") + ")"}});
  else if (!name)
    group.elements.insert(group.elements.begin(), {std::move(names)});
  return group;
}

ast::Group Translator::translate(const ir::Triples &triples, const KeyBlock *keys) {
  if (!triples.graph)
    return restricted(triplePatterns(triples), keys);
  if (!triples.patterns.empty())
    return restricted(inNamedGraph(*triples.graph, triplePatterns(triples)), keys);
  // Servers differ on GRAPH with an empty group, and on whether a graph without triples exists.
  const ast::Triple any{spell_.newVariable("s"), spell_.newVariable("p"), spell_.newVariable("o")};
  const ir::Variables graph = ir::variablesOf(triples);
  return groupOf(ast::Select{.distinct = !graph.empty(),
                             .columns = columns(graph),
                             .where = restricted(inNamedGraph(*triples.graph, groupOf(any)), keys),
                             .limit = graph.empty() ? std::optional<uint64_t>(1) : std::nullopt});
}

/// One of the two places holds no literal, so "=" compares terms. The server would turn sameTerm back.
void Translator::separateRepeatedVariables(ast::Triple &triple, ast::Group &group) {
  auto separate = [&](const std::string &earlier, std::string &later) {
    if (later != earlier || !later.starts_with('?'))
      return;
    later = spell_.newVariable("same");
    group.elements.push_back({ast::Filter{earlier + " = " + later}});
  };
  separate(triple.subject, triple.predicate);
  separate(triple.subject, triple.object);
  separate(triple.predicate, triple.object);
}

ast::Group Translator::triplePatterns(const ir::Triples &triples) {
  ast::Group group;
  for (const ir::TriplePattern &pattern : triples.patterns) {
    ast::Triple triple{place(pattern.subject, group),
                       isTyping(pattern) ? "a" : place(pattern.predicate, group),
                       place(pattern.object, group)};
    if (target_.has(Trait::ForgetsRepeatedVariables))
      separateRepeatedVariables(triple, group);
    if (target_.seesTemporaryGraphs && !triples.graph && std::holds_alternative<ir::VarId>(pattern.predicate))
      group.elements.push_back(
          {ast::Filter{triple.predicate + " != " + spell_(ir::Term::iri(temporaryPredicate))}});
    group.elements.push_back({std::move(triple)});
  }
  std::stable_partition(group.elements.begin(), group.elements.end(), [](const ast::Element &element) {
    return !std::holds_alternative<ast::Filter>(element.node);
  });
  return group;
}

} // namespace xrqc::backends::sparql

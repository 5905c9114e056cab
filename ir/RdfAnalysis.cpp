#include "ir/RdfAnalysis.h"

#include "ir/Analysis.h"
#include "ir/Iri.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

namespace xrqc::ir {
namespace {

Variables subjectsAndPredicates(const Triples &triples) {
  Variables found;
  for (const TriplePattern &pattern : triples.patterns)
    for (const TermOrVariable *place : {&pattern.subject, &pattern.predicate})
      if (const auto *variable = std::get_if<VarId>(place))
        found.insert(*variable);
  if (const auto *graph = triples.graph ? std::get_if<VarId>(&*triples.graph) : nullptr)
    found.insert(*graph);
  return found;
}

Variables iriColumns(const TermRows &table) {
  Variables found;
  for (size_t column = 0; column < table.variables.size(); ++column)
    if (llvm::all_of(table.rows, [&](const auto &row) { return row[column].kind <= TermKind::Iri; }))
      found.insert(table.variables[column]);
  return found;
}

/// The variable of isIRI(?v), isBLANK(?v) or !isLITERAL(?v).
Variables testedAsResource(const Expression &condition, bool negated = false) {
  const auto *call = std::get_if<Call>(&condition.node);
  if (!call || call->arguments.size() != 1)
    return {};
  if (call->function == Function::Not)
    return testedAsResource(call->arguments[0], !negated);
  const auto *variable = std::get_if<VarId>(&call->arguments[0].node);
  const bool excludesLiterals =
      negated ? call->function == Function::IsLiteral
              : call->function == Function::IsIri || call->function == Function::IsBlank;
  return variable && excludesLiterals ? variablesOf(*variable) : Variables();
}

/// A variable is a resource if it is one in every input, or in an input that all rows take it from.
Variables resourcesOfInputs(const Plan &plan, OpId id, llvm::ArrayRef<OpId> required) {
  Variables doubtful, sure;
  for (OpId input : inputsOf(plan[id])) {
    const Variables resources = resourceVariables(plan, input);
    doubtful.set_union(subtract(outputsOf(plan, input), resources));
    if (llvm::is_contained(required, input))
      sure.set_union(intersect(resources, certainlyBound(plan, input)));
  }
  return unite(subtract(outputsOf(plan, id), doubtful), sure);
}

/// RFC 3987's ucschar.
bool isIriCodePoint(llvm::UTF32 code) {
  return (code >= 0xA0 && code <= 0xD7FF) || (code >= 0xF900 && code <= 0xFDCF) ||
         (code >= 0xFDF0 && code <= 0xFFEF) ||
         (code >= 0x10000 && code < 0xE0000 && (code & 0xFFFE) != 0xFFFE);
}

bool hasIriCharacters(std::string_view text) {
  const auto *at = reinterpret_cast<const llvm::UTF8 *>(text.data());
  for (const llvm::UTF8 *end = at + text.size(); at != end;) {
    if (*at >= 0x80) {
      llvm::UTF32 code = 0;
      if (llvm::convertUTF8Sequence(&at, end, &code, llvm::strictConversion) != llvm::conversionOK ||
          !isIriCodePoint(code))
        return false;
      continue;
    }
    const char c = static_cast<char>(*at++);
    if (isForbiddenInIri(c) || c == '[' || c == ']' || c == 0x7f ||
        (c == '%' && (end - at < 2 || !llvm::isHexDigit(at[0]) || !llvm::isHexDigit(at[1]))))
      return false;
  }
  return true;
}

} // namespace

Variables resourceVariables(const Plan &plan, OpId id) {
  auto of = [&](OpId input) { return intersect(outputsOf(plan, id), resourceVariables(plan, input)); };
  return std::visit(Overloaded{
                        [](const FetchXml &) { return Variables(); },
                        [](const Closure &) { return Variables(); },
                        [&](const Service &service) {
                          return service.written
                                     ? intersect(of(service.body), certainlyBound(plan, service.body))
                                     : Variables();
                        },
                        [&](const FetchRdf &fetch) { return of(fetch.body); },
                        [](const Triples &triples) { return subjectsAndPredicates(triples); },
                        [](const Values &values) { return iriColumns(values.table); },
                        [&](const Filter &filter) {
                          return unite(of(filter.input),
                                       intersect(testedAsResource(filter.condition), outputsOf(plan, id)));
                        },
                        [&](const Minus &minus) { return of(minus.left); },
                        [&](const Union &) { return resourcesOfInputs(plan, id, {}); },
                        [&](const Join &join) { return resourcesOfInputs(plan, id, join.inputs); },
                        [&](const OrderedJoin &join) {
                          return resourcesOfInputs(plan, id, {join.left, join.right});
                        },
                        [&](const LeftJoin &join) { return resourcesOfInputs(plan, id, join.left); },
                        [&](const auto &unary) { return of(unary.input); },
                    },
                    plan[id]);
}

FetchRdf fetchAsWritten(const Plan &plan, OpId service) {
  return {.body = service,
          .outputs = outputsOf(plan, service),
          .distinct = false,
          .keys = {std::get<Service>(plan[service]).keys}};
}

bool isLegalIri(std::string_view text) {
  if (!hasScheme(text) || !hasIriCharacters(text) || text.find('#') != text.rfind('#'))
    return false;
  llvm::StringRef rest = text.substr(text.find(':') + 1);
  if (!rest.consume_front("//"))
    return true;
  const llvm::StringRef authority = rest.substr(0, rest.find_first_of("/?#"));
  const llvm::StringRef hostAndPort = authority.substr(authority.find('@') + 1);
  return !hostAndPort.contains('@') && llvm::all_of(hostAndPort.split(':').second, llvm::isDigit);
}

} // namespace xrqc::ir

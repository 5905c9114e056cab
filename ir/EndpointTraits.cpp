#include "ir/EndpointTraits.h"

#include <llvm/Support/ErrorHandling.h>

namespace xrqc::ir {
namespace {

template <typename... Traits>
constexpr uint64_t traitBits(Traits... traits) {
  return (uint64_t{0} | ... | (uint64_t{1} << static_cast<unsigned>(traits)));
}

uint64_t rowOfProduct(RdfDialect dialect) {
  using enum EndpointTrait;
  constexpr uint64_t virtuoso =
      traitBits(JoinsLiteralsByValue, HasTwoKindsOfString, LosesRowsBesideDistinct, MishandlesValues,
                MishandlesNesting, MishandlesBind, MishandlesUnbound, FailsOnInWithNumbers, IgnoresTypeErrors,
                MishandlesPaths, TakesOnlyShortLists, MatchesConstantsByValue, MishandlesSingleValue,
                MatchesRegexOnBytes, NeedsJoinOrder, MisspellsLiterals, NamesBlankNodes, WritesCsvFaster,
                AnnouncesRowCap, HangsOnDirectPost, HasSystemGraphs, CountsQuickly);
  constexpr uint64_t fuseki = traitBits(SpellsBlankNodes);
  constexpr uint64_t rdf4j =
      traitBits(OverridesOuterValues, RepeatsTriplesOfGraphs, ForgetsRepeatedVariables);
  constexpr uint64_t blazegraph =
      traitBits(JoinsLiteralsByValue, HasTwoKindsOfString, MishandlesPaths, SearchesTypedLiterals,
                TakesWrongShortcuts, ForgetsRepeatedVariables);
  // Every reply of Virtuoso's gives it away, so a server that has answered and is unknown is not that.
  constexpr uint64_t careful = fuseki | rdf4j | blazegraph;

  switch (dialect) {
  case RdfDialect::Standard:
    return traitBits();
  case RdfDialect::Virtuoso:
    return virtuoso;
  case RdfDialect::Fuseki:
    return fuseki;
  case RdfDialect::Rdf4j:
    return rdf4j;
  case RdfDialect::Blazegraph:
    return blazegraph;
  case RdfDialect::Unknown:
    return careful;
  case RdfDialect::Unasked:
    return careful | virtuoso;
  }
  llvm_unreachable("no such dialect");
}

} // namespace

EndpointTraits::EndpointTraits(RdfDialect dialect) : bits_(rowOfProduct(dialect)) {}

} // namespace xrqc::ir

#pragma once

#include "ir/Catalog.h"

namespace xrqc::ir {

/// A way in which an endpoint departs from SPARQL 1.1 or its protocol. EndpointTraits.cpp says which product
/// has which.
enum class EndpointTrait : uint8_t {
  // What the passes must not send.

  /// Literals do not join as terms: 1 joins true, or "a" does not join "a"^^xsd:string. DISTINCT and GROUP BY
  /// compare likewise.
  JoinsLiteralsByValue,
  /// "a" and "a"^^xsd:string are different terms.
  HasTwoKindsOfString,
  /// Rows go missing where a DISTINCT subquery is joined, or is a branch of a union.
  LosesRowsBesideDistinct,
  /// A variable from a VALUES block gives wrong rows, or a crash, in a further join, test or union.
  MishandlesValues,
  /// OPTIONAL, MINUS, EXISTS and COUNT are right only over plain triple patterns, and with nothing after
  /// them.
  MishandlesNesting,
  /// Under EXISTS, a VALUES block overrides the value that the tested row gives a variable.
  OverridesOuterValues,
  /// BIND gives wrong rows beside other operators.
  MishandlesBind,
  /// A variable that may be unbound is tested as false, not as an error, and joins wrongly.
  MishandlesUnbound,
  /// IN fails on a number, and some disjunctions and lists of values are turned into IN.
  FailsOnInWithNumbers,
  /// A comparison or a string function lets values of other types pass, or fails the whole query.
  IgnoresTypeErrors,
  /// CONTAINS, STRSTARTS and STRENDS take a literal of any datatype for a string.
  SearchesTypedLiterals,
  /// `p+` repeats rows, hangs, or forgets that its two ends are one variable.
  MishandlesPaths,
  /// A VALUES block of some hundred classes overflows its compiler.
  TakesOnlyShortLists,

  // How queries are written for it.

  /// A triple matches once for each graph of the default graph that holds it.
  RepeatsTriplesOfGraphs,
  /// A constant 1 finds 1.0 and true, and a year finds its first day.
  MatchesConstantsByValue,
  /// A VALUES block of one row becomes a comparison, which misses literals with a language across a union.
  MishandlesSingleValue,
  /// A DISTINCT column or a count of one triple pattern comes from an index, whatever else the query says.
  TakesWrongShortcuts,
  /// Under EXISTS or in a union, `?a :p ?a` also matches where the two places differ.
  ForgetsRepeatedVariables,
  /// STR of a blank node is its label, not an error.
  SpellsBlankNodes,
  /// REGEX sees some IRIs as bytes.
  MatchesRegexOnBytes,
  /// It may start a join at a pattern without constants, unless a pragma fixes the order.
  NeedsJoinOrder,

  // What its replies are like.

  /// Doubles have six digits unless STR is asked for, booleans are 1 and 0, and the year -0070 is -070.
  MisspellsLiterals,
  /// A blank node has one label in all replies, and a query can name it by that label as an IRI.
  NamesBlankNodes,
  /// CSV comes several times as fast as JSON.
  WritesCsvFaster,
  /// A header tells when a reply is cut.
  AnnouncesRowCap,
  /// A query that is posted directly, not as a form, gets no answer.
  HangsOnDirectPost,
  /// It has no default graph of its own, and answers from all graphs, its system graphs among them.
  HasSystemGraphs,
  /// Counting a million triples takes milliseconds.
  CountsQuickly,
};

/// One row of the table of products.
class EndpointTraits {
public:
  explicit EndpointTraits(RdfDialect dialect);

  bool has(EndpointTrait trait) const { return (bits_ >> static_cast<unsigned>(trait) & 1) != 0; }

private:
  uint64_t bits_;
};

} // namespace xrqc::ir

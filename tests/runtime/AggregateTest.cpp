#include "Lowering.h"

#include "ir/Place.h"
#include "runtime/expressions/Aggregates.h"
#include "runtime/expressions/Ordering.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

using AggregateKind = ir::Aggregate::Kind;

std::vector<runtime::Value> internAll(const std::vector<ir::Term> &terms, runtime::ValuePool &pool) {
  std::vector<runtime::Value> values(terms.size());
  llvm::transform(terms, values.begin(), [&](const ir::Term &term) { return pool.intern(term); });
  return values;
}

ir::Term placeTerm(std::string_view document, llvm::ArrayRef<uint64_t> ranks,
                   std::string_view attribute = {}) {
  ir::Term term{ir::TermKind::Place};
  ir::appendPlace(term.text, document, ranks, attribute);
  return term;
}

/// Tries every order of the terms, each with a pool that numbers them anew.
void expectAggregate(const ir::Aggregate &aggregate, std::vector<ir::Term> terms, const ir::Term &expected) {
  std::sort(terms.begin(), terms.end());
  do {
    ExampleRun run;
    const ir::Term result = run.pool.term(
        runtime::aggregateValues(aggregate, internAll(terms, run.pool), run.pool, run.allowance));
    ASSERT_TRUE(result == expected) << ir::formatTerm(result) << " is not " << ir::formatTerm(expected);
  } while (std::next_permutation(terms.begin(), terms.end()));
}

TEST(Aggregates, DoNotDependOnTheOrderOfRows) {
  const std::vector<ir::Term> prices = {untypedTerm("10"), untypedTerm("9.5"), untypedTerm("10"),
                                        xsdTerm("1", "int")};
  expectAggregate({AggregateKind::Count}, prices, xsdTerm("4", "integer"));
  expectAggregate({AggregateKind::Sum}, prices, xsdTerm("30.5", "decimal"));
  expectAggregate({AggregateKind::Sum, true}, prices, xsdTerm("20.5", "decimal"));
  expectAggregate({AggregateKind::Avg}, prices, xsdTerm("7.625", "decimal"));
  expectAggregate({AggregateKind::Max}, prices, untypedTerm("10"));
  expectAggregate({AggregateKind::Sample}, prices, xsdTerm("1", "int"));
  expectAggregate({AggregateKind::GroupConcat, false, {}, "|"}, prices, ir::Term::literal("1|9.5|10|10"));
  expectAggregate({AggregateKind::Min}, {xsdTerm("1.0", "decimal"), xsdTerm("1", "integer")},
                  xsdTerm("1", "integer"));
  expectAggregate({AggregateKind::Sum},
                  {xsdTerm("1e16", "double"), xsdTerm("1", "double"), xsdTerm("-1e16", "double")},
                  xsdTerm("1.0E0", "double"));
  expectAggregate({AggregateKind::Count, true}, {untypedTerm("a"), ir::Term::literal("a"), {}},
                  xsdTerm("1", "integer"));
}

TEST(Ordering, RanksTermsOfEveryKind) {
  const std::vector<std::vector<ir::Term>> ties = {
      {{}},
      {blankTerm("b")},
      {ir::Term::iri("urn:a"), {ir::TermKind::XmlIri, "urn:a", ""}},
      {xsdTerm("NaN", "double")},
      {xsdTerm("-INF", "float")},
      {xsdTerm("1", "integer"), xsdTerm("1.0", "decimal"), xsdTerm("1e0", "double"), untypedTerm("01")},
      {xsdTerm("1.00000000000000000001", "decimal")},
      {untypedTerm("9")},
      {untypedTerm("10")},
      {xsdTerm("INF", "double")},
      {xsdTerm("false", "boolean"), xsdTerm("0", "boolean")},
      {xsdTerm("true", "boolean")},
      {xsdTerm("-0044-03-15", "date")},
      {xsdTerm("2000-01-01T01:00:00+01:00", "dateTime"), xsdTerm("2000-01-01T00:00:00.0Z", "dateTime")},
      {xsdTerm("2000-01-01T00:00:00.5Z", "dateTime")},
      {ir::Term::literal("10")},
      {ir::Term::literal("9")},
      {ir::Term::literal("a"), untypedTerm("a")},
      {ir::Term::literal("a", "@en")},
      {untypedTerm("b")},
      {xsdTerm("-0300", "gYear")},
      {xsdTerm("-0070", "gYear")},
      {xsdTerm("9999", "gYear"), xsdTerm("9999Z", "gYear")},
      {xsdTerm("10000", "gYear")},
      {xsdTerm("-0001-12", "gYearMonth")},
      {xsdTerm("00:00:00", "time"), xsdTerm("24:00:00", "time"), xsdTerm("01:00:00.0+01:00", "time")},
      {xsdTerm("one", "integer")},
      {placeTerm("urn:a", {2})}};
  std::vector<ir::Term> terms;
  std::vector<uint32_t> expected;
  for (uint32_t rank = ties.size(); rank-- > 0;) {
    llvm::append_range(terms, ties[rank]);
    expected.resize(terms.size(), rank);
  }
  ExampleRun run;
  EXPECT_EQ(runtime::rankValues(internAll(terms, run.pool), run.pool, run.allowance), expected);
}

TEST(Ordering, RanksPlacesByDocumentAndThenInDocumentOrder) {
  const std::vector<ir::Term> ascending = {{},
                                           placeTerm("urn:a", {}),
                                           placeTerm("urn:a", {1, 2, 3, 4}),
                                           placeTerm("urn:a", {1, 2, 3, 4}, "n"),
                                           placeTerm("urn:a", {1, 2, 3, 4}, "xml:id"),
                                           placeTerm("urn:a", {1, 2, 3, 4, 9}),
                                           placeTerm("urn:a", {1, 2, 3, 4, 10}),
                                           placeTerm("urn:a", {9}),
                                           placeTerm("urn:a", {10}),
                                           placeTerm("urn:a/b", {1}),
                                           placeTerm("urn:z", {1}),
                                           placeTerm("urn:é", {0})};
  std::vector<ir::Term> terms;
  std::vector<uint32_t> expected;
  for (size_t step = 0; step < 2 * ascending.size(); ++step) {
    expected.push_back(step * 7 % ascending.size());
    terms.push_back(ascending[expected.back()]);
  }
  ExampleRun run;
  EXPECT_EQ(runtime::rankValues(internAll(terms, run.pool), run.pool, run.allowance), expected);
}

} // namespace
} // namespace xrqc::testing

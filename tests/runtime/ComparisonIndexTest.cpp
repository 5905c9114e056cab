#include "runtime/execution/ComparisonIndex.h"

#include "ir/Vocabulary.h"
#include "runtime/expressions/Comparison.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace xrqc::runtime {
namespace {

class ComparisonIndexTest : public ::testing::Test {
protected:
  using Pairs = std::set<std::pair<uint32_t, uint32_t>>;
  using Functions = std::vector<ir::Function>;

  Value typed(const std::string &text, const std::string &type) {
    return pool.intern(ir::Term::literal(text, std::string(ir::vocabulary::xsd) + type));
  }

  /// Each text with each type, well-formed or not.
  std::vector<Value> dirtyValues() {
    const std::pair<std::vector<std::string>, std::vector<std::string>> families[] = {
        {{"1", " 01", "1.0", "0", "-0", "-0e0", "0.1", "0.10000000149011612", "16777217", "16777216",
          "9007199254740993", "9007199254740992", "1e39", "INF", "-INF", "NaN", "true", "", "x"},
         {"integer", "byte", "decimal", "float", "double", "boolean"}},
        {{"2020", "2020Z", "-0070", "2020-03", "2020-03-01", "2020-03-01Z", "2020-03-02+14:00",
          "2020-03-01-10:00", "2020-03-01T00:00:00", "2020-02-29T24:00:00Z", "2020-03-01T01:00:00.0+01:00",
          "2020-03-01T00:00:00.5Z", "12:00:00Z", "13:00:00+01:00"},
         {"date", "dateTime", "time", "gYear", "gYearMonth"}}};
    std::vector<Value> values = {Value(), pool.intern(ir::TermKind::Blank, "x"),
                                 pool.intern(ir::TermKind::Literal, "x", "@en"), typed("x", "anyURI")};
    for (const auto &[texts, types] : families)
      for (const std::string &text : texts) {
        values.push_back(pool.intern(ir::TermKind::XmlString, text));
        values.push_back(typed(text, "string"));
        for (const std::string &type : types)
          values.push_back(typed(text, type));
      }
    for (ir::TermKind kind :
         {ir::TermKind::Iri, ir::TermKind::XmlIri, ir::TermKind::XmlContent, ir::TermKind::Place})
      for (const char *text : {"x", "1"})
        values.push_back(pool.intern(kind, text));
    return values;
  }

  Pairs candidates(const Functions &functions, const ComparisonIndex::Operands &left,
                   const ComparisonIndex::Operands &right) {
    Pairs pairs;
    ComparisonIndex(functions, left, pool, allowance, memory).probe(right, [&](uint32_t one, uint32_t other) {
      EXPECT_TRUE(pairs.insert({one, other}).second);
      return true;
    });
    return pairs;
  }

  void expectNoneMissed(const Functions &functions, const ComparisonIndex::Operands &left,
                        const ComparisonIndex::Operands &right) {
    const Pairs found = candidates(functions, left, right);
    expressions::Workspace workspace(pool, allowance);
    auto holds = [&](size_t index, uint32_t one, uint32_t other) {
      const auto first = workspace.read(left[index][one]), second = workspace.read(right[index][other]);
      return functions[index] == ir::Function::SameTerm
                 ? !first.isError() && !second.isError() && expressions::isSameTerm(first, second)
                 : expressions::compare(functions[index], first, second).value_or(false);
    };
    size_t passing = 0;
    for (uint32_t one = 0; one < left[0].size(); ++one)
      for (uint32_t other = 0; other < right[0].size(); ++other) {
        size_t index = 0;
        while (index < functions.size() && holds(index, one, other))
          ++index;
        if (index < functions.size())
          continue;
        ++passing;
        ASSERT_TRUE(found.contains({one, other})) << ir::formatTerm(pool.term(left[0][one])) << " and "
                                                  << ir::formatTerm(pool.term(right[0][other]));
      }
    EXPECT_GT(passing, 0U);
  }

  ValuePool pool;
  Cancellation cancellation;
  MemoryBudget memory;
  Allowance allowance{cancellation, memory, pool};
};

TEST_F(ComparisonIndexTest, MissesNoPairOfDirtyValues) {
  using enum ir::Function;
  const std::vector<Value> values = dirtyValues();
  for (ir::Function function : {Equal, SameTerm, Less, LessOrEqual, Greater, GreaterOrEqual})
    expectNoneMissed({function}, {values}, {values});
}

TEST_F(ComparisonIndexTest, MissesNoPairOfSeveralComparisons) {
  using enum ir::Function;
  std::mt19937 random(7);
  auto columns = [&](size_t count) {
    ComparisonIndex::Operands operands(count);
    for (std::vector<Value> &column : operands)
      while (column.size() < 150) {
        const std::string text = random() % 20 ? std::to_string(random() % 12) : "x";
        column.push_back(random() % 2 ? typed(text, "integer") : pool.intern(ir::TermKind::XmlString, text));
      }
    return operands;
  };
  for (const Functions &functions :
       {Functions{Less, Greater}, {GreaterOrEqual, LessOrEqual}, {Less, Equal, LessOrEqual}, {Equal, Equal}})
    expectNoneMissed(functions, columns(functions.size()), columns(functions.size()));
}

TEST_F(ComparisonIndexTest, GivesFewPairsThatFail) {
  std::vector<Value> numbers, above;
  for (int number = 0; number < 100; ++number) {
    numbers.push_back(typed(std::to_string(number), "integer"));
    above.push_back(typed(std::to_string(number + 1), "double"));
  }
  using enum ir::Function;
  EXPECT_EQ(candidates({Equal}, {numbers}, {above}).size(), 99U);
  EXPECT_EQ(candidates({LessOrEqual, GreaterOrEqual}, {numbers, above}, {numbers, numbers}).size(), 199U);
}

} // namespace
} // namespace xrqc::runtime

#include "Lowering.h"

#include "ir/Analysis.h"
#include "ir/Error.h"
#include "runtime/expressions/Evaluator.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

/// Evaluates the expressions of a SELECT clause on rows of ?u and ?v.
class SelectClause {
public:
  SelectClause(const std::string &clause, const std::vector<std::vector<ir::Term>> &rows)
      : plan_(lowerExample("SELECT ?u ?v " + clause + " { ?u :p ?v }")),
        evaluator_(plan_, run_.pool, run_.allowance),
        rows_(runtime::internRows({ir::variablesOf(plan_.head.getArrayRef().take_front(2)), rows},
                                  run_.pool)) {}

  std::vector<runtime::Value> values(size_t expression) {
    for (ir::OpId id : ir::postOrder(plan_, plan_.root))
      if (const auto *extend = plan_.getIf<ir::Extend>(id);
          extend && extend->variable == plan_.head[2 + expression])
        return evaluator_.values(extend->expression, rows_, runtime::ExistsResults());
    throw std::invalid_argument("no such expression");
  }

  /// The first value as `"a"@en`, `<iri>`, `integer 3`, `true` or `error`.
  std::string describe() {
    const ir::Term term = run_.pool.term(values(0)[0]);
    if (term.kind == ir::TermKind::Unbound)
      return "error";
    const std::string type = term.tag.substr(term.tag.find('#') + 1);
    if (type != term.tag)
      return type == "boolean" ? term.text : type + " " + term.text;
    return (ir::isFromXml(term.kind) ? "xml " : "") + ir::formatTerm(term);
  }

private:
  ir::Plan plan_;
  ExampleRun run_;
  runtime::Evaluator evaluator_;
  runtime::Table rows_;
};

/// ?u and ?v are untyped, or unbound if null.
struct ExpressionCase {
  const char *expression, *expected, *u = nullptr, *v = nullptr;
};

std::string evaluateCase(const std::string &expression, const char *u = nullptr, const char *v = nullptr) {
  auto term = [](const char *text) { return text ? untypedTerm(text) : ir::Term(); };
  return SelectClause("(" + expression + " AS ?result)", {{term(u), term(v)}}).describe();
}

void expectCases(std::initializer_list<ExpressionCase> cases) {
  for (const auto &[expression, expected, u, v] : cases)
    EXPECT_EQ(evaluateCase(expression, u, v), expected) << expression << " with ?u = " << (u ? u : "UNDEF");
}

TEST(Expressions, LogicHasThreeValues) {
  expectCases({{"?u || true", "true"},
               {"?u || false", "error"},
               {"?u && false", "false"},
               {"?u && true", "error"},
               {"!?u", "error"},
               {"!''", "true"},
               {"!0.0", "true"},
               {"!'NaN'^^xsd:double", "true"},
               {"!'x'^^xsd:integer", "true"},
               {"!:a", "error"},
               {"IF(1/0, 1, 2)", "error"},
               {"IF(true, 01, 1/0)", "integer 01"},
               {"COALESCE(?u, 1/0, 'a')", "\"a\""},
               {"COALESCE()", "error"},
               {"2 IN (1/0, 2.0)", "true"},
               {"2 IN (1/0, 3)", "error"},
               {"2 NOT IN ()", "true"},
               {"BOUND(?u)", "false"},
               {"BOUND(?u)", "true", ""}});
}

TEST(Expressions, ArithmeticIsExact) {
  expectCases(
      {{"0.1 + 0.2", "decimal 0.3"},
       {"0.1e0 + 0.2e0", "double 3.0000000000000004E-1"},
       {"9223372036854775807 + 1", "integer 9223372036854775808"},
       {"-(-9223372036854775808)", "integer 9223372036854775808"},
       {"99999999999999999999 * -99999999999999999999", "integer -9999999999999999999800000000000000000001"},
       {"1 - 0.000000000000000000000001", "decimal 0.999999999999999999999999"},
       {"4 / 2", "decimal 2.0"},
       {"-2 / 3", "decimal -0.666666666666666667"},
       {"1 / 3000000", "decimal 0.000000333333333333333333"},
       {"1 / 0", "error"},
       {"-1 / 0e0", "double -INF"},
       {"'1.5'^^xsd:float * 2", "float 3.0E0"},
       {"'7'^^xsd:byte + '1'^^xsd:long", "integer 8"},
       {"'300'^^xsd:byte + 1", "error"},
       {"'1' + 1", "error"},
       {"ABS(-1.50)", "decimal 1.5"},
       {"ROUND(-2.5)", "decimal -2.0"},
       {"ROUND(2.5e0)", "double 3.0E0"},
       {"ROUND(0.49999999999999994e0)", "double 0.0E0"},
       {"CEIL(-1.5)", "decimal -1.0"},
       {"FLOOR(-1.5)", "decimal -2.0"},
       {"RAND() >= 0 && RAND() < 1", "true"}});
}

TEST(Expressions, ComparisonsGoByValue) {
  expectCases({{"1 = 1.0e0", "true"},
               {"sameTerm(1, 01)", "false"},
               {"9007199254740993 > 9007199254740992", "true"},
               {"'NaN'^^xsd:double != 'NaN'^^xsd:double", "true"},
               {"'NaN'^^xsd:double < 1", "false"},
               {"'a' = 'a'@en", "false"},
               {"'a'@EN = 'a'@en", "true"},
               {"'1' != 1", "true"},
               {"'1' < 2", "error"},
               {"'a'^^:t = 'a'^^:t", "true"},
               {"'a'^^:t != 'b'^^:t", "error"},
               {"'a'^^xsd:integer = 1", "error"},
               {":a = :a", "true"},
               {":a < :b", "error"},
               {"false < '1'^^xsd:boolean", "true"},
               {"'\uFF5E' < '\U0001F600'", "true"},
               {"'1999-12-31T24:00:00Z'^^xsd:dateTime = '1999-12-31T19:00:00.0-05:00'^^xsd:dateTime", "true"},
               {"'-0044-03-15'^^xsd:date < '0014-08-19'^^xsd:date", "true"},
               {"'2020-01-01'^^xsd:date = '2020-01-01Z'^^xsd:date", "error"},
               {"'1900-02-29'^^xsd:date < '2000-02-29'^^xsd:date", "error"}});
}

TEST(Expressions, UntypedValuesTakeTheOtherType) {
  expectCases({{"?u > 9", "true", " 10\n"},
               {"?u = 1", "true", "1.0"},
               {"?u != 1", "error", "one"},
               {"?u = '1'", "false", "1.0"},
               {"?u < '9'", "true", "10"},
               {"?u = ?v", "false", "1", "1.0"},
               {"?u < ?v", "true", "9", "10"},
               {"?u < ?v", "true", "9", "-"},
               {"?u < ?v", "true", "a", "b"},
               {"?u = :a", "true", "http://example.org/a"},
               {"?u = true", "true", "1"},
               {"?u = true", "error", "yes"},
               {"?u < '2000-01-01'^^xsd:date", "true", "1999-12-31"},
               {"?u < '2000-01-01'^^xsd:date", "error", "1999"},
               {"?u + ?v", "integer 3", "1", "2"},
               {"?u + ?v", "decimal 3.5", "1", "2.5"},
               {"?u * 2", "double 2.0E1", "1e1"},
               {"YEAR(?u)", "integer 1599", "1599-06-01"},
               {"DATATYPE(?u) = xsd:string && !isNUMERIC(?u) && sameTerm(?u, '1')", "true", "1"},
               {"COALESCE(?v, ?u)", "xml \"1\"", "1"},
               {"STR(?u)", "\"1\"", "1"}});
}

TEST(Expressions, TermsAreTakenApartAndBuilt) {
  expectCases({{"STR(01.0)", "\"01.0\""},
               {"STR(BNODE())", "error"},
               {"LANG('a'@en-GB)", "\"en-gb\""},
               {"LANG(:a)", "error"},
               {"DATATYPE('a'@en) = rdf:langString", "true"},
               {"LANGMATCHES('en-gb', 'EN')", "true"},
               {"LANGMATCHES('eng', 'en')", "false"},
               {"LANGMATCHES('', '*')", "false"},
               {"IRI('../a')", "<http://example.org/a>"},
               {"IRI(1)", "error"},
               {"STRDT('2', xsd:int) + 1", "integer 3"},
               {"STRDT('a'@en, :t)", "error"},
               {"STRLANG('a', 'EN')", "\"a\"@en"},
               {"STRLANG('a', 'e n')", "error"},
               {"isIRI(UUID()) && isBLANK(BNODE()) && isLITERAL(1) && isNUMERIC(1e0)", "true"},
               {"REGEX(STRUUID(), '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$')",
                "true"}});
}

TEST(Expressions, StringsCountCodePoints) {
  expectCases({{"STRLEN('a\U0001F600é')", "integer 3"},
               {"SUBSTR('a\U0001F600é'@fr, 3)", "\"é\"@fr"},
               {"SUBSTR('12345', 1.5, 2.6)", "\"234\""},
               {"SUBSTR('12345', -3, 5)", "\"1\""},
               {"SUBSTR('12345', 5, -3)", "\"\""},
               {"SUBSTR('12345', 0e0/0)", "\"\""},
               {"UCASE('straße')", "\"STRASSE\""},
               {"LCASE('ΟΔΟΣ'@el)", "\"οδος\"@el"},
               {"CONTAINS('ab'@en, 'b'@fr)", "error"},
               {"STRSTARTS('ab'@en, 'a') && STRENDS('ab', 'b')", "true"},
               {"STRBEFORE('ab'@en, '')", "\"\"@en"},
               {"STRAFTER('ab'@en, 'z')", "\"\""},
               {"STRAFTER('a/b/c', '/')", "\"b/c\""},
               {"CONCAT('a'@en, 'b'@en)", "\"ab\"@en"},
               {"CONCAT('a'@en, 'b')", "\"ab\""},
               {"CONCAT('a', 1)", "error"},
               {"CONCAT()", "\"\""},
               {"ENCODE_FOR_URI('é /~')", "\"%C3%A9%20%2F~\""},
               {"SUBSTR(MD5('abc'), 1, 8)", "\"90015098\""},
               {"SUBSTR(SHA1('abc'), 33)", "\"9cd0d89d\""},
               {"SUBSTR(SHA256('abc'), 57)", "\"f20015ad\""},
               {"SUBSTR(SHA384('abc'), 89)", "\"34c825a7\""},
               {"SUBSTR(SHA512('abc'), 121)", "\"a54ca49f\""}});
}

TEST(Expressions, RegularExpressionsAreXPaths) {
  expectCases({{R"(REGEX('a\n', 'a$'))", "false"},
               {R"(REGEX('a\nb', '^b', 'm'))", "true"},
               {R"(REGEX('\r', '.'))", "false"},
               {R"(REGEX('\r', '.', 's'))", "true"},
               {"REGEX('É', 'é', 'i')", "true"},
               {"REGEX('a b#', 'a [ ] b #', 'x')", "true"},
               {"REGEX('ab', '.', 'q')", "false"},
               {R"(REPLACE('é_1 +', '\\w', ''))", "\"_ \""},
               {R"(REPLACE('a\u00A0 b', '[\\S]', ''))", "\" \""},
               {"REPLACE('abcde', '[a-z-[a-d-[b]]]+', '-')", "\"a-cd-\""},
               {"REGEX(':', '[:a:]')", "true"},
               {R"(REPLACE('aβ', '\\p{IsGreek}', ''))", "\"a\""},
               {R"(REPLACE('aβ', '\\P{IsGreek}', ''))", "\"β\""},
               {R"(REGEX('x-1', '^\\i\\c*$'))", "true"},
               {"REPLACE('ab'@en, '(a)|(b)', '[$1$2$3]')", "\"[a][b]\"@en"},
               {R"(REPLACE('a', '(a)', '$10\\$'))", "\"a0$\""},
               {"REPLACE('aaa', '^a', 'b')", "\"baa\""},
               {"REPLACE('a.', '.', '$', 'q')", "\"a$\""},
               {"REPLACE('a', 'a', '$')", "error"},
               {"REPLACE('a', 'b*', '')", "error"},
               {"REGEX(:a, 'a')", "error"},
               {"REGEX('a', ?u)", "error", "("}});
}

TEST(Expressions, ARegularExpressionThatCannotAnswerStopsTheQuery) {
  EXPECT_THROW(evaluateCase("REGEX(?u, '(')", "a"), ir::Error);
  EXPECT_THROW(evaluateCase("REGEX(?u, 'a', 'g')", "a"), ir::Error);
  EXPECT_THROW(evaluateCase("REGEX(?u, '^(a+)+$')", (std::string(60, 'a') + "b").c_str()), ir::Error);
  EXPECT_EQ(evaluateCase("REGEX(?u, '^(a|b)*$')", std::string(100'000, 'a').c_str()), "true");
}

TEST(Expressions, ARegularExpressionFindsItsMatchAnywhereInALongText) {
  for (size_t before = 4085; before < 4100; ++before) {
    const std::string text = std::string(before, 'a') + "é漢b" + std::string(9000, 'c');
    expectCases(
        {{"REGEX(?u, 'aé漢bc') && REGEX(?u, '(?<=é)漢') && REGEX(?u, 'c$')", "true", text.c_str()},
         {R"(REGEX(?u, '^[é漢bc]') || REGEX(?u, 'x|^[^a]') || REGEX(?u, '\\bc'))", "false", text.c_str()},
         {"REGEX(?u, '.*b', 's') && REGEX(?u, '.*a$|b', 'm')", "true", text.c_str()},
         {"REPLACE(?u, '[ac]+', '')", "\"é漢b\"", text.c_str()},
         {"STRLEN(REPLACE(?u, '漢', '', 'q')) - STRLEN(?u)", "integer -1", text.c_str()}});
  }
}

TEST(Expressions, MomentsHaveParts) {
  const char *moment = "-0001-02-03T04:05:06.70-08:30";
  expectCases({{"YEAR(xsd:dateTime(?u))", "integer -1", moment},
               {"MONTH(?u) * 10 + DAY(?u)", "integer 23", moment},
               {"HOURS(?u) * 10 + MINUTES(?u)", "integer 45", moment},
               {"SECONDS(?u)", "decimal 6.7", moment},
               {"TIMEZONE(?u)", "dayTimeDuration -PT8H30M", moment},
               {"TZ(?u)", "\"-08:30\"", moment},
               {"TIMEZONE(?u)", "error", "2000-01-01T00:00:00"},
               {"HOURS(?u)", "error", "2000-01-01"},
               {"YEAR('2000-01-01')", "error"},
               {"NOW() = NOW() && YEAR(NOW()) > 2000", "true"}});
}

TEST(Expressions, CastsGiveCanonicalForms) {
  expectCases({{"xsd:integer(' +07 ')", "integer 7"},
               {"xsd:integer('1.5')", "error"},
               {"xsd:integer(-1.9e0)", "integer -1"},
               {"xsd:integer('INF'^^xsd:double)", "error"},
               {"xsd:integer(true)", "integer 1"},
               {"xsd:decimal(1.25e-3)", "decimal 0.00125"},
               {"xsd:decimal('1e0')", "error"},
               {"xsd:float(0.1)", "float 1.0E-1"},
               {"xsd:double('12')", "double 1.2E1"},
               {"xsd:boolean(0.0)", "false"},
               {"xsd:boolean('yes')", "error"},
               {"xsd:string(2.0)", "\"2\""},
               {"xsd:string(1e7)", "\"1.0E7\""},
               {"xsd:string(:a)", "\"http://example.org/a\""},
               {"xsd:date('2000-01-01T23:00:00+00:00'^^xsd:dateTime)", "date 2000-01-01Z"},
               {"xsd:dateTime('2000-01-01'^^xsd:date)", "dateTime 2000-01-01T00:00:00"},
               {"xsd:date('2000-13-01')", "error"}});
}

TEST(Expressions, BnodeIsOneNodeForAStringAndASolution) {
  const ir::Term a = untypedTerm("a");
  SelectClause clause("(BNODE(?u) AS ?x) (BNODE(?v) AS ?y)", {{a, a}, {a, untypedTerm("b")}});
  const std::vector<runtime::Value> first = clause.values(0), second = clause.values(1);
  EXPECT_EQ(first[0], second[0]);
  EXPECT_NE(first[1], second[1]);
  EXPECT_NE(first[0], first[1]);
  EXPECT_NE(clause.values(0)[0], first[0]) << "the next batch holds other solutions";
}

} // namespace
} // namespace xrqc::testing

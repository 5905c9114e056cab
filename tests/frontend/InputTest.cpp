#include "Lower.h"

#include "frontend/Limits.h"

#include <array>
#include <random>

namespace xrqc::frontend {
namespace {

std::string utf16Bytes(std::u16string_view text, bool bigEndian) {
  std::string bytes;
  for (char16_t unit : text) {
    bytes += static_cast<char>(bigEndian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(bigEndian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

std::string firstError(const std::string &query) {
  const Lowered lowered = lowerText(query);
  return lowered.plan ? "" : lowered.diagnostics.at(0).message;
}

/// Each "%" becomes the number of its copy.
std::string repeated(const std::string &piece, size_t count) {
  std::string text;
  for (size_t copy = 0; copy < count; ++copy)
    for (char c : piece)
      text += c == '%' ? std::to_string(copy) : std::string(1, c);
  return text;
}

TEST(Encodings, GiveTheSamePlan) {
  const std::string plain = "# é\nASK { ?s ?p '''é\n😀''' }";
  const std::u16string wide = u"# é\r\nASK { ?s ?p '''é\r\n😀''' }";
  const std::string expected = ir::formatPlan(lowerText(plain).plan.value());
  for (const std::string &bytes :
       {"\xEF\xBB\xBF" + plain, "\xEF\xBB\xBF\xEF\xBB\xBF" + plain,
        std::string("# é\rASK { ?s ?p '''é\r\n😀''' }"), utf16Bytes(wide, true), utf16Bytes(wide, false),
        utf16Bytes(u"\uFEFF" + wide, true), utf16Bytes(u"\uFEFF" + wide, false)})
    EXPECT_EQ(ir::formatPlan(lowerText(bytes).plan.value()), expected);
}

TEST(Encodings, BrokenOnesAreErrorsWithAPlace) {
  const Diagnostic latin1 = lowerText("ASK {\r\n?s ?p 'caf\xE9' }").diagnostics.at(0);
  EXPECT_EQ(latin1.message, "the byte 0xE9 is not valid UTF-8; save the query as UTF-8");
  EXPECT_EQ(std::pair(latin1.line, latin1.column), std::pair(2U, 11U));
  EXPECT_EQ(firstError("ASK {} #\xED\xA0\x80"), "the byte 0xED is not valid UTF-8; save the query as UTF-8");
  for (const std::string &tail :
       {std::string("x"), utf16Bytes(u"\xD800 ", false), utf16Bytes(u"\xDC00", false)})
    EXPECT_EQ(firstError(utf16Bytes(u"ASK {} #", false) + tail),
              "this is not valid UTF-16; save the query as UTF-8");
}

TEST(Encodings, OddCharactersAreNamedOutsideStringsOnly) {
  EXPECT_EQ(firstError("ASK\u00A0{}"), "unexpected no-break space (U+00A0)");
  EXPECT_EQ(firstError("ASK { XML { //a[. = ‘x’] } }"), "unexpected curly quote (U+2018)");
  EXPECT_EQ(firstError("ASK { ?s ?p '“\u00A0”' } # ’"), "");
}

TEST(Limits, OnNesting) {
  const std::vector<std::array<std::string, 5>> shapes = {
      {"ASK ", "{", "", "}", ""},
      {"ASK { FILTER", "(!", "1", ")", "}"},
      {"ASK { ?s ?p ", "[ ?p ", "1", "]", "}"},
      {"ASK { ?s ", "(^", "a", ")", " 1 }"},
      {"ASK { XML { /a", "[a", "", "]", "} }"},
      {"SELECT * ", "{ SELECT * ", "{}", "}", ""},
      {"CONSTRUCT { XML { ", "<a>", "", "</a>", "} } {}"},
  };
  for (const auto &shape : shapes) {
    auto nested = [&](size_t depth) {
      return shape[0] + repeated(shape[1], depth) + shape[2] + repeated(shape[3], depth) + shape[4];
    };
    EXPECT_NO_THROW(planOf(nested(limits::nesting - 2)));
    EXPECT_EQ(firstError(nested(20'000)), "the query nests deeper than the limit of 100 levels");
  }
}

TEST(Limits, OnChains) {
  const std::vector<std::array<std::string, 3>> shapes = {
      {"ASK { FILTER(1", "+1", ") }"},   {"ASK { FILTER(1", "&&1", ") }"}, {"ASK { {}", " UNION {}", "}"},
      {"ASK {", " OPTIONAL {}", "}"},    {"ASK {", " MINUS {}", "}"},      {"ASK {", " FILTER(1)", "}"},
      {"ASK {", " BIND(1 AS ?v%)", "}"}, {"ASK {", " ?s ?p %. ", "}"},     {"ASK { ?s ?p (", " 1", ") }"},
      {"ASK { ?s a", "/a", " ?o }"},     {"ASK { ?s a", "|a", " ?o }"},    {"ASK { XML { ", "/a", "} }"},
      {"ASK { XML { /a", "[.]", "} }"},  {"SELECT", " (1 AS ?v%)", " {}"}, {"ASK {} GROUP BY", " (1)", ""},
      {"ASK {} HAVING", " (1)", ""},
  };
  for (const auto &[before, link, after] : shapes) {
    SCOPED_TRACE(link);
    EXPECT_NO_THROW(planOf(before + repeated(link, limits::parts / 2 - 2) + after));
    EXPECT_EQ(firstError(before + repeated(link, limits::parts + 1) + after),
              "the query has more than the limit of 1000 patterns, steps, clauses and operators");
  }
}

TEST(Limits, OnSize) {
  EXPECT_EQ(firstError("ASK { VALUES ?x {" + repeated(" <%>", 10'000) + "} }"), "");
  EXPECT_EQ(firstError(std::string((limits::mebibytes << 20) + 1, ' ')),
            "the query is larger than the limit of 8 MiB");
  EXPECT_EQ(firstError(std::string(limits::tokens + 1, ',')),
            "the query is longer than the limit of 500000 tokens");
  EXPECT_EQ(firstError("ASK { VALUES (" + repeated(" ?v%", limits::variables + 1) + ") {} }"),
            "the query has more than the limit of 5000 variables");
  EXPECT_EQ(firstError(repeated("a.", 10'000)), "this text does not look like a query");
}

TEST(Limits, OnWhatAbbreviationsStandFor) {
  const std::string iri = "<http://e/" + std::string(100'000, 'a') + "/>";
  const std::vector<std::array<std::string, 3>> shapes = {
      {"PREFIX : " + iri + " ASK { VALUES ?x {", " :a", "} }"},
      {"BASE " + iri + " ASK { VALUES ?x {", " <a>", "} }"},
      {"ASK { " + iri + " a 0", ", %", "}"},
      {"ASK { " + iri + " a", "|a", " ?o }"},
      {"CONSTRUCT { XML { <a xmlns='" + iri.substr(1) + "'>", "<b/>", "</a> } } {}"},
      {"PREFIX p: " + iri + " ASK { XQueryFILTER(p:a", "/p:a", ") }"},
  };
  for (const auto &[before, link, after] : shapes) {
    SCOPED_TRACE(link);
    EXPECT_EQ(firstError(before + repeated(link, 10) + after), "");
    EXPECT_EQ(firstError(before + repeated(link, 700) + after),
              "written out in full, the query's terms take more than the limit of 64 MiB");
  }
}

TEST(DamagedQueries, GiveAValidPlanOrAnError) {
  const std::vector<std::string> queries = {
      R"(PREFIX : <e#> SELECT ?a (SUM(?b+1) AS ?n) { ?a :p/^:q* [ :r (1 ?b) ]
         OPTIONAL { XML { doc(?d)//a[2][b<3 or not(@c='\t')] {uri ?a} } } { SELECT * { VALUES ?a { 1 } } }
         FILTER NOT EXISTS { BIND(1 AS ?c) } } GROUP BY ?a HAVING (?n IN (1)) ORDER BY DESC(?n) LIMIT 1)",
      "CONSTRUCT { XML { <a {uri ?q} b='{?v}&lt;'>é{{<c xmlns='d'/></a> } ?q a [] } WHERE { ?s !(a|^a) ?v }",
      "($x, $y) :- ($x, a, 'c'@en), XML { <d#e>/text()[. = $y] }, ($x, <p>, 1.5) .",
  };
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    std::string query = queries[random() % queries.size()];
    const std::string &donor = queries[random() % queries.size()];
    const size_t from = random() % donor.size(), taken = random() % 6;
    const size_t at = random() % query.size(), removed = random() % 6;
    query.replace(at, removed, donor.substr(from, taken));
    const Lowered lowered = lowerText(query);
    if (lowered.plan)
      EXPECT_EQ(ir::verify(*lowered.plan), std::nullopt) << query;
    else
      EXPECT_FALSE(lowered.diagnostics.empty()) << query;
  }
}

} // namespace
} // namespace xrqc::frontend

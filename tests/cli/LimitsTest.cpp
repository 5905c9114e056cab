// Just inside each limit xrqc answers, and just past it refuses, within caps on memory, stack and processor
// time.

#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace xrqc::testing {
namespace {

constexpr int badQuery = 1, badData = 3, gaveUp = 4;

/// In each copy, "%" becomes its number and "~" the next.
std::string copiesOf(std::string_view piece, size_t count) {
  std::string text;
  for (size_t copy = 0; copy < count; ++copy)
    for (const char c : piece)
      if (c == '%' || c == '~')
        text += std::to_string(copy + (c == '~' ? 1 : 0));
      else
        text += c;
  return text;
}

/// A text that grows by nesting or, without a closer, as a chain.
struct GrowingText {
  const char *before, *opener, *middle, *closer, *after;

  std::string of(size_t count) const {
    return before + copiesOf(opener, count) + middle + copiesOf(closer, count) + after;
  }
};

struct LimitedQuery {
  GrowingText text;
  /// The most copies that are allowed, and the answer then.
  size_t most;
  const char *answer = "true\n";
};

class Limits : public ::testing::Test {
protected:
  Limits() {
    folder_.write("data/a.ttl", "@prefix : <urn:> . :a :p :a ; :q 1 . <a.xml#/a> :p :a .");
    folder_.write("data/a.xml", "<a n='1'><a>x</a></a>");
  }

  /// Sanitizers need far more of everything.
  ProcessResult capped(const Arguments &arguments) const {
    const Arguments caps =
        std::getenv("XRQC_SANITIZED")
            ? Arguments{"--cpu=600", "--stack=67108864"}
            : Arguments{"--cpu=30", "--stack=" + std::to_string(stackMebibytes_ << 20), "--data=805306368"};
    return runProcess(Arguments{"prlimit", "--core=0"} + caps + Arguments{xrqcProgram()} + arguments,
                      withPrivateCache({.folder = folder_.path()}));
  }

  ProcessResult ask(const std::string &query,
                    const Arguments &flags = {"--xml", "data", "--rdf", "data"}) const {
    return capped(Arguments{"run", folder_.write("query.xrq", "PREFIX : <urn:>\n" + query)} + flags);
  }

  static void expectAnswer(const ProcessResult &result, const std::string &answer) {
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.out, answer);
  }

  static void expectRefusal(const ProcessResult &result, int status, const std::string &message) {
    EXPECT_EQ(result.status, status) << result.err;
    EXPECT_THAT(result.err, ::testing::HasSubstr(message));
    EXPECT_EQ(result.out, "");
  }

  void expectLimit(const std::string &message, std::initializer_list<LimitedQuery> queries) const {
    for (const auto &[text, most, answer] : queries) {
      SCOPED_TRACE(text.of(2));
      expectAnswer(ask(text.of(most)), answer);
      expectRefusal(ask(text.of(most + 1)), badQuery, message);
    }
  }

  /// The subjects :s0, :s1, … have their number, a string of that length, and the next one.
  Arguments numbered(size_t count, size_t length = 1) const {
    const std::string triples =
        copiesOf(":s% :n % ; :next :s~ ; :text '" + std::string(length, 'x') + "%' .\n", count);
    return {"--rdf", folder_.write("numbered.ttl", "@prefix : <urn:> .\n" + triples)};
  }

  /// Gzip reads files that follow one another as one, so a small piece can stand for a vast text.
  std::string gzipOf(const std::string &name, const std::string &before, const std::string &piece,
                     size_t count, const std::string &after) const {
    auto packed = [](const std::string &text) { return runProcess({"gzip"}, {.input = text}).out; };
    std::string bytes = packed(before);
    for (const std::string one = packed(piece); count > 0; --count)
      bytes += one;
    return folder_.write(name, bytes + packed(after));
  }

  const TemporaryFolder folder_;
  /// What a thread gets where the shell sets no limit.
  size_t stackMebibytes_ = 2;
};

TEST_F(Limits, OnTheNestingOfAQuery) {
  expectLimit(
      "the query nests deeper than the limit of 100 levels",
      {
          {{"ASK ", "{ ?s :p ?o ", "", "}", ""}, 100},
          {{"ASK { FILTER", "(1+", "1", ")", " }"}, 99},
          {{"ASK { FILTER ", "STR(", "1", ")", " }"}, 99},
          {{"ASK { ?s :p ", "[ :p ", "?o", "]", " }"}, 99},
          {{"ASK { ?s :p ", "(", "1", ")", " }"}, 99, "false\n"},
          {{"ASK { ?s :p ?o ", "OPTIONAL { ?s :p ?o% ", "", "}", " }"}, 99},
          {{"ASK { ?s :p ?o ", "MINUS { ?s :p ?o% ", "", "}", " }"}, 99, "false\n"},
          {{"ASK { ", "{ ?s :p ?o% } UNION { ?s :p ?o ", "", "}", " }"}, 99},
          {{"ASK { ?s :p ?o0 ", "FILTER NOT EXISTS { ?o% :p ?o~ ", "", "}", " }"}, 99, "false\n"},
          {{"ASK { ?s :p ?o0 ", "FILTER EXISTS { ?o% :p ?o~ OPTIONAL { ?o0 :q ?n% } ", "", "}", " }"}, 98},
          {{"ASK ", "{ SELECT DISTINCT * ", "{ ?s :p ?o }", " ORDER BY ?s LIMIT 5 }", ""}, 99},
          {{"SELECT * { :a ", "(", ":p", ")*", " ?o }"}, 99, "?o\n<urn:a>\n"},
          {{"SELECT * { :a ", "(:p?/", ":p", ")+", " ?o }"}, 99, "?o\n<urn:a>\n"},
          {{"SELECT ?n { :a ", "(^", ":p", "|:p)+", "/:q ?n }"}, 99, "?n\n1\n"},
          {{"ASK { XML { //a", "[.//a", "", "]", " } }"}, 98, "false\n"},
          {{"ASK { XML { /a[", "not(", "b", ")", "] } }"}, 97},
      });
}

TEST_F(Limits, OnTheNestingOfATemplate) {
  const GrowingText query{"CONSTRUCT { XML { ", "<a>", "", "</a>", " } } {}"};
  expectAnswer(ask(query.of(98), {"-o", "built"}), "");
  EXPECT_THAT(readFile(folder_ / "built/trees.xml"), ::testing::HasSubstr(copiesOf("<a>", 98) + "</a>"));
  expectRefusal(ask(query.of(99), {"-o", "built"}), badQuery, "deeper than the limit of 100 levels");
}

TEST_F(Limits, OnChainsInAQuery) {
  expectLimit("more than the limit of 1000 patterns, steps, clauses and operators",
              {
                  {{"SELECT (1", "+1", "", "", " AS ?n) {}"}, 997, "?n\n998\n"},
                  {{"ASK { ?s :q ?n FILTER(?n", " && ?n", "", "", ") }"}, 998},
                  {{"ASK { ?s :p ?o FILTER(", "?o = :x% || ", "", "", "?o = :a) }"}, 998},
                  {{"ASK { ?s :q ?n", " FILTER(?n != -%)", "", "", " }"}, 999},
                  {{"ASK { ?s :q ?n", " FILTER EXISTS { ?s :p ?o% }", "", "", " }"}, 499},
                  {{"ASK { ", "{ ?s :p :x% } UNION ", "", "", "{ ?s :p :a } }"}, 999},
                  {{"ASK { ?s :p ?o", " OPTIONAL { ?s :p ?o% }", "", "", " }"}, 499},
                  {{"ASK { ?s :p ?o", " MINUS { ?s :q :x% }", "", "", " }"}, 499},
                  {{"SELECT ?n998 { ?s :q ?n0", " BIND(?n% AS ?n~)", "", "", " }"}, 998, "?n998\n1\n"},
                  {{"ASK {", " ?o% :p ?o~ .", "", "", " }"}, 1000},
                  {{"ASK {", " { ?s :p ?o% }", "", "", " }"}, 1000},
                  {{"ASK {", " VALUES (?s ?o%) { (1 1) }", "", "", " }"}, 1000},
                  {{"ASK {", " { SELECT ?s { ?s :p ?o } }", "", "", " }"}, 500},
                  {{"ASK {", " XML { /a {uri ?s} } ?s :p ?o% .", "", "", " }"}, 250},
                  {{"ASK { ?s :p", "/:p", "", "", " ?o }"}, 999},
                  {{"ASK { ?s :p", "/:p*", "", "", " ?o }"}, 499},
                  {{"ASK { ?s :p", "|:p%", "", "", " ?o }"}, 999},
                  {{"ASK { ?s :p (", " 1", "", "", ") }"}, 499, "false\n"},
                  {{"ASK { XML { ", "//a", "", "", " } }"}, 999, "false\n"},
                  {{"ASK { XML { /a", "[@n = 1]", "", "", " } }"}, 499},
                  {{"ASK { XML { /a {val ?v", ", val ?v%", "", "", "} } }"}, 997},
              });
}

TEST_F(Limits, OnTheStack) {
  const std::string product = "ASK {" + copiesOf(" ?s% :q ?n% .", 1000) + " }";
  if (!std::getenv("XRQC_SANITIZED"))
    expectRefusal(ask(product), gaveUp, "more joins than fit on the stack");
  stackMebibytes_ = 8;
  expectAnswer(ask(product), "true\n");
}

TEST_F(Limits, OnTheSizeOfAQuery) {
  // The prefix's declaration takes 16 bytes and three tokens, and the end of the text is a token too.
  expectLimit("larger than the limit of 8 MiB", {{{"ASK {} #", "x", "", "", ""}, (8 << 20) - 16 - 8}});
  expectLimit("longer than the limit of 500000 tokens",
              {{{"ASK { :a :q ?n VALUES ?n {", " %", "", "", " } }"}, 500'000 - 4 - 10}});
  expectLimit("more than the limit of 5000 variables",
              {{{"ASK { VALUES (", " ?v%", "", "", ") {} }"}, 5000, "false\n"}});
  const std::string longPrefix = "PREFIX long: <urn:" + std::string((1 << 20) - 4, 'x') + "> ";
  const GrowingText uses{"ASK { VALUES ?x {", " long:%", "", "", " } }"};
  expectAnswer(ask(longPrefix + uses.of(64)), "true\n");
  expectRefusal(ask(longPrefix + uses.of(65)), badQuery, "more than the limit of 64 MiB");
}

TEST_F(Limits, OnTheNestingOfADocument) {
  struct Document {
    const char *name;
    GrowingText text;
    size_t most;
  };
  const std::string query = "SELECT (COUNT(*) AS ?n) (MAX(STRLEN(STR(?all))) > 10000 AS ?whole) "
                            "{ XML { /* {cont ?all}//*[not(*)] {uri ?u, val 'x'} } XML { ?u {val ?v} } }";
  for (const auto &[name, text, most] :
       {Document{"deep.xml", {"", "<a>", "x", "</a>", ""}, 10'000},
        {"deep.html", {"<html><body>", "<div>", "x", "</div>", ""}, 9'998}}) {
    SCOPED_TRACE(name);
    expectAnswer(ask(query, {"--xml", folder_.write(name, text.of(most))}), "?n\t?whole\n1\ttrue\n");
    expectRefusal(ask(query, {"--xml", folder_.write(name, text.of(most + 1))}), badData,
                  "deeper than the limit of 10000");
  }
}

TEST_F(Limits, OnTheNestingOfTriples) {
  struct Graph {
    const char *name;
    GrowingText text;
    size_t most, triples;
    const char *message = "deeper than the limit of 1000";
  };
  const char *rdfXml =
      "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='urn:'><r:Description>";
  const std::string query = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";
  for (const auto &[name, text, most, triples, message] :
       {Graph{"nodes.ttl", {"<urn:a> <urn:p> ", "[ <urn:p> ", "1", "]", " ."}, 1000, 1001},
        {"lists.ttl", {"<urn:a> <urn:p> ", "(", "1", ")", " ."}, 1000, 2001},
        {"nodes.trig", {"<urn:g> { <urn:a> <urn:p> ", "[ <urn:p> ", "1", "]", " }"}, 1000, 1001},
        {"nodes.rdf",
         {rdfXml, "<p r:parseType='Resource'>", "", "</p>", "</r:Description></r:RDF>"},
         9'998,
         9'998,
         "deeper than the limit of 10000"},
        {"lists.rdf",
         {rdfXml, "<p r:parseType='Collection'><r:Description>", "", "</r:Description></p>",
          "</r:Description></r:RDF>"},
         4'999,
         14'997,
         "deeper than the limit of 10000"}}) {
    SCOPED_TRACE(name);
    expectAnswer(ask(query, {"--rdf", folder_.write(name, text.of(most))}),
                 "?n\n" + std::to_string(triples) + "\n");
    expectRefusal(ask(query, {"--rdf", folder_.write(name, text.of(most + 1))}), badData, message);
  }
}

TEST_F(Limits, OnTheNestingOfJsonLd) {
  const GrowingText text{R"({"@context": "http://www.w3.org/ns/anno.jsonld")", R"(, "body": {"id": "urn:b%")",
                         "", "}", "}"};
  auto link = [&](size_t depth) {
    return capped({"link", "--xml", "data", "--rdf", folder_.write("deep.jsonld", text.of(depth))});
  };
  const ProcessResult inside = link(199);
  EXPECT_EQ(inside.status, 0) << inside.err;
  EXPECT_THAT(inside.out, ::testing::HasSubstr("<urn:b197> <http://www.w3.org/ns/oa#hasBody> <urn:b198>"));
  expectRefusal(link(200), badData, "deeper than the limit of 200");
}

TEST_F(Limits, LeaveLongListsAndPathsAlone) {
  const Arguments list = {"--rdf",
                          folder_.write("list.ttl", "<urn:a> <urn:p> (" + copiesOf(" %", 200'000) + ") .")};
  expectAnswer(ask("SELECT (COUNT(*) AS ?n) { :a :p/rdf:rest*/rdf:first ?item }", list), "?n\n200000\n");
}

TEST_F(Limits, NestedPathsStartFromTheirConstant) {
  const std::string chain =
      folder_.write("chain.ttl", "@prefix : <urn:> . :a :p :b ." + copiesOf(" :n% :p :n~ .", 3000));
  expectAnswer(ask("SELECT ?x { :a ((:p+|:q)+|:r)+ ?x }", {"--rdf", chain, "--max-memory", "20M"}),
               "?x\n<urn:b>\n");
}

TEST_F(Limits, OnEntityExpansion) {
  auto length = [&](const std::string &entities, const std::string &root) {
    return ask("SELECT (STRLEN(?v) AS ?n) { XML { /a {val ?v} } }",
               {"--xml", folder_.write("entities.xml", "<!DOCTYPE a [" + entities + "]>" + root)});
  };
  const std::string wide = "<!ENTITY e '" + std::string(10'000, 'x') + "'>";
  expectAnswer(length(wide, "<a>" + copiesOf("&e;", 400) + "</a>"), "?n\n4000000\n");
  expectRefusal(length(wide, "<a>" + copiesOf("&e;", 450) + "</a>"), badData, "entities");
  expectRefusal(length(wide, "<a n='" + copiesOf("&e;", 100'000) + "'/>"), badData, "entit");
  const std::string doubling = "<!ENTITY e0 'x'>" + copiesOf("<!ENTITY e~ '&e%;&e%;'>", 35);
  expectAnswer(length(doubling, "<a>&e10;</a>"), "?n\n1024\n");
  expectRefusal(length(doubling, "<a>&e35;</a>"), badData, "entit");
}

TEST_F(Limits, OnWhatGzipExpandsTo) {
  const std::string mebibyte(1 << 20, 'x'), query = "ASK { XML { /a[contains(., 'xy')] } }";
  expectAnswer(ask(query, {"--xml", gzipOf("large.xml.gz", "<a>", mebibyte, 64, "y</a>")}), "true\n");
}

TEST_F(Limits, OnWhatTheSystemGives) {
  if (std::getenv("XRQC_SANITIZED"))
    GTEST_SKIP() << "a sanitizer cannot run under a cap on memory";
  const std::string mebibyte(1 << 20, 'x');
  for (const ProcessResult &result :
       {ask("ASK { XML { /a } }", {"--xml", gzipOf("vast.xml.gz", "<a>", mebibyte, 8192, "</a>")}),
        ask("ASK { ?s ?p ?o }",
            {"--rdf", gzipOf("vast.nt.gz", "<urn:a> <urn:p> \"", mebibyte, 8192, "\" .")}),
        ask("ASK { BIND('" + mebibyte + "' AS ?t) FILTER(CONCAT(?t" + copiesOf(", ?t", 2000) + ")) }",
            {"--max-memory", "100G"})})
    expectRefusal(result, gaveUp, "memory ran out");
}

TEST_F(Limits, OnRegularExpressions) {
  auto matches = [&](const std::string &text, const std::string &pattern, const Arguments &flags = {}) {
    return ask("ASK { FILTER REGEX('" + text + "', '" + pattern + "') }", flags);
  };
  expectAnswer(matches(std::string(15, 'a') + "b", "^(a+)+$"), "false\n");
  expectRefusal(matches(std::string(60, 'a') + "b", "^(a+)+$"), badQuery, "too costly");
  expectAnswer(matches("a", copiesOf("(", 200) + "a" + copiesOf(")", 200)), "true\n");
  expectRefusal(matches("a", copiesOf("(", 100'000) + "a" + copiesOf(")", 100'000)), badQuery,
                "too deeply nested");
  expectAnswer(matches(copiesOf("some words ", 100'000), ".*love.*"), "false\n");
  // Cheap at each place, and yet hours in all.
  expectRefusal(matches(copiesOf(std::string(19, 'a') + "b", 200'000), "(a+)+c|d", {"--timeout", "1"}),
                gaveUp, "time ran out");
}

TEST_F(Limits, OnTheTimeOfAProduct) {
  const std::string none = "ASK { ?a :n ?x . ?b :n ?y . ?c :n ?z FILTER(?x + ?y + ?z < 0) }";
  expectAnswer(ask(none, numbered(20)), "false\n");
  expectRefusal(ask(none, numbered(2000) + Arguments{"--timeout", "0.5"}), gaveUp, "time ran out");
}

/// The cap on memory lies far below what these need in full, so xrqc must notice before the system does.
TEST_F(Limits, OnIntermediateResults) {
  const std::string pairs = "?a :n ?x ; :text ?t . ?b :n ?y ; :text ?u ";
  const std::pair<std::string, const char *> queries[] = {
      {"SELECT (COUNT(*) AS ?n) { " + pairs + "}", "?n\n9\n"},
      {"SELECT ?x ?y { " + pairs + "} OFFSET 99999999999", "?x\t?y\n"},
      {"SELECT ?y { " + pairs + "} ORDER BY DESC(?x + ?y) LIMIT 1", "?y\n2\n"},
      {"SELECT ?x { " + pairs + "} GROUP BY ?x ?y ORDER BY ?x LIMIT 1", "?x\n0\n"},
      {"SELECT (COUNT(*) AS ?n) { " + pairs + "OPTIONAL { ?a :next ?b } }", "?n\n9\n"},
      {"SELECT (COUNT(*) AS ?n) { ?a :next+ ?b }", "?n\n6\n"},
      {"ASK { ?a :text ?t . ?b :text ?u BIND(CONCAT(?t, ?u) AS ?v) FILTER(?v = ?t || ?v = ?u) }", "false\n"},
  };
  const Arguments limit = {"--max-memory", "32M"};
  for (const auto &[query, answer] : queries) {
    SCOPED_TRACE(query);
    expectAnswer(ask(query, numbered(3, 100) + limit), answer);
    expectRefusal(ask(query, numbered(20'000, 100) + limit), gaveUp, "raise --max-memory");
  }
}

TEST_F(Limits, OnLongStrings) {
  const std::string pairs = "?a :text ?t . ?b :n ?y ";
  const std::pair<std::string, const char *> queries[] = {
      {"ASK { :s0 :text ?t FILTER(STRLEN(REPLACE(?t, 'x', ?t)) = 4 + 3) }", "true\n"},
      {"ASK { :s0 :text ?t FILTER(STRLEN(CONCAT(?t" + copiesOf(", ?t", 9999) + ")) = 30000) }", "true\n"},
      {"ASK { :s0 :text ?t0 " + copiesOf("BIND(CONCAT(?t%, ?t%) AS ?t~) ", 15) + "FILTER(?t15) }", "true\n"},
      {"SELECT (STRLEN(GROUP_CONCAT(?t)) AS ?n) { " + pairs + "}", "?n\n15\n"},
      {"SELECT ?y { " + pairs + "FILTER(?a != ?b) } GROUP BY ?y HAVING(GROUP_CONCAT(DISTINCT ?t) = '')",
       "?y\n"},
      {"SELECT ?y { " + pairs + "} ORDER BY CONCAT(?t, STR(?y)) LIMIT 1", "?y\n0\n"},
  };
  const Arguments limit = {"--max-memory", "32M"}, large = numbered(100, 100'000) + limit;
  for (const auto &query : queries) {
    SCOPED_TRACE(query.first.substr(0, 100));
    expectRefusal(ask(query.first, large), gaveUp, "raise --max-memory");
  }
  // Rows that tie are ordered without a copy of their strings.
  expectAnswer(ask("SELECT ?y { { SELECT ?t ?y { " + pairs + "} ORDER BY (1) LIMIT 1 } }", large), "?y\n0\n");
  const Arguments small = numbered(2, 2) + limit;
  for (const auto &[query, answer] : queries)
    expectAnswer(ask(query, small), answer);
}

TEST_F(Limits, OnAnswersThatAreKeptWhole) {
  const std::string where = " { ?a :text ?t . ?b :n ?y }";
  const Arguments limit = {"--max-memory", "32M"}, large = numbered(200, 50'000) + limit;
  expectRefusal(ask("CONSTRUCT { ?b :has ?t }" + where, large), gaveUp, "raise --max-memory");
  expectRefusal(ask("CONSTRUCT { XML { <a n='{?y}'>{?t}</a> } }" + where, large + Arguments{"-o", "built"}),
                gaveUp, "raise --max-memory");
  EXPECT_FALSE(std::filesystem::exists(folder_ / "built/trees.xml"));
  expectRefusal(ask("SELECT ?a ?b" + where, numbered(20'000) + limit + Arguments{"--format", "table"}),
                gaveUp, "raise --max-memory");
}

} // namespace
} // namespace xrqc::testing

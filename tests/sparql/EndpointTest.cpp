#include "Harness.h"

#include <gmock/gmock.h>

#include <random>
#include <set>

namespace xrqc::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsSupersetOf;

ir::Term fromXml(const std::string &text) {
  return {ir::TermKind::XmlString, text, {}};
}

size_t distinctValues(const runtime::Table &table, size_t column) {
  return std::set(table.column(column).begin(), table.column(column).end()).size();
}

class Endpoint : public OnEachServer {};

TEST_P(Endpoint, TellsItsDialect) {
  const ir::RdfCatalog catalog =
      storeWith(":a :p :b .")->describe(lowerQuery("ASK { ?s :p ?o }"), false, runtime::Cancellation());
  EXPECT_EQ(catalog.dialect, isVirtuoso() ? ir::RdfDialect::Virtuoso : ir::RdfDialect::Standard);
}

TEST_P(Endpoint, CompletesAnAnswerPastTheRowCap) {
  const auto store = storeWith(repeated(":s# :p 'v#', 'same' .", 800));
  Fetch all("SELECT ?s ?o { ?s :p ?o }");
  const Lines lines = all.from(*store);
  EXPECT_EQ(std::set(lines.begin(), lines.end()).size(), 1600U);
  EXPECT_EQ(lines.size(), 1600U);

  const Lines objects = Fetch("SELECT ?o { ?s :p ?o }").from(*store);
  EXPECT_EQ(llvm::count(objects, "\"same\""), 800);
  EXPECT_EQ(std::set(objects.begin(), objects.end()).size(), 801U);
  EXPECT_EQ(all.given(numberedIris("s", 2500)).from(*store), lines);

  Fetch noColumns("ASK { ?s :p ?o }");
  EXPECT_EQ(noColumns.from(*store).size(), 1600U);
  noColumns.fetch.distinct = true;
  EXPECT_EQ(noColumns.from(*store).size(), 1U);
}

/// Virtuoso is asked for CSV then. The odd term comes last, where no sample sees it.
TEST_P(Endpoint, ManyRowsOfIrisKeepAnOddTerm) {
  const std::string many = repeated(":s# :p :o# .", 2100);
  for (const std::string odd :
       {"", ":z :p 'http://example.org/o' .", ":z :p <http://example.org/é> .", "[] :p [] ."}) {
    Files files(many + odd);
    const auto store = storeWith(many + odd);
    for (const std::string query : {"SELECT ?s ?o { ?s :p ?o }", "SELECT ?s { ?s ?p ?o }"}) {
      EXPECT_EQ(answerOf(query, files, store.get(), "auto", true), answerOf(query, files)) << query << odd;
      if (const Fetch fetch(query); odd.empty()) {
        EXPECT_EQ(store->queryText(fetch.plan, fetch.fetch).value().find("?_onlyIris") != std::string::npos,
                  isVirtuoso());
      }
    }
  }
}

TEST_P(Endpoint, StartsSmallAndKeepsMultiplicitiesIfAskedForMore) {
  const auto store = storeWith(repeated(":s# :p 'same', [] .", 400));
  Fetch fetch("SELECT ?o { ?s :p ?o }");
  const Lines all = fetch.from(*store);
  fetch.enough = 1;
  EXPECT_LE(fetch.from(*store).size(), 100U);
  fetch.enough = 10'000;
  EXPECT_EQ(fetch.from(*store), all);
  EXPECT_EQ(distinctValues(fetch.rows, 0), 401U);
}

TEST_P(Endpoint, SendsOneRequestAKeyIfAsked) {
  const auto store = storeWith(repeated(":s# :p :o .", 20));
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  EXPECT_EQ(fetch.given(numberedIris("s", 7)).from(*store).size(), 7U);
  EXPECT_EQ(fetch.traffic.requests, 1U);
  fetch.fetch.keys.batchSize = 1;
  EXPECT_EQ(fetch.from(*store).size(), 7U);
  EXPECT_EQ(fetch.traffic.requests, 7U);
}

TEST_P(Endpoint, JoinsAStringWithEveryFormOfIt) {
  const std::string strings =
      R"(:a :p "Zürich", "Zürich"@de, "x"^^xsd:string, "x"@en-GB, :b, <http://example.org/é>,
                                        "http://example.org/b", "http://example.org/é"@fr, "q\"\\u0022\n", "Note: a", "other", [] .)";
  const Lines expected = {R"("Note: a")",
                          R"("Zürich")",
                          R"("Zürich"@de)",
                          R"("http://example.org/b")",
                          R"("http://example.org/é"@fr)",
                          R"("q\"\\u0022\n")",
                          R"("x")",
                          R"("x"@en-gb)",
                          ":b",
                          "<http://example.org/é>"};
  for (const std::string typed : {"", " :a :p 'x'^^:type, 7 ."}) {
    const auto store = storeWith(strings + typed);
    for (int padding : {0, 100}) {
      for (ir::Access access : {ir::Access::ByValue, ir::Access::ByData}) {
        std::vector<ir::Term> keys;
        for (const char *text : {"Zürich", "x", "http://example.org/b", "http://example.org/é",
                                 "q\"\\u0022\n", "Note: a", "7", ""})
          keys.push_back(fromXml(text));
        for (int number = 0; number < padding; ++number)
          keys.push_back(fromXml("none " + std::to_string(number)));
        Fetch fetch("SELECT ?o { ?s :p ?o }");
        fetch.given(keys).fetch.keys.access = access;
        const Lines lines = fetch.from(*store);
        if (typed.empty())
          EXPECT_EQ(lines, expected);
        else
          EXPECT_THAT(lines, ::testing::AllOf(IsSupersetOf(expected),
                                              IsSupersetOf({R"("x"^^:type)", R"("7"^^xsd:integer)"})));
        EXPECT_EQ(std::set(lines.begin(), lines.end()).size(), lines.size());
      }
    }
  }
}

TEST_P(Endpoint, FindsNodeUrisAmongIrisAndLiterals) {
  const auto store = storeWith(":a :p :n1, :n9, 'http://example.org/n2'^^xsd:anyURI, 'other' .");
  Fetch fetch("SELECT ?o { ?s :p ?o }");
  fetch.given({fromXml("http://example.org/n1"), fromXml("http://example.org/n2")});
  EXPECT_THAT(fetch.from(*store), ElementsAre(R"("http://example.org/n2"^^xsd:anyURI)", ":n1"));
}

TEST_P(Endpoint, TakesAnyStringInASubjectPosition) {
  const auto store = storeWith(":a :p 1 . :b :p 2 .");
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  fetch.given({fromXml("http://example.org/a"), fromXml("b"), fromXml(""), fromXml("http://x/a b> } #"),
               fromXml("a:%zz"), fromXml("http://x:port/#a#b"), ir::Term::literal("http://example.org/b")});
  EXPECT_THAT(fetch.from(*store), ElementsAre(":a"));
}

TEST_P(Endpoint, FindsOneLiteralAcrossAUnion) {
  const std::string triples =
      ":p rdfs:subPropertyOf :q . :a :p 'x'@en, 'y', 'z'^^:type, 7 . :b :q 'x'@en, 'x'@de .";
  Files files(triples);
  const auto store = storeWith(triples);
  for (const std::string literal : {"'x'@en", "'y'", "'z'^^:type", "7"}) {
    for (const std::string pattern : {"?s :q ?o", "?s ?p ?o", "{ ?s :p ?o } UNION { ?s :r ?o }"}) {
      for (std::string query : {"VALUES ?o { % } &", "& FILTER (?o = %)", "& FILTER (?o IN (%))",
                                "& FILTER sameTerm(?o, %)", "& ?s (:p*)? %"}) {
        query.replace(query.find('%'), 1, literal).replace(query.find('&'), 1, "{ " + pattern + " }");
        query.insert(0, "SELECT ?s ?o { ").append(" }");
        const Lines expected = answerOf(query, files);
        EXPECT_FALSE(expected.empty()) << query;
        EXPECT_EQ(answerOf(query, files, store.get()), expected) << query;
      }
    }
  }
}

TEST_P(Endpoint, MatchesConstantsAsTerms) {
  const std::string triples =
      ":plain :p 'abc' . :typed :p 'abc'^^xsd:string . :one :p 1 . :yes :p true . :no :p false . "
      ":zero :p 0 . :half :p 1.5 . :double :p 1e0 . :year :p '2020'^^xsd:gYear . "
      ":day :p '2020-01-01'^^xsd:date . "
      ":float :p '1.1'^^xsd:float . :time :p '2020-01-01T00:00:00Z'^^xsd:dateTime .";
  const auto store = storeWith(triples);
  const std::map<std::string, Lines> cases = {{"'abc'", {":plain", ":typed"}},
                                              {"1", {":one"}},
                                              {"true", {":yes"}},
                                              {"false", {":no"}},
                                              {"0", {":zero"}},
                                              {"1.5", {":half"}},
                                              {"1e0", {":double"}},
                                              {"'2020'^^xsd:gYear", {":year"}},
                                              {"'2020-01-01'^^xsd:date", {":day"}},
                                              {"'1.1'^^xsd:float", {":float"}},
                                              {"'2020-01-01T00:00:00Z'^^xsd:dateTime", {":time"}},
                                              {"<http://example.org/%zz>", {}}};
  for (const auto &[constant, expected] : cases)
    EXPECT_EQ(Fetch("SELECT ?s { ?s :p " + constant + " }").from(*store), expected) << constant;

  Files files("");
  EXPECT_THAT(answerOf("SELECT ?s ?t { ?s :p ?o . ?t :p ?o FILTER (?s != ?t) }", files, store.get()),
              ElementsAre(":plain :typed", ":typed :plain"));
}

TEST_P(Endpoint, KeepsTheDigitsOfNumbers) {
  const auto store = storeWith(":a :p 1.23456789012e0, '1.2345678'^^xsd:float, true, 'text' .");
  EXPECT_THAT(Fetch("SELECT ?o { ?s :p ?o }").from(*store),
              ElementsAre(R"("1.2345678"^^xsd:float)", R"("1.23456789012"^^xsd:double)", R"("text")",
                          R"("true"^^xsd:boolean)"));
}

TEST_P(Endpoint, KeepsBlankNodesTheSameAcrossBatches) {
  const auto store = storeWith(repeated(":s# :p _:shared, [], 'v' .", 9));
  Fetch fetch("SELECT ?s ?o { ?s :p ?o }");
  fetch.given(numberedIris("s", 6)).fetch.keys.batchSize = 2;
  EXPECT_EQ(fetch.from(*store).size(), 18U);
  EXPECT_EQ(distinctValues(fetch.rows, 1), 8U);
}

TEST_P(Endpoint, JoinsXmlThroughEachStrategy) {
  const std::string triples =
      "<d.xml#/r/e> :p [ :q 'x' ] ; a :Sub . <d.xml#/r/e(2)> :p [ :q 'y'@en ] . :Sub rdfs:subClassOf :Top . "
      "<d.xml#/r/é> a :Top ; :p [ :q 'x' ] . :other a :Top ; :p [ :q 'x' ] .";
  Files files(triples, "<r><e>x</e><e>y</e><é>x</é></r>");
  const auto store = storeWith("@base <http://example.org/> . " + triples);
  for (const char *query :
       {"SELECT * { ?n a :Top ; :p [ :q ?v ] XML { /r/* {uri ?n, val ?v} } }",
        "SELECT * { XML { //é {uri ?n} } ?n a ?c }",
        "SELECT ?v (COUNT(*) AS ?k) { XML { /r/* {val ?v} } OPTIONAL { ?n :p/:q ?v } } GROUP BY ?v"}) {
    const Lines expected = answerOf(query, files);
    EXPECT_FALSE(expected.empty());
    for (const char *strategy : {"auto", "independent", "xml-rdf", "xml-rdf-data", "rdf-xml-xpath-pr"})
      EXPECT_EQ(answerOf(query, files, store.get(), strategy), expected) << strategy << ": " << query;
  }
}

// Virtuoso's plan depends on the numbers that it gives to new IRIs, so each round has its own.
TEST_P(Endpoint, LosesNoRowInJoinsOfEntailedPatterns) {
  std::mt19937 random(1);
  for (int round = 0; round < 12; ++round) {
    auto name = [&](const std::string &local) { return " :round" + std::to_string(round) + local; };
    auto any = [&](const char *kind, unsigned count) {
      return name(kind + std::to_string(random() % count));
    };
    std::string triples = name("p0") + " rdfs:subPropertyOf" + name("p3") + " ." + name("p1") +
                          " rdfs:domain :C ." + name("p2") + " rdfs:range :C .";
    for (int count = 0; count < 100; ++count) {
      triples += any("r", 20);
      triples += any("p", 4);
      triples += any("r", 20) + " .\n";
    }
    Files files(triples);
    const auto store = storeWith(triples);
    const std::string stated = "?u" + name("p0") + " ?v . ";
    for (const std::string &query :
         {"SELECT * { " + stated + "?v a :C . ?u" + name("p3") + " ?x }",
          "SELECT * { " + stated + "{ SELECT DISTINCT ?v { { ?v" + name("p1") + " [] } UNION { []" +
              name("p2") + " ?v } } } { SELECT DISTINCT ?u ?x { ?u" + name("p0") + " ?x . ?x" + name("p1") +
              " [] } } }"})
      EXPECT_EQ(answerOf(query, files, store.get()), answerOf(query, files)) << query;
  }
}

TEST_P(Endpoint, FollowsASchemaTooLargeToList) {
  std::string triples = ":x a :C2099 . :y :p2099 :z . :p0 rdfs:range :C5 . ";
  for (int number = 1; number < 2100; ++number) {
    const std::string own = std::to_string(number), parent = std::to_string(number / 13);
    triples += ":C" + own + " rdfs:subClassOf :C" + parent + " . :p" + own + " rdfs:subPropertyOf :p" +
               parent + " .\n";
  }
  Files files(triples);
  const auto store = storeWith(triples);
  EXPECT_THAT(answerOf("SELECT * { ?s a :C0 }", files, store.get()), ElementsAre(":x", ":z"));
  for (const char *query :
       {"SELECT * { ?s a ?c }", "SELECT * { :y ?p ?o }", "SELECT * { ?s a :C12 }",
        "SELECT * { ?s a :C12, :C11 ; :p12 ?o }", "SELECT (COUNT(*) AS ?n) { ?c rdfs:subClassOf :C12 }"})
    EXPECT_EQ(answerOf(query, files, store.get()), answerOf(query, files)) << query;
}

TEST_P(Endpoint, ManyRowsOfIrisKeepTheirKindsWhateverTheSampleMissed) {
  const std::string query = "SELECT ?s ?o { ?s :p ?o XML { //e } }";
  for (const char *odd :
       {"", ":odd :p 'http://example.org/o1' .", ":odd :p 1.5e0 .", ":odd :p :é .", "_:odd :p :o1 ."}) {
    const std::string triples = repeated(":s# :p :o# .", 2100) + odd;
    Files files(triples, "<e/>");
    const auto endpoint = storeWith(triples);
    const Lines answer = answerOf(query, files, endpoint.get(), "auto", true);
    EXPECT_EQ(answer, answerOf(query, files, storeWith(triples).get())) << odd;
    EXPECT_EQ(answer.size(), *odd ? 2101U : 2100U);
  }
}

TEST_P(Endpoint, SamplesThePathsOfAnnotatedNodes) {
  const auto endpoint = storeWith(
      "<http://h/d#/a/b(12)> :p <http://h/d#/a/text()(2)> . <http://h/e#/a(2)/b> :p <http://h/d#x> , :o .");
  const ir::RdfCatalog catalog =
      endpoint->describe(lowerQuery("ASK { ?s :p ?o }"), true, runtime::Cancellation());
  const ir::PredicateStatistics &p = catalog.predicates.at("http://example.org/p");
  using Counts = std::map<std::string, uint32_t>;
  EXPECT_EQ(p.subjectSample.counts, (Counts{{"#/a/b", 3}}));
  EXPECT_EQ(p.objectSample.counts, (Counts{{"", 1}, {"#/a/text()", 1}, {"#id", 1}}));
}

TEST_P(Endpoint, GathersStatisticsThatNoAnswerRestsOn) {
  stores::sparql::EndpointOptions options =
      optionsWith(repeated(":s# :p :o ; :q 'v#'@en ; a :Sub .", 30) + ":Sub rdfs:subClassOf :Top .");
  const std::string query = "SELECT ?s { ?s :p :o ; a :Top ; :q ?v ; :r ?w XML { //e {val ?v} } }";
  auto describe = [&] {
    return stores::sparql::open(options)->describe(lowerQuery(query), true, runtime::Cancellation());
  };
  ir::RdfCatalog catalog = describe();
  const ir::PredicateStatistics p = catalog.predicates.at("http://example.org/p");
  EXPECT_EQ(std::tuple(p.triples, p.subjects, p.objects, p.hasIriObjects), std::tuple(30, 30, 1, true));
  EXPECT_THAT(catalog.predicates.at("http://example.org/q").literalTags, ElementsAre("@en"));
  EXPECT_EQ(catalog.matches.at({ir::Term(), ir::Term::iri("http://www.w3.org/1999/02/22-rdf-syntax-ns#type"),
                                exampleIri("Top")}),
            30U);

  Files changed(":new :p :o ; a :Other ; :q 'neu'@de ; :r 1 . :Other rdfs:subClassOf :Top .", "<e>neu</e>");
  runtime::ValuePool pool(&changed.instance->strings());
  stores::sparql::load(options, changed.instance->rdf(false), pool, true, runtime::Cancellation());
  EXPECT_EQ(describe().predicates.at("http://example.org/r").triples, 0U)
      << "the statistics come from the cache";
  EXPECT_THAT(answerOf(query, changed, stores::sparql::open(options).get(), "auto", true),
              ElementsAre(":new"));
}

TEST_P(Endpoint, LoadsOnceAndReplacesOnlyWhenTold) {
  const stores::sparql::EndpointOptions options{server().address(), server().newGraph(),
                                                server().writeAddress()};
  auto load = [&](const std::string &triples, bool replace) {
    Files files(triples);
    runtime::ValuePool pool(&files.instance->strings());
    return stores::sparql::load(options, files.instance->rdf(false), pool, replace, runtime::Cancellation());
  };
  auto fetch = [&](const std::string &query) { return Fetch(query).from(*stores::sparql::open(options)); };
  // Several chunks, with a chain of blank nodes that starts in the first and ends in the last.
  const std::string triples =
      ":a :p _:x ; :n 02, 2.50, true, 3e0, 'é\\\\u\\n'@en-GB . :A rdfs:subClassOf :B . :a a :A ." +
      repeated(":s# :long '" + std::string(20'000, 'x') + "#' ; :to _:y .", 300) + "_:x :q _:y . _:y :r :z .";
  EXPECT_EQ(load(triples, false), 610U);
  EXPECT_EQ(load(triples, false), 610U);
  EXPECT_EQ(fetch("SELECT ?p { ?s ?p ?o }").size(), 610U);
  EXPECT_EQ(fetch("SELECT ?s { :a :p [ :q ?y ] . ?y :r :z . ?s :to ?y }").size(), 300U);

  EXPECT_THAT(failureOf([&] { load(":a :p :b .", false); }, ir::Fault::Usage), HasSubstr("--replace"));
  EXPECT_EQ(load(":a :p :b .", true), 1U);
  EXPECT_THAT(failureOf([&] { load(":a :p :c .", false); }, ir::Fault::Usage), HasSubstr("--replace"));
  EXPECT_THAT(fetch("SELECT * { ?s ?p ?o }"), ElementsAre(":a :p :b"));
}

INSTANTIATE_TEST_SUITE_P(On, Endpoint, bothServers(), serverName);

} // namespace
} // namespace xrqc::testing

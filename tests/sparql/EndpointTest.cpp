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

TEST_P(Endpoint, CompletesAnAnswerWhoseOffsetVirtuosoIgnores) {
  for (int count : {10, virtuosoRowCap + 20}) {
    const std::string triples = repeated(":s# a :Sub ; :p # .", count) + ":Sub rdfs:subClassOf :Top .";
    Files files(triples);
    const std::string query = "SELECT * { ?s a :Top OPTIONAL { ?s :p ?o } }";
    EXPECT_EQ(answerOf(query, files, storeWith(triples).get()), answerOf(query, files));
  }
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
  // After this reply, no smaller one can be a cap.
  EXPECT_EQ(fetch.from(*store).size(), 20U);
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

TEST_P(Endpoint, KeepsBlankNodesTheSameAcrossBatches) {
  const auto store = storeWith(repeated(":s# :p _:shared, [], 'v' .", 9));
  Fetch fetch("SELECT ?s ?o { ?s :p ?o }");
  fetch.given(numberedIris("s", 6)).fetch.keys.batchSize = 2;
  EXPECT_EQ(fetch.from(*store).size(), 18U);
  EXPECT_EQ(distinctValues(fetch.rows, 1), 8U);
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

TEST_P(Endpoint, LoadKeepsGraphsAndTouchesNoneIfOneIsTaken) {
  const stores::sparql::EndpointOptions options{server().address(), server().newGraph(),
                                                server().writeAddress()};
  const std::string first = "<" + server().newGraph() + ">", second = "<" + server().newGraph() + ">";
  auto load = [&](const std::string &trig, bool replace) {
    const TemporaryFolder folder;
    const auto files = engine::Instance::load({.rdf = {folder.write("d.trig", turtle(trig))}}, false,
                                              runtime::Cancellation());
    runtime::ValuePool pool(&files->strings());
    return stores::sparql::load(options, files->rdf(false), pool, replace, runtime::Cancellation(), true);
  };
  Files none("");
  auto objectsIn = [&](const std::string &graph) {
    return answerOf("SELECT ?o { " + graph + " { :a :p ?o } }", none, stores::sparql::open(options).get());
  };
  EXPECT_EQ(load(second + " { :a :p :b, :c }", false), 2U);
  const std::string both = first + " { :a :p :b } " + second + " { :a :p :b, :d }";
  EXPECT_THAT(failureOf([&] { load(both, false); }, ir::Fault::Usage), HasSubstr("--replace"));
  EXPECT_THAT(objectsIn("GRAPH " + first), ElementsAre());
  EXPECT_EQ(load(both, true), 2U);
  EXPECT_EQ(load(both, false), 2U);
  EXPECT_THAT(objectsIn("GRAPH " + first), ElementsAre(":b"));
  EXPECT_THAT(objectsIn("GRAPH " + second), ElementsAre(":b", ":d"));
  EXPECT_THAT(objectsIn(""), ElementsAre(":b", ":d"));
}

INSTANTIATE_TEST_SUITE_P(On, Endpoint, bothServers(), serverName);

} // namespace
} // namespace xrqc::testing

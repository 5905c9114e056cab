// What sets Fuseki, RDF4J and Blazegraph apart, on the real servers.

#include "Harness.h"
#include "stores/sparql/Session.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

class Product : public OnEachServer {};

TEST_P(Product, IsRecognised) {
  const std::map<std::string, ir::RdfDialect> dialects = {{"fuseki", ir::RdfDialect::Fuseki},
                                                          {"rdf4j", ir::RdfDialect::Rdf4j},
                                                          {"blazegraph", ir::RdfDialect::Blazegraph}};
  EXPECT_EQ(storeWith(":a :p :b .")
                ->describe(lowerQuery("ASK { ?s :p ?o }"), false, runtime::Cancellation())
                .dialect,
            dialects.at(GetParam()));
}

TEST_P(Product, LosesNothingToAWrongWriteAddress) {
  const auto store = storeWith(repeated(":s# :kept :o .", 100));
  Files files(":new :p :o .");
  runtime::ValuePool pool(&files.instance->strings());
  for (const std::string &address : {server().address(), server().address() + "/statements"}) {
    const stores::sparql::EndpointOptions options{server().address(), server().newGraph(), address};
    Fetch fetch("SELECT ?s { ?s ?p ?o }");
    fetch.given({exampleIri("s1")}).fetch.keys.access = ir::Access::ByData;
    const std::string advice =
        GetParam() == "blazegraph" && address == server().address() ? "Blazegraph has no"
        : GetParam() == "fuseki" && address == server().address()   ? "/data on Fuseki"
                                                                    : "/rdf-graphs/service";
    EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(options)); }), ::testing::HasSubstr(advice));
    for (bool replace : {false, true})
      failureOf([&] {
        stores::sparql::load(options, files.instance->rdf(false), pool, replace, runtime::Cancellation());
      });
  }
  EXPECT_EQ(Fetch("SELECT ?s { ?s :kept ?o }").from(*store).size(), 100U);
}

TEST_P(Product, CountsATripleOfTwoGraphsOnce) {
  const std::string triples = ":a :twice 'x', 'y' ; :also :b . :b :twice 'x' .";
  server().loadText(turtle(triples));
  server().loadText(turtle(triples));
  // Fuseki's default graph is not the union of the others.
  Files files(GetParam() == "fuseki" ? "" : triples);
  const auto store = stores::sparql::open({.address = server().address()});
  for (const char *pattern :
       {"?s :twice ?o", ":a :also :b", "SELECT DISTINCT ?o { ?s :twice ?o }",
        "?s :twice 'x' OPTIONAL { ?s :also ?b }", "{ ?s :twice ?o } UNION { ?s :twice ?o ; :also/:twice ?v }",
        "?s :twice ?o FILTER (STRLEN(?o) = 1 && EXISTS { ?s :also ?b })"}) {
    const std::string query = "SELECT (COUNT(*) AS ?n) { " + std::string(pattern) + " }";
    EXPECT_EQ(answerOf(query, files, store.get()), answerOf(query, files)) << query;
  }
}

TEST_P(Product, FindsKeysInItsOwnDefaultGraph) {
  server().loadText(turtle(":key1 :opens :door1, :door2 . :key2 :opens :door3 ."));
  const auto store = stores::sparql::open({.address = server().address()});
  for (const auto &[query, key] :
       {std::pair("SELECT ?s { ?s ?p ?o }", "key1"), {"SELECT ?o { ?s :opens ?o }", "door3"}}) {
    Fetch fetch(query);
    fetch.given({exampleIri(key), exampleIri("absent")}).fetch.distinct = true;
    EXPECT_EQ(fetch.from(*store), GetParam() == "fuseki" ? Lines() : Lines{":" + std::string(key)}) << query;
  }
}

TEST_P(Product, TakesAVeryLongBatchOfKeys) {
  const std::string name(3000, 'x');
  const auto store = storeWith(repeated(":" + name + "# :p 1 .", 10));
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  fetch.given(numberedIris(name, 900)).fetch.keys.batchSize = 900;
  EXPECT_EQ(fetch.from(*store).size(), 10U);
}

INSTANTIATE_TEST_SUITE_P(Maven, Product, mavenServers(), serverName);

} // namespace
} // namespace xrqc::testing

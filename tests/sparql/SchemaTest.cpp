// A large schema is read in parts. The answers must be those of the embedded store, which saturates the
// triples.

#include "MockEndpoint.h"
#include "stores/sparql/Session.h"

#include <random>

namespace xrqc::testing {
namespace {

/// Enough to make any schema large, and linked to nothing else.
std::string unrelatedSchema() {
  return repeated(":Unrelated# rdfs:subClassOf :Other# .", 520);
}

/// :name0 and the `depth` terms below it, one under the other.
std::string chainOf(const std::string &name, const std::string &relation, int depth) {
  std::string text;
  for (int level = 0; level < depth; ++level)
    text += ":" + name + std::to_string(level + 1) + " " + relation + " :" + name + std::to_string(level) +
            " .\n";
  return text;
}

class LargeSchema : public OnEachServer {
protected:
  void load(const std::string &triples, const std::string &document = "<none/>") {
    files.emplace(triples, document);
    options = optionsWith(triples);
    endpoint = stores::sparql::open(options);
  }

  /// Returns the number of rows.
  size_t expectSameAnswer(const std::string &query, std::string_view strategy = "auto") {
    const Lines expected = answerOf(query, *files);
    EXPECT_EQ(answerOf(query, *files, endpoint.get(), strategy), expected) << query;
    return expected.size();
  }

  size_t triplesReadFor(const std::string &query) {
    return endpoint->describe(lowerQuery(query), false, runtime::Cancellation()).schema.size();
  }

  /// Sends all further requests through a gateway. It refuses those for which `refusal` gives a status.
  void addGateway(const std::function<int(const Proxy::Request &)> &refusal) {
    gateway.emplace([refusal](const Proxy::Request &request) {
      const int status = refusal(request);
      return status ? Proxy::reply(status, "", "") : Proxy::forward(request, server().address());
    });
    options.address = gateway->inPlaceOf(options.address);
    options.remembersHabits = false;
    endpoint = stores::sparql::open(options);
  }

  std::optional<Files> files;
  std::optional<Proxy> gateway;
  stores::sparql::EndpointOptions options;
  std::unique_ptr<runtime::RdfStore> endpoint;
};

TEST_P(LargeSchema, IsReadOnlyWhereTheQueryTouchesIt) {
  load(unrelatedSchema() +
       ":Cat rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Animal . "
       ":feeds rdfs:range :Pet . :stuffs rdfs:subPropertyOf :feeds . "
       ":tom a :Cat ; :name 'Tom' . :ann :stuffs :rex .");
  for (const auto &[query, triples] :
       std::vector<std::pair<std::string, size_t>>{{"SELECT * { ?s :name ?n }", 0},
                                                   {"SELECT * { ?s :feeds ?o }", 1},
                                                   {"SELECT * { ?s a :Cat }", 0},
                                                   {"SELECT * { ?s a :Pet }", 4},
                                                   {"SELECT * { :tom a ?c }", 2},
                                                   {"SELECT * { :rex a ?c }", 3},
                                                   {"SELECT * { :tom ?p ?o }", 2},
                                                   {"SELECT * { ?s ?p :rex }", 3},
                                                   {"SELECT * { :Cat rdfs:subClassOf ?c }", 2},
                                                   {"SELECT * { :Cat rdfs:subClassOf* ?c }", 0},
                                                   {"SELECT * { ?s :name ?n . ?s :feeds* ?o }", 1},
                                                   {"SELECT * { ?s a ?c }", 525}}) {
    EXPECT_EQ(triplesReadFor(query), triples) << query;
    EXPECT_GT(expectSameAnswer(query), 0U) << query;
  }
}

TEST_P(LargeSchema, LeavesOutTheBlankNodesOfOtherClasses) {
  load(repeated(":C# rdfs:subClassOf :Top, [ :onProperty :p# ] .", 300) + ":x a :C7 .");
  EXPECT_EQ(triplesReadFor("SELECT * { :x a ?c }"), 2U);
  EXPECT_EQ(expectSameAnswer("SELECT * { :x a ?c }"), 3U);
}

TEST_P(LargeSchema, IsReadAnewInEachRun) {
  load(unrelatedSchema() + ":x a :Cat .");
  EXPECT_EQ(expectSameAnswer("SELECT * { ?s a :Pet }"), 0U);
  stores::sparql::Session(options).graphStore()->add(options.graph, turtle(":Cat rdfs:subClassOf :Pet ."),
                                                     runtime::Cancellation());
  EXPECT_EQ(answerOf("SELECT * { ?s a :Pet }", *files, endpoint.get()), Lines{":x"});
}

TEST_P(LargeSchema, MayBeDeeperThanAWalkGoes) {
  load(unrelatedSchema() + chainOf("C", "rdfs:subClassOf", 110) + ":x a :C110 .");
  EXPECT_EQ(expectSameAnswer("SELECT * { ?s a :C0 }"), 1U);
}

TEST_P(LargeSchema, KeepsTwoPlacesOfAPatternEqual) {
  load(unrelatedSchema() + ":isA rdfs:subPropertyOf rdf:type . rdf:type rdfs:range :C0 . "
                           ":C0 rdfs:subClassOf :C1 . :x :isA :C2 . :y a :C0 ; :isA :x .");
  EXPECT_EQ(expectSameAnswer("SELECT ?a (COUNT(*) AS ?n) { ?a a ?a } GROUP BY ?a"), 2U);
}

TEST_P(LargeSchema, IsQueriedByGetAlone) {
  load(chainOf("C", "rdfs:subClassOf", 25) +
       repeated(":RatherLongNameOfAClass# rdfs:subClassOf :C25 .", 520) +
       repeated(":AnotherLongNameOfAClass# rdfs:subClassOf :Flat .", 280) +
       ":x a :RatherLongNameOfAClass519 . :y a :C3, :AnotherLongNameOfAClass279 .");
  addGateway([](const Proxy::Request &request) {
    return !request.head.starts_with("GET") ? 405 : request.head.size() > 8000 ? 414 : 0;
  });
  EXPECT_EQ(expectSameAnswer("SELECT * { ?s a :C0 }"), 2U);
  EXPECT_EQ(expectSameAnswer("SELECT * { ?s a :Flat }"), 1U);
}

/// Small schemas with cycles, blank nodes and specialised RDFS properties, beside the unrelated one.
std::string randomSchemaAndData(std::mt19937 &random) {
  auto chance = [&](unsigned percent) { return random() % 100 < percent; };
  auto numbered = [&](const char *name, unsigned count) { return name + std::to_string(random() % count); };
  auto type = [&] { return chance(20) ? numbered("_:k", 3) : numbered(":C", 6); };
  auto property = [&] { return numbered(":p", 5); };
  std::string text;
  auto add = [&](int count, const std::function<std::string()> &triple) {
    while (count-- > 0)
      text += triple() + " .\n";
  };
  add(7, [&] { return type() + " rdfs:subClassOf " + type(); });
  add(3, [&] { return property() + " rdfs:subPropertyOf " + property(); });
  add(3, [&] { return property() + (chance(50) ? " rdfs:domain " : " rdfs:range ") + type(); });
  add(4, [&] { return numbered(":r", 4) + " a " + type(); });
  add(5,
      [&] { return numbered(":r", 4) + " " + property() + " " + (chance(20) ? "'v'" : numbered(":r", 4)); });
  for (const char *about :
       {"rdf:type rdfs:range :C0", "rdf:type rdfs:domain :C1",
        ":isA rdfs:subPropertyOf rdf:type . :r1 :isA :C2", "rdf:type rdfs:subPropertyOf :p2",
        "rdfs:subClassOf rdfs:subPropertyOf :p0", "rdfs:subClassOf rdfs:domain :C2",
        ":narrows rdfs:subPropertyOf rdfs:subClassOf . :C3 :narrows :C1",
        ":refines rdfs:subPropertyOf rdfs:subPropertyOf . :gives :refines rdfs:range . :p4 :gives :C4",
        ":p0 rdfs:subPropertyOf [ rdfs:subPropertyOf :p3 ]"})
    if (chance(20))
      text += about + std::string(" .\n");
  return text;
}

TEST_P(LargeSchema, GivesTheSameAnswersOnRandomSchemas) {
  const char *seeds = std::getenv("XRQC_SCHEMAS");
  size_t rows = 0;
  for (int seed = 1; seed <= (seeds ? std::stoi(seeds) : 6); ++seed) {
    std::mt19937 random(seed);
    const std::string triples = randomSchemaAndData(random);
    SCOPED_TRACE("seed " + std::to_string(seed) + ":\n" + triples);
    load(unrelatedSchema() + triples);
    for (std::string pattern :
         {"?s a :C#", "?s a :C#", ":r# a ?o", ":r# a ?o", ":C# a ?o", ":r# a :C# . ?s :p# ?o", ":r# ?p ?o",
          ":C# ?p ?o", ":p# ?p ?o", "?s ?p :r#", "?s ?p :C#", "?s ?p 'v'", "?s :p# :C#", ":r# :p# ?o",
          ":C# rdfs:subClassOf ?o", "?s rdfs:subClassOf :C#", "?s rdfs:subPropertyOf :p#",
          ":C# rdfs:subClassOf+ ?o"}) {
      for (char &c : pattern)
        c = c == '#' ? static_cast<char>('0' + random() % 4) : c;
      try {
        rows += expectSameAnswer("SELECT * { " + pattern + " }");
      } catch (const ir::Error &error) {
        EXPECT_TRUE(llvm::StringRef(error.what()).contains("class without a name"))
            << pattern << error.what();
      }
    }
  }
  EXPECT_GT(rows, 100U);
}

TEST_P(LargeSchema, KeysGoForLabelsInManyLanguages) {
  std::string triples;
  for (const char *language : {"en", "de", "fr", "it", "es", "nl", "pl", "sv", "fi", "da"})
    triples += repeated(":t# :label 'town#'@" + std::string(language) + " .", 40);
  load(triples);
  std::vector<ir::Term> keys(30, {ir::TermKind::XmlString});
  for (size_t number = 0; number < keys.size(); ++number)
    keys[number].text = "town" + std::to_string(number);
  EXPECT_EQ(Fetch("SELECT ?l ?t { ?t :label ?l }").given(keys).from(*endpoint).size(), 300U);
}

INSTANTIATE_TEST_SUITE_P(On, LargeSchema, bothServers(), serverName);

TEST(BoundedCount, MeansHugeAtItsBound) {
  auto matchesIfCounted = [](const std::string &count) {
    const Proxy proxy([&](const Proxy::Request &request) {
      const std::string rows =
          R"({"results": {"bindings": [{"rows": {"type": "literal", "value": ")" + count + R"("}}]}})";
      return request.body.find("COUNT") == std::string::npos ? emptyReply : Proxy::reply(200, jsonType, rows);
    });
    stores::sparql::EndpointOptions options = through(proxy);
    options.graph = "urn:counted:" + count;
    return stores::sparql::open(options)
        ->describe(lowerQuery("ASK { ?s :p :o }"), true, runtime::Cancellation())
        .matches.at({ir::Term(), exampleIri("p"), exampleIri("o")});
  };
  EXPECT_EQ(matchesIfCounted("49999"), 49'999U);
  EXPECT_GT(matchesIfCounted("50000"), 1'000'000U);
}

} // namespace
} // namespace xrqc::testing

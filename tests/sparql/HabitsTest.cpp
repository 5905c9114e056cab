// Endpoints as they are: a real one behind a gateway that caps, refuses or converts.

#include "MockEndpoint.h"
#include "stores/sparql/Session.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace xrqc::testing {
namespace {

class BehindGateway : public ::testing::Test {
protected:
  using Request = Proxy::Request;
  using Json = nlohmann::json;

  BehindGateway() { setenv("XDG_CACHE_HOME", cache.path().c_str(), 1); }
  ~BehindGateway() override { unsetenv("XDG_CACHE_HOME"); }

  void load(const std::string &triples) {
    files.emplace(triples);
    graph = oxigraphServer().loadText(turtle(triples));
  }

  std::unique_ptr<runtime::RdfStore> open() const {
    return stores::sparql::open({.address = gateway.inPlaceOf(oxigraphServer().address()),
                                 .graph = graph,
                                 .patience = {.firstPause = std::chrono::milliseconds(1)}});
  }

  void expectWholeAnswer(const std::string &query, bool withStatistics = false) {
    const Lines expected = answerOf(query, *files);
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(answerOf(query, *files, open().get(), "auto", withStatistics), expected) << query;
  }

  static std::string forward(const Request &request) {
    return Proxy::forward(request, oxigraphServer().address());
  }

  /// Forwards each request, and has the results changed.
  void edit(const std::function<void(Json &)> &change) {
    habit = [change](const Request &request) {
      // HTTP/1.0 has no chunks.
      const std::string reply = forward(
          {"POST /sparql HTTP/1.0\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: " +
               std::to_string(request.body.size()) + "\r\n",
           request.body});
      Json results = Json::parse(reply.substr(reply.find("\r\n\r\n")));
      change(results);
      return Proxy::reply(200, jsonType, results.dump());
    };
  }

  static void cut(Json &results, size_t most) {
    auto &rows = results["results"]["bindings"].get_ref<Json::array_t &>();
    rows.resize(std::min(rows.size(), most));
  }

  void capAt(size_t most) {
    edit([most](Json &results) { cut(results, most); });
  }

  size_t requestsWith(const std::string &text) const {
    return llvm::count_if(gateway.requests(), [&](const Request &request) {
      return (request.head + request.body).find(text) != std::string::npos;
    });
  }

  const TemporaryFolder cache;
  std::optional<Files> files;
  std::string graph;
  Proxy::Handler habit = forward;
  const Proxy gateway{[this](const Request &request) { return habit(request); }};
};

TEST_F(BehindGateway, ASilentCapOfAnySizeIsFound) {
  load(repeated(":s# :name 'n#' ; a :C# ; :next :s1 . :C# rdfs:subClassOf :Top .", 130));
  for (size_t cap : {100, 37, 7}) {
    capAt(cap);
    for (const char *query :
         {"SELECT * { ?s :name ?n }", "SELECT ?s { ?s a :Top }", "SELECT ?s { ?s :next* :s1 }",
          "SELECT (COUNT(*) AS ?n) { SELECT ?s { ?s :name ?o } LIMIT 120 }"})
      expectWholeAnswer(query);
  }
}

TEST_F(BehindGateway, ACapIsFoundWhateverEarlierRunsHaveSeen) {
  load(repeated(":s# :name 'n#' .", 130));
  for (size_t cap : {1000, 100, 1000, 43}) {
    capAt(cap);
    expectWholeAnswer("SELECT * { ?s :name ?n }", true);
  }
}

TEST_F(BehindGateway, ACapOnBytesIsPagedThrough) {
  load(repeated(":s# :name 'n#' .", 60) + repeated(":t# :name '#" + std::string(60, 'x') + "' .", 60));
  edit([](Json &results) {
    while (results.dump().size() > 4000)
      cut(results, results["results"]["bindings"].size() - 1);
  });
  expectWholeAnswer("SELECT * { ?s :name ?n }");
}

TEST_F(BehindGateway, AnAnnouncedSizeIsBelieved) {
  load(repeated(":s# :name 'n#' .", 5));
  edit([](Json &results) {
    results["meta"]["result-size-total"] = results["results"]["bindings"].size();
    cut(results, 1);
  });
  expectWholeAnswer("SELECT * { ?s :name ?n }");
}

TEST_F(BehindGateway, BatchesOfOneSizeAreNotAllChecked) {
  load(repeated(":s# :p 1 .", 200));
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  fetch.given(numberedIris("s", 200)).fetch.keys.batchSize = 10;
  EXPECT_EQ(fetch.from(*open()).size(), 200U);
  EXPECT_LE(requestsWith("OFFSET"), 6U);
}

TEST_F(BehindGateway, EachWayOfSendingIsFoundAndRemembered) {
  load(repeated(":s# :p 'ü' .", 1500));
  auto isForm = [](const Request &request) { return request.head.find("urlencoded") != std::string::npos; };
  const std::vector<std::function<int(const Request &)>> refusals = {
      [](const Request &request) {
        return request.head.starts_with("GET") ? request.head.size() > 4000 ? 414 : 0 : 405;
      },
      [&](const Request &request) { return isForm(request) || request.head.starts_with("GET") ? 415 : 0; },
      [&](const Request &request) { return isForm(request) && request.body.size() > 3000 ? 400 : 0; },
      [&](const Request &request) { return isForm(request) && request.body.size() > 3000 ? 500 : 0; },
      [&](const Request &request) { return isForm(request) ? 413 : 0; }};
  for (const auto &refusal : refusals) {
    const TemporaryFolder ownCache;
    setenv("XDG_CACHE_HOME", ownCache.path().c_str(), 1);
    std::atomic<int> refused = 0;
    habit = [&](const Request &request) {
      const int status = refusal(request);
      refused += status != 0;
      return status ? Proxy::reply(status, "", "") : forward(request);
    };
    for (const bool isFirstRun : {true, false}) {
      refused = 0;
      EXPECT_EQ(Fetch("SELECT ?s { ?s :p 'ü' }").given(numberedIris("s", 1400)).from(*open()).size(), 1400U);
      EXPECT_EQ(refused > 0, isFirstRun);
    }
  }
}

TEST_F(BehindGateway, ARateLimitMakesRequestsTakeTurns) {
  const Proxy limiter(
      [](const Request &request) { return request.number == 0 ? Proxy::reply(429, "", "") : emptyReply; });
  stores::sparql::EndpointOptions options = through(limiter);
  options.remembersHabits = true;
  EXPECT_FALSE(stores::sparql::Session(options).habits().limitsRate());
  EXPECT_EQ(subjectsOf(options), Lines());
  EXPECT_TRUE(stores::sparql::Session(options).habits().limitsRate());
}

TEST(XmlResults, AreReadLikeJson) {
  const Proxy proxy([](const Proxy::Request &request) {
    return request.number > 0
               ? emptyReply
               : Proxy::reply(
                     200, "Content-Type: application/sparql-results+xml\r\n",
                     R"(<?xml version="1.0"?><r:sparql xmlns:r="http://www.w3.org/2005/sparql-results#">
           <r:head><r:variable name="s"/></r:head><r:results>
             <r:result><r:binding name="s"><r:uri>http://example.org/a</r:uri></r:binding></r:result>
             <r:result><r:binding name="s"><r:literal xml:lang="EN"> a&#13;&lt;<![CDATA[&]]></r:literal></r:binding></r:result>
             <r:result><r:binding name="s"><r:literal datatype="urn:a&amp;b"/></r:binding></r:result>
             <r:result><r:binding name="other"><r:uri>urn:x</r:uri></r:binding><r:binding name="s"><r:bnode>b</r:bnode></r:binding></r:result>
           </r:results></r:sparql>)");
  });
  EXPECT_EQ(subjectsOf(through(proxy)), (Lines{"\" a\\r<&\"@en", "\"\"^^<urn:a&b>", ":a", "_"}));
}

TEST_F(BehindGateway, BlankNodesThatDoNotFitOneReplyAreRefused) {
  load(":book :authors (" + repeated(":a# ", 30) + ") .");
  const std::string query = "SELECT ?a { :book :authors/rdf:rest*/rdf:first ?a }";
  expectWholeAnswer(query);
  capAt(20);
  EXPECT_THAT(failureOf([&] { answerOf(query, *files, open().get()); }), ::testing::HasSubstr("row cap"));
}

} // namespace
} // namespace xrqc::testing

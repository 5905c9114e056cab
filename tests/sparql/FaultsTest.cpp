#include "Harness.h"
#include "Proxy.h"

#include <gmock/gmock.h>
#include <llvm/ADT/ScopeExit.h>

namespace xrqc::testing {
namespace {

using ::testing::Not;
using Request = Proxy::Request;

auto mentions(const std::string &text) {
  return ::testing::HasSubstr(text);
}

const std::string jsonType = "Content-Type: application/sparql-results+json\r\n";
const std::string twoRows = R"({"head": {"vars": ["s"]}, "results": {"bindings": [
  {"s": {"type": "uri", "value": "http://example.org/a"}}, {"s": {"value": "b", "xml:lang": "EN", "type": "literal"}}]}})";
const std::string goodReply = Proxy::reply(200, jsonType, twoRows);
const Lines goodLines = {"\"b\"@en", ":a"};

stores::sparql::EndpointOptions through(const Proxy &proxy, const std::string &credentials = "") {
  return {.address = proxy.inPlaceOf("http://" + credentials + "127.0.0.1:0/sparql"),
          .dialect = ir::RdfDialect::Standard,
          .patience = {.firstPause = std::chrono::milliseconds(1)}};
}

Lines subjectsOf(const stores::sparql::EndpointOptions &options) {
  return Fetch("SELECT ?s { ?s :p ?o }").from(*stores::sparql::open(options));
}

struct FaultCase {
  std::string name, reply, message;
  /// Whether the request is sent again.
  bool passes = false;
};

class Fault : public ::testing::TestWithParam<FaultCase> {};

TEST_P(Fault, EndsInTheWholeAnswerOrAnError) {
  const FaultCase &fault = GetParam();
  const Proxy always([&](const Request &) { return fault.reply; });
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  const std::string message =
      failureOf([&] { fetch.from(*stores::sparql::open(through(always, "ann:s3cret@"))); });
  EXPECT_THAT(message, mentions(fault.message));
  EXPECT_THAT(message, mentions(always.inPlaceOf("http://127.0.0.1:0/sparql")));
  EXPECT_THAT(message, Not(mentions("s3cret")));
  EXPECT_TRUE(fetch.rows.empty());
  EXPECT_EQ(always.requests().size(), fault.passes ? 4U : 1U);

  if (fault.passes) {
    const Proxy twice([&](const Request &request) { return request.number < 2 ? fault.reply : goodReply; });
    EXPECT_EQ(subjectsOf(through(twice)), goodLines);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Each, Fault,
    ::testing::Values(
        FaultCase{"Dropped", "", "broke off", true},
        FaultCase{"HalfSent", goodReply.substr(0, goodReply.size() - 40), "broke off", true},
        FaultCase{"KilledBetweenChunks", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n",
                  "broke off", true},
        FaultCase{"HalfSentWithoutLength", "HTTP/1.0 200 OK\r\n\r\n" + twoRows.substr(0, 115), "breaks off"},
        FaultCase{"TextAppended", Proxy::reply(200, jsonType, twoRows + "\njava.util.TimeoutException"),
                  "text follows"},
        FaultCase{"TextAfterNul", Proxy::reply(200, jsonType, twoRows + '\0' + "error"), "NUL"},
        FaultCase{"Empty", Proxy::reply(200, jsonType, ""), "no whole answer"},
        FaultCase{"OtherJson", Proxy::reply(200, jsonType, R"({"error": {"results": {"bindings": []}}})"),
                  "no \"bindings\""},
        FaultCase{"DeepJson", Proxy::reply(200, jsonType, std::string(200'000, '[')), "no whole answer"},
        FaultCase{"TermWithoutValue",
                  Proxy::reply(200, jsonType, R"({"results": {"bindings": [{"s": {"type": "uri"}}]}})"),
                  "lacks"},
        FaultCase{"LoginPage",
                  Proxy::reply(200, "Content-Type: text/html\r\n", "<html><body><h1>Log\x1b in</h1>"),
                  "JSON: Log in"},
        FaultCase{"ErrorPage", Proxy::reply(502, "", "<html><body>Bad <b>gateway</b>"),
                  "HTTP 502: Bad gateway"},
        FaultCase{"BadQuery", Proxy::reply(400, "", "Error SP030\n\nSPARQL query: ..."),
                  "HTTP 400: Error SP030"},
        FaultCase{"TimedOut", Proxy::reply(200, jsonType + "X-SQL-State: S1TAT\r\n", twoRows), "only part"},
        FaultCase{"Forbidden", Proxy::reply(401, "", ""), "refuses the credentials"},
        FaultCase{"TooManyRequests", Proxy::reply(429, "Retry-After: 0\r\n", "slow down"), "slow down", true},
        FaultCase{"Unavailable", Proxy::reply(503, "Retry-After: Thu, 01 Jan 2015 00:00:00 GMT\r\n", ""),
                  "HTTP 503", true},
        FaultCase{"UnavailableForLong", Proxy::reply(503, "Retry-After: 3600\r\n", ""), "retry after 3600"}),
    [](const auto &each) { return each.param.name; });

TEST(Faults, ARefusedConnectionNamesTheEndpoint) {
  const auto options = through(Proxy([](const Request &) { return ""; }), "ann:s3/cr@et@");
  const std::string message = failureOf([&] { subjectsOf(options); });
  EXPECT_THAT(message, mentions("the SPARQL endpoint http://127.0.0.1:"));
  EXPECT_THAT(message, Not(mentions("s3")));
}

TEST(Faults, AStallEndsBySilenceOrByCancellation) {
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  const Proxy proxy([&](const Request &request) {
    if (request.body.find("default-graph-uri") != std::string::npos)
      fetch.cancellation.cancel();
    return Proxy::stall;
  });
  stores::sparql::EndpointOptions options = through(proxy), impatient = options;
  impatient.patience.silence = std::chrono::milliseconds(100);
  EXPECT_THAT(failureOf([&] { subjectsOf(impatient); }), mentions("has sent nothing"));
  options.graph = "urn:cancel";
  EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(options)); }), mentions("interrupted"));
}

TEST(Faults, ARefusedFormIsPostedDirectly) {
  const Proxy proxy([](const Request &request) {
    return request.head.find("application/sparql-query") == std::string::npos ? Proxy::reply(413, "", "")
                                                                              : goodReply;
  });
  EXPECT_EQ(subjectsOf(through(proxy)), goodLines);
  EXPECT_THAT(proxy.requests().back().body, mentions("SELECT ?s"));
}

TEST(Faults, AQueryWithoutTriplesSendsNothing) {
  const Proxy proxy([](const Request &) { return goodReply; });
  stores::sparql::open(through(proxy))
      ->describe(lowerQuery("ASK { XML { //a } }"), true, runtime::Cancellation());
  EXPECT_TRUE(proxy.requests().empty());
}

TEST(Faults, StatisticsThatFailAreNoError) {
  const Proxy proxy([](const Request &) { return Proxy::reply(500, "", ""); });
  stores::sparql::EndpointOptions options = through(proxy);
  options.entailment = false;
  EXPECT_TRUE(stores::sparql::open(options)
                  ->describe(lowerQuery("ASK { ?s :p ?o }"), true, runtime::Cancellation())
                  .matches.empty());
}

/// Lets in ann, with the password "p@ss".
std::string guarded(const Request &request) {
  const bool isAnn = request.head.find("Authorization: Basic YW5uOnBAc3M=") != std::string::npos;
  return isAnn ? goodReply : Proxy::reply(401, "WWW-Authenticate: Basic realm=\"store\"\r\n", "who?");
}

TEST(Credentials, ComeFromTheUrlTheEnvironmentOrNetrc) {
  const Proxy proxy(guarded);
  stores::sparql::EndpointOptions options = through(proxy);
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), mentions("wants a user and a password"));
  EXPECT_EQ(subjectsOf(through(proxy, "ann:p%40ss@")), goodLines);
  {
    setenv("XRQC_RDF_USER", "ann", 1);
    setenv("XRQC_RDF_PASSWORD", "p@ss", 1);
    const auto restore = llvm::make_scope_exit([] {
      unsetenv("XRQC_RDF_USER");
      unsetenv("XRQC_RDF_PASSWORD");
    });
    EXPECT_EQ(subjectsOf(options), goodLines);
    options.usesEnvironment = false;
    EXPECT_THAT(failureOf([&] { subjectsOf(options); }), mentions("401"));
  }
  const TemporaryFolder home;
  home.write(".netrc", "machine 127.0.0.1 login ann password p@ss\n");
  const auto restore = llvm::make_scope_exit(
      [old = std::string(getenv("HOME") ? getenv("HOME") : "")] { setenv("HOME", old.c_str(), 1); });
  setenv("HOME", home.path().c_str(), 1);
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), mentions("401"));
  options.usesEnvironment = true;
  EXPECT_EQ(subjectsOf(options), goodLines);
}

TEST(Credentials, DoNotFollowARedirectionToAnotherServer) {
  const Proxy other(guarded);
  const Proxy first([&](const Request &) {
    return Proxy::reply(302, "Location: " + other.inPlaceOf("http://127.0.0.1:0/sparql") + "\r\n", "");
  });
  EXPECT_THAT(failureOf([&] { subjectsOf(through(first, "ann:p%40ss@")); }), mentions("401"));
  ASSERT_FALSE(other.requests().empty());
  for (const Request &request : other.requests()) {
    EXPECT_THAT(request.head, Not(mentions("Authorization")));
    EXPECT_THAT(request.body, mentions("query="));
  }
}

TEST(Tls, AnUnknownCertificateIsRefused) {
  const TemporaryFolder folder;
  const Arguments files = {"-keyout", folder / "key", "-out", folder / "certificate"};
  ASSERT_EQ(runProcess(Arguments{"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj",
                                 "/CN=127.0.0.1"} +
                       files)
                .status,
            0);
  Process server({"openssl", "s_server", "-accept", "127.0.0.1:0", "-www", "-key", folder / "key", "-cert",
                  folder / "certificate"});
  std::string line;
  while (!line.starts_with("ACCEPT "))
    line = server.readLine();
  EXPECT_THAT(failureOf([&] { subjectsOf({.address = "https://" + line.substr(7) + "/sparql"}); }),
              mentions("certificate"));
}

class ThroughProxy : public OnEachServer {};

TEST_P(ThroughProxy, BatchesShrinkUntilTheyAreTaken) {
  stores::sparql::EndpointOptions options = optionsWith(repeated(":s# :p 1 .", 150));
  const std::string address = options.address;
  const Proxy proxy([&](const Request &request) {
    return request.body.size() > 600 ? Proxy::reply(414, "", "") : Proxy::forward(request, address);
  });
  options.address = proxy.inPlaceOf(address);
  std::vector<ir::Term> keys;
  keys.reserve(140);
  for (int number = 0; number < 140; ++number)
    keys.push_back(exampleIri("s" + std::to_string(number)));
  EXPECT_EQ(Fetch("SELECT ?s { ?s :p ?o }").given(keys).from(*stores::sparql::open(options)).size(), 140U);
}

TEST_P(ThroughProxy, OneRequestTellsTheSchemaAndTheDialect) {
  stores::sparql::EndpointOptions options = optionsWith(":A rdfs:subClassOf :B . :a :p :b .");
  const std::string address = options.address;
  const Proxy proxy([&](const Request &request) {
    std::string reply = Proxy::forward(request, address);
    const size_t name = reply.find("Server: Virtuoso");
    return name == std::string::npos ? reply : reply.replace(name, 16, "Server: Frontend");
  });
  options.address = proxy.inPlaceOf(address);
  const ir::RdfCatalog catalog =
      stores::sparql::open(options)->describe(lowerQuery("ASK { ?s :p ?o }"), false, runtime::Cancellation());
  EXPECT_EQ(catalog.schema.size(), 1U);
  EXPECT_EQ(catalog.dialect == ir::RdfDialect::Virtuoso, isVirtuoso());
  EXPECT_EQ(proxy.requests().size(), 1U);
}

INSTANTIATE_TEST_SUITE_P(On, ThroughProxy, bothServers(), serverName);

} // namespace
} // namespace xrqc::testing

#include "Harness.h"
#include "Proxy.h"
#include "stores/sparql/Session.h"
#include "support/FaultyProxy.h"
#include "support/OutputFile.h"

#include <gmock/gmock.h>
#include <llvm/ADT/ScopeExit.h>

#include <future>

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
        FaultCase{"PartialContent", Proxy::reply(206, jsonType, twoRows), "only part"},
        FaultCase{"Forbidden", Proxy::reply(401, "", ""), "refuses the credentials"},
        FaultCase{"TooManyRequests", Proxy::reply(429, "Retry-After: 0\r\n", "slow down"), "slow down", true},
        FaultCase{"Unavailable", Proxy::reply(503, "Retry-After: Thu, 01 Jan 2015 00:00:00 GMT\r\n", ""),
                  "HTTP 503", true},
        FaultCase{"UnavailableForLong", Proxy::reply(503, "Retry-After: 3600\r\n", ""), "retry after 3600"}),
    [](const auto &each) { return each.param.name; });

struct OverlongCase {
  std::string name, start, refrain;
};

class Overlong : public ::testing::TestWithParam<OverlongCase> {};

/// The fetch may use 64 MiB, so a reply may have 16.
void expectRefusalOfReply(const Proxy &proxy) {
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  fetch.cancellation.setMemoryLimit(64 << 20);
  EXPECT_EQ(failureOf([&] { fetch.from(*stores::sparql::open(through(proxy))); }),
            "the SPARQL endpoint " + through(proxy).address +
                " sends a reply of more than the 16 MiB that are allowed; narrow the query, or raise "
                "--max-memory");
  EXPECT_TRUE(fetch.rows.empty());
  EXPECT_EQ(proxy.requests().size(), 1U);
}

TEST_P(Overlong, ReplyIsRefused) {
  expectRefusalOfReply(Proxy([](const Request &) { return GetParam().start; }, GetParam().refrain));
}

const std::string openReply = "HTTP/1.1 200 OK\r\n\r\n{\"results\": {\"bindings\": [";

INSTANTIATE_TEST_SUITE_P(
    Each, Overlong,
    ::testing::Values(
        OverlongCase{"EndlessRows", openReply,
                     repeated(R"({"s": {"type": "uri", "value": "urn:#"}},)", 1000)},
        OverlongCase{"EndlessValue", openReply + R"({"s": {"value": ")", std::string(1 << 16, 'x')},
        OverlongCase{"EndlessNesting", "HTTP/1.1 200 OK\r\n\r\n", std::string(1 << 16, '[')},
        OverlongCase{"Announced", "HTTP/1.1 200 OK\r\nContent-Length: 1000000000000\r\n\r\n", ""},
        OverlongCase{"EndlessRedirection",
                     "HTTP/1.1 302 Found\r\nLocation: /other\r\nTransfer-Encoding: chunked\r\n\r\n",
                     "10000\r\n" + std::string(1 << 16, 'x') + "\r\n"}),
    [](const auto &each) { return each.param.name; });

TEST(Faults, AReplyCountsAsItIsAfterDecompression) {
  const std::string packed = runProcess({"gzip"}, {.input = twoRows + std::string(17 << 20, ' ')}).out;
  ASSERT_LT(packed.size(), 100'000U);
  auto answer = [&](const Request &) { return Proxy::reply(200, "Content-Encoding: gzip\r\n", packed); };
  expectRefusalOfReply(Proxy(answer));

  const Proxy proxy(answer);
  Fetch roomier("SELECT ?s { ?s :p ?o }");
  roomier.cancellation.setMemoryLimit(72 << 20);
  EXPECT_EQ(roomier.from(*stores::sparql::open(through(proxy))), goodLines);
}

TEST(Faults, PagesWithoutEndAreRefused) {
  const std::string page = Proxy::reply(200, jsonType + "X-SPARQL-MaxRows: 100000\r\n",
                                        R"({"results": {"bindings": [)" + repeated("{},", 99'999) + "{}]}}");
  const Proxy proxy([&](const Request &) -> const std::string & { return page; });
  Fetch fetch("SELECT ?s ?o { ?s :p ?o }");
  fetch.cancellation.setMemoryLimit(64 << 20);
  EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(through(proxy))); }), mentions("16 MiB"));
  EXPECT_TRUE(fetch.rows.empty());
}

TEST(Faults, OfAnEndlessErrorOnlyTheStartIsRead) {
  const Proxy proxy([](const Request &) { return "HTTP/1.1 500 Error\r\n\r\nIt broke.\n\n"; },
                    repeated("at frame #", 1000));
  EXPECT_THAT(failureOf([&] { subjectsOf(through(proxy)); }), ::testing::EndsWith("HTTP 500: It broke."));
}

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

Arguments runAt(const std::string &address) {
  return {"run", "-e", "SELECT * { ?s <urn:p> ?o }", "--entailment", "none", "--rdf", address};
}

TEST(FaultyRun, MaxMemorySetsTheLimitOfAReply) {
  const Proxy proxy([](const Request &) { return openReply + '"'; }, std::string(1 << 16, 'x'));
  const OutputFile output;
  const ProcessResult result =
      runXrqc(runAt(through(proxy).address) + output.flags() + Arguments{"--max-memory", "80M"});
  EXPECT_EQ(result.status, 4) << result;
  EXPECT_THAT(result.err, mentions("a reply of more than the 20 MiB"));
  EXPECT_TRUE(output.isUntouched());
}

TEST(FaultyRun, ATimeOutEndsAStall) {
  const Proxy proxy([](const Request &) { return Proxy::stall; });
  const ProcessResult result = runXrqc(runAt(through(proxy).address) + Arguments{"--timeout", "0.3"});
  EXPECT_EQ(result.status, 4) << result;
  EXPECT_THAT(result.err, mentions("time ran out"));
}

TEST(FaultyRun, CtrlCEndsAStallAndLeavesTheOutputFile) {
  std::promise<void> asked;
  const Proxy proxy([&](const Request &request) {
    // The first request learns the dialect, before the file is opened.
    if (request.number == 0)
      return goodReply;
    asked.set_value();
    return Proxy::stall;
  });
  const OutputFile output;
  Process run(Arguments{xrqcProgram()} + runAt(through(proxy).address) + output.flags(), withPrivateCache());
  asked.get_future().wait();
  run.signal(SIGINT);
  EXPECT_EQ(run.wait().status, 128 + SIGINT);
  EXPECT_TRUE(output.isUntouched());
}

TEST(FaultyRun, VirtuosoIsKilledWhileItAnswers) {
  SparqlServer server("virtuoso");
  // The answer has 18 MB, far more than a connection buffers.
  const std::string graph =
      server.loadText(repeated("<urn:s#> <urn:p> '#" + std::string(2000, 'x') + "' .", 9000));
  const FaultyProxy proxy(server.port(), {"", 100'000, FaultyProxy::Action::Pass, [&] { server.kill(); }});
  const std::string address = "http://127.0.0.1:" + std::to_string(proxy.port()) + "/sparql";
  const OutputFile output;
  const ProcessResult result = runXrqc(runAt(address) + output.flags() + Arguments{"--graph", graph});
  EXPECT_EQ(result.status, 4) << result;
  EXPECT_THAT(result.err, mentions(address + " broke off before its reply was whole"));
  EXPECT_TRUE(output.isUntouched());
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

TEST(Credentials, AreSettledBeforeALongBodyIsSent) {
  const Proxy proxy(guarded);
  const std::string triples = repeated("<urn:s#> <urn:p> <urn:o> .", 2000);
  auto writeAs = [&](const std::string &credentials) {
    stores::sparql::EndpointOptions options = through(proxy, credentials);
    options.writeAddress = options.address;
    stores::sparql::Session(options).write("PUT", "urn:graph", triples, runtime::Cancellation());
  };
  EXPECT_THAT(failureOf([&] { writeAs("ann:wrong@"); }), mentions("refuses the credentials"));
  writeAs("ann:p%40ss@");
  std::vector<Request> requests = proxy.requests();
  std::erase_if(requests, [](const Request &request) { return request.body.empty(); });
  ASSERT_EQ(requests.size(), 1U);
  EXPECT_THAT(requests[0].head, ::testing::StartsWith("PUT "));
  EXPECT_EQ(requests[0].body, triples);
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

TEST(Credentials, ShowInNoPlanAndNoCache) {
  SparqlServer &server = serverNamed("oxigraph");
  const std::string address = "http://ann:s3cret@127.0.0.1:" + std::to_string(server.port()) + "/sparql";
  const TemporaryFolder cache;
  const ProcessResult plan = runXrqc({"explain", "-e", "SELECT * { ?s <urn:p> ?o }", "--analyze", "--rdf",
                                      address, "--graph", server.loadText("<urn:s> <urn:p> 1 .")},
                                     {.environment = {{"XDG_CACHE_HOME", cache.path()}}});
  EXPECT_EQ(plan.status, 0) << plan;
  EXPECT_THAT(plan.out + plan.err + cache.namesAndContents(),
              ::testing::AllOf(mentions(".json"), Not(mentions("s3cret"))));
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

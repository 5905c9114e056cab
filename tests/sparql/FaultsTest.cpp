#include "MockEndpoint.h"
#include "stores/sparql/Session.h"
#include "support/FaultyProxy.h"
#include "support/OutputFile.h"

#include <gmock/gmock.h>

#include <future>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Request = Proxy::Request;

const std::string xmlType = "Content-Type: application/sparql-results+xml\r\n";

struct FaultCase {
  std::string name, reply, message;
  /// Whether the request is sent again.
  bool passes = false;
  /// How many ways of sending it, or of logging in, are tried.
  unsigned ways = 1;
};

class Fault : public ::testing::TestWithParam<FaultCase> {};

TEST_P(Fault, EndsInTheWholeAnswerOrAnError) {
  const FaultCase &fault = GetParam();
  const Proxy always([&](const Request &) { return fault.reply; });
  Fetch fetch("SELECT ?s { ?s :p ?o }");
  const std::string message =
      failureOf([&] { fetch.from(*stores::sparql::open(through(always, "ann:s3cret@"))); });
  EXPECT_THAT(message, HasSubstr(fault.message));
  EXPECT_THAT(message, HasSubstr(always.inPlaceOf("http://127.0.0.1:0/sparql")));
  EXPECT_THAT(message, Not(HasSubstr("s3cret")));
  EXPECT_TRUE(fetch.rows.empty());
  EXPECT_EQ(always.requests().size(), fault.passes ? 6U : fault.ways);

  if (fault.passes) {
    const Proxy twice(
        [&](const Request &request) { return request.number < 2 ? fault.reply : goodReplyTo(request); });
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
                  "results: Log in"},
        FaultCase{"ErrorPage", Proxy::reply(502, "", "<html><body>Bad <b>gateway</b>"),
                  "HTTP 502: Bad gateway", true},
        FaultCase{"GatewayTimeout", Proxy::reply(504, "", ""), "HTTP 504", true},
        FaultCase{"BadQuery", Proxy::reply(400, "", "Error SP030\n\nSPARQL query: ..."),
                  "HTTP 400: Error SP030", false, 3},
        FaultCase{"XmlHalfSent", Proxy::reply(200, xmlType, "<sparql><results><result/>"), "breaks off"},
        FaultCase{"XmlWithTextAppended", Proxy::reply(200, xmlType, "<sparql><results/></sparql>Error"),
                  "no whole answer"},
        FaultCase{"OtherXml", Proxy::reply(200, xmlType, "<error/>"), "<error>"},
        FaultCase{
            "XmlWithEntities",
            Proxy::reply(200, xmlType, "<!DOCTYPE sparql [<!ENTITY e 'x'>]><sparql><results/></sparql>"),
            "DOCTYPE"},
        FaultCase{
            "SearchGivenUp",
            Proxy::reply(200, jsonType,
                         R"({"results": {"bindings": []}, "warnings": ["hit complexity limit 3 times"]})"),
            "complexity limit"},
        FaultCase{"TimedOut", Proxy::reply(200, jsonType + "X-SQL-State: S1TAT\r\n", twoRows), "only part"},
        FaultCase{"PartialContent", Proxy::reply(206, jsonType, twoRows), "only part"},
        FaultCase{"Forbidden", Proxy::reply(401, "", ""), "refuses the credentials", false, 2},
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
  auto answer = [&](const Request &request) {
    return request.number > 0 ? emptyReply : Proxy::reply(200, "Content-Encoding: gzip\r\n", packed);
  };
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
  EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(through(proxy))); }), HasSubstr("16 MiB"));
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
  EXPECT_THAT(message, HasSubstr("the SPARQL endpoint http://127.0.0.1:"));
  EXPECT_THAT(message, Not(HasSubstr("s3")));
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
  EXPECT_THAT(failureOf([&] { subjectsOf(impatient); }), HasSubstr("has sent nothing"));
  options.graph = "urn:cancel";
  EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(options)); }), HasSubstr("interrupted"));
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
  EXPECT_THAT(result.err, HasSubstr("a reply of more than the 20 MiB"));
  EXPECT_TRUE(output.isUntouched());
}

TEST(FaultyRun, ATimeOutEndsAStall) {
  const Proxy proxy([](const Request &) { return Proxy::stall; });
  const ProcessResult result = runXrqc(runAt(through(proxy).address) + Arguments{"--timeout", "0.3"});
  EXPECT_EQ(result.status, 4) << result;
  EXPECT_THAT(result.err, HasSubstr("time ran out"));
}

TEST(FaultyRun, CtrlCEndsAStallAndLeavesTheOutputFile) {
  std::promise<void> asked;
  const Proxy proxy([&](const Request &request) {
    // The first request learns the dialect, before the file is opened.
    if (request.number == 0)
      return emptyReply;
    asked.set_value();
    return Proxy::stall;
  });
  const OutputFile output;
  Process run(Arguments{xrqcProgram()} + runAt(through(proxy).address) + output.flags(), withPrivateCache());
  ASSERT_EQ(asked.get_future().wait_for(std::chrono::minutes(1)), std::future_status::ready);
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
  EXPECT_THAT(result.err, HasSubstr(address + " broke off before its reply was whole"));
  EXPECT_TRUE(output.isUntouched());
}

class ThroughProxy : public OnEachServer {};

TEST_P(ThroughProxy, BatchesShrinkUntilTheyAreTaken) {
  stores::sparql::EndpointOptions options = optionsWith(repeated(":s# :p 1 .", 150));
  const std::string address = options.address;
  const Proxy proxy([&](const Request &request) {
    return request.body.size() > 600 ? Proxy::reply(414, "", "") : Proxy::forward(request, address);
  });
  options.address = proxy.inPlaceOf(address);
  const std::vector<ir::Term> keys = numberedIris("s", 140);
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

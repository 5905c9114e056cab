// Credentials and TLS.

#include "MockEndpoint.h"
#include "stores/sparql/Session.h"

#include <gmock/gmock.h>
#include <llvm/ADT/ScopeExit.h>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Request = Proxy::Request;

/// Lets in ann, with the password "p@ss".
std::string guarded(const Request &request) {
  const bool isAnn = request.head.find("Authorization: Basic YW5uOnBAc3M=") != std::string::npos;
  return isAnn ? goodReplyTo(request)
               : Proxy::reply(401, "WWW-Authenticate: Basic realm=\"store\"\r\n", "who?");
}

TEST(Credentials, ComeFromTheUrlTheEnvironmentOrNetrc) {
  const Proxy proxy(guarded);
  stores::sparql::EndpointOptions options = through(proxy);
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), HasSubstr("wants a user and a password"));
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
    EXPECT_THAT(failureOf([&] { subjectsOf(options); }), HasSubstr("401"));
  }
  const TemporaryFolder home;
  home.write(".netrc", "machine 127.0.0.1 login ann password p@ss\n");
  const auto restore = llvm::make_scope_exit(
      [old = std::string(getenv("HOME") ? getenv("HOME") : "")] { setenv("HOME", old.c_str(), 1); });
  setenv("HOME", home.path().c_str(), 1);
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), HasSubstr("401"));
  options.usesEnvironment = true;
  EXPECT_EQ(subjectsOf(options), goodLines);
}

/// Sets an environment variable for as long as it lives.
auto withVariable(const char *name, const std::string &value) {
  setenv(name, value.c_str(), 1);
  return llvm::make_scope_exit([name] { unsetenv(name); });
}

TEST(Credentials, GoToLoopbackUnasked) {
  const Proxy proxy(goodReplyTo);
  subjectsOf(through(proxy, "ann:p%40ss@"));
  EXPECT_THAT(proxy.requests().front().head, HasSubstr("Authorization: Basic YW5uOnBAc3M="));
}

TEST(Credentials, ThatAreWrongNeverGiveAGuestsAnswer) {
  const Proxy proxy([](const Request &request) {
    return request.head.find("Authorization") == std::string::npos ? goodReplyTo(request) : guarded(request);
  });
  EXPECT_THAT(failureOf([&] { subjectsOf(through(proxy, "ann:wrong@")); }),
              HasSubstr("refuses the credentials"));
}

TEST(Credentials, AreConfidentialOverHttpsAndOnThisMachine) {
  for (const char *url :
       {"https://example.org/", "http://localhost:1/", "http://127.0.0.9", "http://[::1]:1/"})
    EXPECT_TRUE(stores::http::Address::parse(url).isConfidential()) << url;
  for (const char *url :
       {"http://example.org/", "http://127.0.0.1.example.org/", "http://localhost.example/"})
    EXPECT_FALSE(stores::http::Address::parse(url).isConfidential()) << url;
}

/// The mock is the proxy, so no name is looked up and nothing leaves this machine.
TEST(Credentials, WaitOverOtherHttpAndWarnIfNeverAskedFor) {
  for (const bool asks : {true, false}) {
    const Proxy proxy(asks ? guarded : goodReplyTo);
    const auto viaMock = withVariable("http_proxy", proxy.inPlaceOf("http://127.0.0.1:0/"));
    const auto noException = withVariable("no_proxy", "none.invalid");
    std::vector<std::string> warnings;
    stores::sparql::EndpointOptions options = through(proxy);
    options.address = "http://ann:p%40ss@store.invalid/sparql";
    options.warn = [&](const std::string &text) { warnings.push_back(text); };
    EXPECT_EQ(subjectsOf(options), goodLines);
    EXPECT_THAT(proxy.requests().front().head, Not(HasSubstr("Authorization")));
    EXPECT_EQ(warnings.size(), asks ? 0U : 1U);
  }
}

TEST(Credentials, MayBeABearerToken) {
  const Proxy proxy([](const Request &request) {
    return request.head.find("Authorization: Bearer t0ken\r\n") != std::string::npos
               ? goodReplyTo(request)
               : Proxy::reply(401, "WWW-Authenticate: Bearer\r\n", "");
  });
  stores::sparql::EndpointOptions options = through(proxy);
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), HasSubstr("wants a token"));
  const auto token = withVariable("XRQC_RDF_TOKEN", "t0ken\n");
  EXPECT_EQ(subjectsOf(options), goodLines);
  options.usesEnvironment = false;
  EXPECT_THAT(failureOf([&] { subjectsOf(options); }), HasSubstr("401"));
  setenv("XRQC_RDF_TOKEN", "t0ken\r\nHost: other", 1);
  EXPECT_THAT(failureOf([&] { subjectsOf(through(proxy)); }, ir::Fault::Usage), HasSubstr("XRQC_RDF_TOKEN"));
}

TEST(UserAgent, HasTheVersionAndTheContactOnOneLine) {
  const Proxy proxy(goodReplyTo);
  const auto contact = withVariable("XRQC_CONTACT", "me@example.org\r\nX: y");
  subjectsOf(through(proxy));
  EXPECT_THAT(proxy.requests().front().head,
              ::testing::ContainsRegex("User-Agent: xrqc/[0-9.]+ \\(me@example.orgX: y\\)\r\n"));
}

TEST(Credentials, AreSettledBeforeALongBodyIsSent) {
  const Proxy proxy(guarded);
  const std::string triples = repeated("<urn:s#> <urn:p> <urn:o> .", 2000);
  auto writeAs = [&](const std::string &credentials) {
    stores::sparql::EndpointOptions options = through(proxy, credentials);
    options.writeAddress = options.address;
    stores::sparql::Session(options).graphStore()->add("", triples, runtime::Cancellation());
  };
  EXPECT_THAT(failureOf([&] { writeAs("ann:wrong@"); }), HasSubstr("refuses the credentials"));
  writeAs("ann:p%40ss@");
  std::vector<Request> requests = proxy.requests();
  std::erase_if(requests, [](const Request &request) { return request.body.empty(); });
  ASSERT_EQ(requests.size(), 1U);
  EXPECT_THAT(requests[0].head, ::testing::StartsWith("POST "));
  EXPECT_EQ(requests[0].body, triples);
}

TEST(Credentials, DoNotFollowARedirectionToAnotherServer) {
  const Proxy other(guarded);
  const Proxy first([&](const Request &) {
    return Proxy::reply(302, "Location: " + other.inPlaceOf("http://127.0.0.1:0/sparql") + "\r\n", "");
  });
  EXPECT_THAT(failureOf([&] { subjectsOf(through(first, "ann:p%40ss@")); }), HasSubstr("401"));
  ASSERT_FALSE(other.requests().empty());
  for (const Request &request : other.requests()) {
    EXPECT_THAT(request.head, Not(HasSubstr("Authorization")));
    EXPECT_THAT(request.body, HasSubstr("query="));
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
              ::testing::AllOf(HasSubstr(".json"), Not(HasSubstr("s3cret"))));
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
              HasSubstr("certificate"));
}

} // namespace
} // namespace xrqc::testing

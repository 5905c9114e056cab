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
  return isAnn ? goodReply : Proxy::reply(401, "WWW-Authenticate: Basic realm=\"store\"\r\n", "who?");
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

#include "MockEndpoint.h"
#include "stores/sparql/Session.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

/// A write address that ignores the graph's name, before a real endpoint.
class AddressWithoutGraphs : public ::testing::Test {
protected:
  /// The messages of a temporary graph, a load and a load that replaces.
  std::vector<std::string> refusalsAt(const std::string &path) {
    const stores::sparql::EndpointOptions options{.address = oxigraphServer().address(),
                                                  .graph = oxigraphServer().newGraph(),
                                                  .writeAddress =
                                                      writer.inPlaceOf("http://127.0.0.1:0" + path)};
    Fetch fetch("SELECT ?s { ?s ?p ?o }");
    fetch.given({exampleIri("a")}).fetch.keys.access = ir::Access::ByData;
    std::vector<std::string> messages{failureOf([&] { fetch.from(*stores::sparql::open(options)); })};
    Files files(":a :p :b .");
    runtime::ValuePool pool(&files.instance->strings());
    for (bool replace : {false, true})
      messages.push_back(failureOf([&] {
        stores::sparql::load(options, files.instance->rdf(false), pool, replace, runtime::Cancellation());
      }));
    return messages;
  }

  std::set<std::string> methodsSent() const {
    std::set<std::string> methods;
    for (const Proxy::Request &request : writer.requests())
      methods.insert(request.head.substr(0, request.head.find(' ')));
    return methods;
  }

  std::string repository = "@prefix : <urn:> .\n";
  const Proxy writer{[this](const Proxy::Request &request) {
    repository += request.body;
    return request.head.starts_with("GET") ? Proxy::reply(200, "", repository) : Proxy::reply(204, "", "");
  }};
};

TEST_F(AddressWithoutGraphs, IsKnownByItsPathAndSentNothing) {
  EXPECT_THAT(refusalsAt("/repositories/r/statements"),
              ::testing::Each(::testing::EndsWith("/repositories/r/rdf-graphs/service")));
  EXPECT_THAT(methodsSent(), ::testing::IsEmpty());
}

TEST_F(AddressWithoutGraphs, IsFoundOutByReading) {
  repository += ":a :b :c .\n";
  EXPECT_THAT(refusalsAt("/blazegraph/sparql"), ::testing::Each(::testing::HasSubstr("Blazegraph has no")));
  EXPECT_THAT(methodsSent(), ::testing::ElementsAre("GET"));
}

TEST_F(AddressWithoutGraphs, GetsOneTripleIfItLooksEmpty) {
  EXPECT_THAT(refusalsAt("/other").front(), ::testing::HasSubstr("the one triple that tested it"));
  EXPECT_THAT(methodsSent(), ::testing::ElementsAre("GET", "POST"));
  EXPECT_EQ(llvm::count(repository, '\n'), 2);
}

TEST(GraphStore, ALoadWithoutReplaceOnlyAdds) {
  const std::string &real = oxigraphServer().writeAddress();
  const Proxy writer([&](const Proxy::Request &request) { return Proxy::forward(request, real); });
  Files files(":a :p :b .");
  runtime::ValuePool pool(&files.instance->strings());
  stores::sparql::load({.address = oxigraphServer().address(),
                        .graph = oxigraphServer().newGraph(),
                        .writeAddress = writer.inPlaceOf(real)},
                       files.instance->rdf(false), pool, false, runtime::Cancellation());
  for (const Proxy::Request &request : writer.requests())
    EXPECT_THAT(request.head,
                ::testing::ContainsRegex("^(GET|POST|DELETE /store.graph=urn:xrqc:temporary:)"));
}

} // namespace
} // namespace xrqc::testing

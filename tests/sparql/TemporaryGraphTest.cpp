#include "Harness.h"
#include "Proxy.h"
#include "stores/sparql/Session.h"
#include "stores/support/TemporaryName.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

class TemporaryGraphs : public OnEachServer {
protected:
  TemporaryGraphs() {
    fetch.given({exampleIri("a"), exampleIri("none")}).fetch.keys.access = ir::Access::ByData;
  }

  size_t countTemporaryGraphs() const {
    runtime::ValuePool pool;
    runtime::Traffic traffic;
    return stores::sparql::Session(direct)
        .select({.generated = {"SELECT DISTINCT ?g { GRAPH ?g { ?s <urn:xrqc:key> ?o } }"}}, pool, {},
                runtime::Cancellation(), traffic)
        .size;
  }

  /// Runs the fetch, with `onJoin` answering the request that joins with the temporary graph.
  Lines fetchWith(const Proxy::Handler &onJoin) {
    const Proxy proxy([&](const Proxy::Request &request) {
      const bool isJoin = (request.head + request.body).find("%23keys") != std::string::npos ||
                          request.body.find("#keys") != std::string::npos;
      return isJoin ? onJoin(request) : Proxy::forward(request, direct.address);
    });
    stores::sparql::EndpointOptions options = direct;
    options.address = proxy.inPlaceOf(direct.address);
    return fetch.from(*stores::sparql::open(options));
  }

  const stores::sparql::EndpointOptions direct = optionsWith(":a :p 1 . :b :p 2 .");
  Fetch fetch{"SELECT ?s { ?s ?p ?o }"};
};

TEST_P(TemporaryGraphs, LastAsLongAsTheFetchAndShowInNoAnswer) {
  const Lines lines = fetchWith([&](const Proxy::Request &request) {
    EXPECT_EQ(countTemporaryGraphs(), 1U);
    EXPECT_EQ(request.body.find("VALUES"), std::string::npos);
    const auto everything = stores::sparql::open({.address = direct.address});
    EXPECT_EQ(Fetch("SELECT ?p { ?s ?p :none }").from(*everything), Lines());
    return Proxy::forward(request, direct.address);
  });
  EXPECT_EQ(lines, Lines{":a"});
  EXPECT_EQ(fetch.traffic.materialized, 2U);
  EXPECT_EQ(countTemporaryGraphs(), 0U);
}

TEST_P(TemporaryGraphs, GoAfterAnErrorAndAfterCancellation) {
  failureOf([&] { fetchWith([](const Proxy::Request &) { return Proxy::reply(500, "", ""); }); });
  EXPECT_EQ(countTemporaryGraphs(), 0U);
  failureOf([&] {
    fetchWith([&](const Proxy::Request &) {
      fetch.cancellation.cancel();
      return Proxy::stall;
    });
  });
  EXPECT_EQ(countTemporaryGraphs(), 0U);
}

TEST_P(TemporaryGraphs, OfOtherRunsAreKeptAndThoseOfKilledOnesReported) {
  const std::string live = stores::newTemporaryName();
  // No process has an id this high.
  const std::string killed = live.substr(0, live.find('-', live.find('-') + 1)) + "-99999999-0";
  const std::vector<std::string> names = {live, killed, "1000-elsewhere-1-0"};
  auto write = [&](const std::string &name, std::string_view triples) {
    stores::sparql::Session(direct).graphStore()->replace("urn:xrqc:temporary:" + name, triples,
                                                          runtime::Cancellation());
  };
  for (const std::string &name : names)
    write(name, "<urn:s> <urn:xrqc:key> 1 .");
  std::vector<std::string> warnings;
  stores::sparql::EndpointOptions options = direct;
  options.warn = [&](const std::string &text) { warnings.push_back(text); };
  EXPECT_EQ(fetch.from(*stores::sparql::open(options)), Lines{":a"});
  EXPECT_EQ(countTemporaryGraphs(), 3U);
  EXPECT_THAT(warnings, ::testing::UnorderedElementsAre(
                            ::testing::EndsWith("DROP GRAPH <urn:xrqc:temporary:" + killed + ">"),
                            ::testing::EndsWith("DROP GRAPH <urn:xrqc:temporary:" + names[2] + ">")));
  for (const std::string &name : names)
    write(name, "");
}

TEST_P(TemporaryGraphs, NeedWriteAccessToTheSameStore) {
  stores::sparql::EndpointOptions options = direct;
  options.writeAddress.clear();
  const auto readOnly = stores::sparql::open(options);
  EXPECT_FALSE(readOnly->describe(fetch.plan, false, runtime::Cancellation()).takesTemporaryData);
  EXPECT_THAT(failureOf([&] { fetch.from(*readOnly); }, ir::Fault::Usage),
              ::testing::HasSubstr("--rdf-write"));

  const Proxy elsewhere([](const Proxy::Request &) { return Proxy::reply(201, "", ""); });
  options.writeAddress = elsewhere.inPlaceOf(direct.writeAddress);
  EXPECT_THAT(failureOf([&] { fetch.from(*stores::sparql::open(options)); }),
              ::testing::HasSubstr("same store"));
}

TEST_P(TemporaryGraphs, VirtuososUnionOfGraphsGetsAWarning) {
  std::vector<std::string> warnings;
  stores::sparql::open(
      {.address = direct.address, .warn = [&](const std::string &text) { warnings.push_back(text); }})
      ->describe(fetch.plan, false, runtime::Cancellation());
  EXPECT_EQ(warnings.size(), isVirtuoso() ? 1U : 0U);
}

INSTANTIATE_TEST_SUITE_P(On, TemporaryGraphs, bothServers(), serverName);

} // namespace
} // namespace xrqc::testing

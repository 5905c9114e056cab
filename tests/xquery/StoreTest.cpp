#include "stores/xquery/basex/Profile.h"
#include "support/FaultyProxy.h"
#include "support/OutputFile.h"
#include "xquery/Fetching.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

#include <filesystem>
#include <future>

namespace xrqc::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;
using Action = FaultyProxy::Action;

/// Sets an environment variable while it lives.
class Setting {
public:
  Setting(const char *name, const std::string &value) : name_(name) { setenv(name, value.c_str(), 1); }
  ~Setting() { unsetenv(name_); }

private:
  const char *name_;
};

std::string addressAt(int port, const std::string &database, const std::string &login = "admin:admin@") {
  return "basex://" + login + "127.0.0.1:" + std::to_string(port) + "/" + database;
}

constexpr int itemCount = 5000;
const std::string itemQuery = "SELECT ?u ?v { XML { //item {uri ?u, val ?v} } }";
/// Only the queries of fetches have it.
const std::string fetchMark = "local:row";

std::vector<std::string> itemUris(int count) {
  std::vector<std::string> uris;
  uris.reserve(count);
  for (int n = 2; n < count + 2; ++n)
    uris.push_back(corpusBase + "items.xml#/items/item(" + std::to_string(n) + ")");
  return uris;
}

class LiveBaseX : public ::testing::Test {
protected:
  static void SetUpTestSuite() {
    askServer("db:create('items', <items>{ (1 to " + std::to_string(itemCount) +
              ") ! <item id='i{.}'>{ . }</item> }</items>, 'items.xml'), user:create('reader', 'p@ss:w/rd', "
              "'read')");
  }

  static std::string items(const std::string &login = "admin:admin@") {
    return addressAt(testedBaseX().port(), "items", login);
  }

  const runtime::Cancellation never;
  const ir::Plan anyPlan = {};
};

TEST_F(LiveBaseX, SendsOneRequestABatchOverOneConnection) {
  const FaultyProxy proxy(testedBaseX().port(), {"never sent"});
  const auto store = openStore(addressAt(proxy.port(), "items"));
  for (const auto &[batchSize, requests] : {std::pair(0U, 1U), {1, 5}, {2, 3}}) {
    XmlQuery query(itemQuery);
    EXPECT_EQ(query.withKeys(0, ir::Access::ByPath, itemUris(5), batchSize).rows(*store).size(), 5U);
    EXPECT_EQ(query.traffic.requests, requests);
  }
  EXPECT_EQ(proxy.connections(), 1);
}

TEST_F(LiveBaseX, SendsNothingForKeysThatCannotMatch) {
  XmlQuery query(itemQuery);
  query.withKeys(1, ir::Access::ByValue, {"\x01", "\xFF"})
      .keys->rows.push_back({{ir::TermKind::Blank, "1", {}}});
  EXPECT_EQ(query.rows(*openStore(items())), Rows());
  EXPECT_EQ(query.traffic.requests, 0U);
}

TEST_F(LiveBaseX, FindsIdsInALargeDocument) {
  askServer("db:create('large', <r>{ (1 to 20000) ! <e id='e{.}' to='e7'>{ . }</e> }</r>, 'r.xml')");
  const auto store = openStore(testedBaseX().address("large"), {corpusBase, {"id"}});
  const std::string text = "SELECT ?u ?v { XML { //e {uri ?u, val ?v} } }";
  XmlQuery query(text);
  EXPECT_EQ(query.withKeys(0, ir::Access::ByPath, {corpusBase + "r.xml#e7"}).rows(*store),
            Rows{"r.xml#e7 | 7"});
  askServer("insert node <e id='new'>0</e> into collection('large')/r");
  EXPECT_FALSE(store->describe(anyPlan, false, never).paths.isCurrent);
  EXPECT_EQ(query.withKeys(0, ir::Access::ByPath, {corpusBase + "r.xml#new"}).rows(*store),
            Rows{"r.xml#new | 0"});
}

TEST_F(LiveBaseX, StopsEarlyAndStaysUsable) {
  const auto store = openStore(items());
  XmlQuery query(itemQuery);
  query.withKeys(0, ir::Access::ByPath, itemUris(itemCount - 1));
  size_t rows = 0;
  query.stream(
      *store, [&](const runtime::Table &batch) { return (rows += batch.size()) == 0; }, true);
  EXPECT_EQ(query.traffic.requests, 1U);
  EXPECT_LT(rows, 200U);
  XmlQuery(itemQuery).stream(
      *store, [](const runtime::Table &) { return false; }, true);
  EXPECT_EQ(XmlQuery(itemQuery).rows(*store).size(), itemCount);
}

TEST_F(LiveBaseX, FetchesConcurrently) {
  const auto store = openStore(items());
  XmlQuery first(itemQuery), second(itemQuery);
  second.withKeys(0, ir::Access::ByData, itemUris(3));
  auto other = std::async(std::launch::async, [&] { return second.rows(*store); });
  EXPECT_EQ(first.rows(*store).size(), itemCount);
  EXPECT_EQ(other.get().size(), 3U);
}

TEST_F(LiveBaseX, TemporaryDataLastsOneQuery) {
  XmlQuery query(itemQuery);
  std::string during;
  query.withKeys(0, ir::Access::ByData, itemUris(100))
      .stream(*openStore(items()), [&](const runtime::Table &) {
        during += temporaryDatabases();
        return true;
      });
  EXPECT_THAT(during, StartsWith("xrqc-temporary-"));
  EXPECT_EQ(query.traffic.materialized, 100U);
  EXPECT_EQ(temporaryDatabases(), "");
}

TEST_F(LiveBaseX, TemporaryDataGoesAfterErrorAndCancellation) {
  const FaultyProxy proxy(testedBaseX().port(), {fetchMark, 10});
  XmlQuery query(itemQuery);
  query.withKeys(0, ir::Access::ByData, itemUris(itemCount - 1));
  EXPECT_THAT(failureOf([&] { query.rows(*openStore(addressAt(proxy.port(), "items"))); }), StartsWith("4 "));
  EXPECT_EQ(temporaryDatabases(), "");

  auto cancel = [&](const runtime::Table &) {
    query.cancellation.cancel();
    return true;
  };
  EXPECT_THAT(failureOf([&] { query.stream(*openStore(items()), cancel); }), HasSubstr("interrupted"));
  EXPECT_EQ(temporaryDatabases(), "");
}

TEST_F(LiveBaseX, NamesLeftoversAndDropsNone) {
  const std::string fresh = "xrqc-temporary-" + std::to_string(time(nullptr)) + "-ab";
  const Arguments names = {"xrqc-temporary-1000-ab", "xrqc-temporary-1000-ef-7-ab", fresh};
  for (const std::string &name : names)
    updateServer("db:create('" + name + "', <mine/>, 'mine.xml')");
  std::string warnings;
  const auto store = stores::openDocumentStore(items(), {corpusBase, {}},
                                               [&](const std::string &each) { warnings += each; });
  EXPECT_EQ(XmlQuery(itemQuery).withKeys(0, ir::Access::ByData, itemUris(1)).rows(*store).size(), 1U);
  EXPECT_THAT(warnings,
              AllOf(HasSubstr("DROP DB " + names[0] + "; DROP DB " + names[1]), Not(HasSubstr(fresh))));
  EXPECT_EQ(temporaryDatabases(), names[0] + " " + names[1] + " " + fresh);
  for (const std::string &name : names)
    updateServer("db:drop('" + name + "')");
}

TEST_F(LiveBaseX, StopsAQueryThatIsGivenUp) {
  stores::xquery::basex::BaseXServer server(stores::xquery::parseAddress(items()));
  stores::xquery::basex::readProfile(server, never);
  runtime::Cancellation impatient;
  impatient.setTimeout(std::chrono::seconds(1));
  EXPECT_THAT(failureOf([&] {
                server.ask(
                    "count(collection('items')//*[some $n in 1 to 1000000000 satisfies string($n) = name()])",
                    impatient);
              }),
              HasSubstr("time ran out"));
  // It would wait for the lock of a query that still ran.
  runtime::Cancellation patient;
  patient.setTimeout(std::chrono::minutes(1));
  EXPECT_EQ(failureOf([&] { server.update("db:flush('items')", patient); }), "no failure");
}

TEST_F(LiveBaseX, SaysWhatTemporaryDataNeeds) {
  const auto store = openStore(items("reader:p%40ss:w/rd@"));
  EXPECT_TRUE(openStore(items())->describe(anyPlan, false, never).takesTemporaryData);
  EXPECT_FALSE(store->describe(anyPlan, true, never).takesTemporaryData);
  EXPECT_EQ(XmlQuery(itemQuery).withKeys(0, ir::Access::ByPath, itemUris(2)).rows(*store).size(), 2U);
  EXPECT_THAT(
      failureOf([&] { XmlQuery(itemQuery).withKeys(0, ir::Access::ByData, itemUris(1)).rows(*store); }),
      AllOf(StartsWith("2 "), HasSubstr("CREATE permission")));
}

TEST_F(LiveBaseX, TakesCredentialsFromEnvironmentAndNetrc) {
  const TemporaryFolder home;
  const Setting netrc("NETRC",
                      home.write("netrc", "machine elsewhere login admin password no\n# login x\n"
                                          "machine 127.0.0.1\n  login reader password \"p@ss:w/rd\"\n"));
  auto mayCreate = [&](const std::string &login) {
    return openStore(items(login))->describe(anyPlan, false, never).takesTemporaryData;
  };
  EXPECT_FALSE(mayCreate(""));
  EXPECT_THAT(failureOf([&] { mayCreate("admin@"); }), HasSubstr("access denied"));
  const Setting user("XRQC_XML_USER", "admin"), password("XRQC_XML_PASSWORD", "admin");
  EXPECT_TRUE(mayCreate(""));
  EXPECT_FALSE(mayCreate("reader@"));
}

TEST_F(LiveBaseX, NamesTheStoreButNeverThePassword) {
  const int port = testedBaseX().port();
  const int closedPort = Listener().port();
  const std::pair<std::string, std::string> cases[] = {
      {addressAt(port, "items", "admin:secret@"), "4 " + addressAt(port, "items", "") + ": access denied"},
      {addressAt(closedPort, "items", "admin:secret@"),
       "4 " + addressAt(closedPort, "items", "") + ": cannot reach"},
      {addressAt(port, "absent"), "4 " + addressAt(port, "absent", "") + ": the server has no database"},
      {"basex://admin:secret@127.0.0.1:1984", "2 the address of a BaseX database is"},
      {"basex://admin:secret/items", "2 the address of a BaseX database is"}};
  for (const auto &test : cases)
    EXPECT_THAT(failureOf([&] { XmlQuery(itemQuery).rows(*openStore(test.first)); }),
                AllOf(StartsWith(test.second), Not(HasSubstr("secret"))));
}

TEST_F(LiveBaseX, ShowsThePasswordInNoPlanAndNoCache) {
  const TemporaryFolder cache;
  const ProcessResult plan =
      runXrqc({"explain", "-e", itemQuery, "--analyze", "--xml", items("reader:p%40ss:w/rd@")},
              {.environment = {{"XDG_CACHE_HOME", cache.path()}}});
  EXPECT_EQ(plan.status, 0) << plan;
  EXPECT_THAT(plan.out + plan.err + cache.namesAndContents(),
              AllOf(HasSubstr(".json"), Not(HasSubstr("ss:w"))));
}

TEST_F(LiveBaseX, FindsAServerByItsName) {
  const std::string address =
      "basex://admin:admin@localhost:" + std::to_string(testedBaseX().port()) + "/items";
  EXPECT_EQ(XmlQuery(itemQuery).rows(*openStore(address)).size(), itemCount);
}

TEST_F(LiveBaseX, OutputBeforeAnErrorIsNoAnswer) {
  EXPECT_THAT(failureOf([] { askServer("(1 to 5000) ! (if (. < 5000) then . else error((), 'too far'))"); }),
              AllOf(StartsWith("4 basex://127.0.0.1:"), HasSubstr("too far")));
}

TEST_F(LiveBaseX, FailsOnEverySpoiledReply) {
  XmlQuery whole(itemQuery);
  whole.rows(*openStore(items()));
  const size_t size = whole.traffic.bytesReceived;
  const Setting silence("XRQC_XML_SILENCE", "2");
  const std::pair<FaultyProxy::Fault, std::string> cases[] = {
      {{"", 0, Action::Close}, "connection was lost"},
      {{"", 0, Action::Garble}, "not in BaseX's protocol"},
      {{"", 0, Action::Stall}, "silent for 2 s"},
      {{"", 0, Action::Flood}, "not in BaseX's protocol"},
      {{fetchMark, size + 1, Action::Flood}, "not in BaseX's protocol"},
      {{fetchMark, size / 2, Action::Close}, "connection was lost"},
      {{fetchMark, size / 2, Action::Reset}, "connection was lost"},
      {{fetchMark, size + 1, Action::Close}, "connection was lost"},
      {{fetchMark, size, Action::Garble}, "not in BaseX's protocol"},
      {{fetchMark, size / 2, Action::Stall}, "silent for 2 s"}};
  for (const auto &[fault, cause] : cases) {
    const FaultyProxy proxy(testedBaseX().port(), fault);
    EXPECT_THAT(failureOf([&] { XmlQuery(itemQuery).rows(*openStore(addressAt(proxy.port(), "items"))); }),
                AllOf(StartsWith("4 " + addressAt(proxy.port(), "items", "")), HasSubstr(cause)));
  }
}

/// Its answer has 25 million rows, far more than a connection buffers.
const std::string pairsQuery = "SELECT ?u ?v { XML { /items[item {uri ?u}]/item {val ?v} } }";

TEST_F(LiveBaseX, RefusesAnEndlessValueAndAnEnormousReply) {
  const FaultyProxy proxy(testedBaseX().port(), {fetchMark, 0, Action::Flood});
  for (const int port : {proxy.port(), testedBaseX().port()}) {
    XmlQuery query(pairsQuery);
    query.cancellation.setMemoryLimit(1 << 20);
    auto dropRows = [](const runtime::Table &) { return true; };
    EXPECT_EQ(failureOf([&] { query.stream(*openStore(addressAt(port, "items")), dropRows); }),
              "4 " + addressAt(port, "items", "") +
                  ": the server sends a reply of more than the 16 MiB that are allowed; narrow the query, or "
                  "raise --max-memory");
  }
}

TEST_F(LiveBaseX, CtrlCEndsTheRunAndLeavesTheOutputFile) {
  std::promise<void> answering;
  const FaultyProxy proxy(testedBaseX().port(),
                          {fetchMark, 100'000, Action::Stall, [&] { answering.set_value(); }});
  const OutputFile output;
  Process run(Arguments{xrqcProgram(), "run", "-e", itemQuery, "--xml", addressAt(proxy.port(), "items")} +
                  output.flags(),
              withPrivateCache());
  answering.get_future().wait();
  run.signal(SIGINT);
  EXPECT_EQ(run.wait().status, 128 + SIGINT);
  EXPECT_TRUE(output.isUntouched());
}

TEST(KilledBaseX, GivesNoAnswerAndLeavesTheOutputFile) {
  const BaseXServer server(testedBaseX().name());
  server.execute(
      {"XQUERY db:create('items', <items>{ (1 to 5000) ! <item>{ . }</item> }</items>, 'items.xml')"});
  const FaultyProxy proxy(server.port(), {fetchMark, 1'000'000, Action::Pass, [&] { server.kill(); }});
  const OutputFile output;
  const ProcessResult result =
      runXrqc(Arguments{"run", "-e", pairsQuery, "--xml", addressAt(proxy.port(), "items")} + output.flags());
  EXPECT_EQ(result.status, 4) << result;
  EXPECT_THAT(result.err, HasSubstr(addressAt(proxy.port(), "items", "") +
                                    ": the connection was lost before the reply was complete"));
  EXPECT_TRUE(output.isUntouched());
}

TEST_F(LiveBaseX, TimeOutEndsAStall) {
  const FaultyProxy proxy(testedBaseX().port(), {fetchMark, 0, Action::Stall});
  XmlQuery query(itemQuery);
  query.cancellation.setTimeout(std::chrono::milliseconds(300));
  EXPECT_THAT(failureOf([&] { query.rows(*openStore(addressAt(proxy.port(), "items"))); }),
              StartsWith("4 time ran out"));
}

TEST_F(LiveBaseX, SummarizesPaths) {
  const ir::PathSummary paths = openStore(items())->describe(anyPlan, true, never).paths;
  std::vector<std::string> shown;
  shown.reserve(paths.entries.size());
  for (const ir::PathSummary::Entry &entry : paths.entries)
    shown.push_back(std::to_string(entry.parent) + "/" + entry.localName + " " + std::to_string(entry.count));
  EXPECT_THAT(shown, ::testing::ElementsAre("0/ 1", "0/items 1", "1/item 5000", "2/id 5000", "2/ 5000"));
  EXPECT_FALSE(paths.isCurrent);
}

TEST_F(LiveBaseX, TakesADamagedCacheForNone) {
  const TemporaryFolder cache;
  auto run = [&] {
    return runXrqc({"explain", "-e", itemQuery, "--xml", items()},
                   {.environment = {{"XDG_CACHE_HOME", cache.path()}}});
  };
  run();
  for (const char *damage :
       {"", "{", "[]", "\xFF", R"({"version": 1, "measured": {"row": "x"}, "plain": 3})"}) {
    size_t entries = 0;
    for (const auto &entry : std::filesystem::directory_iterator(cache / "xrqc"))
      entries += !cache.write("xrqc/" + entry.path().filename().string(), damage).empty();
    EXPECT_GT(entries, 0U);
    const ProcessResult result = run();
    EXPECT_TRUE(result.status == 0 && result.err.empty()) << result;
  }
}

TEST_F(LiveBaseX, SeesChangesBetweenRuns) {
  askServer("db:create('changing', <a>1</a>, 'a.xml')");
  auto run = [&] {
    const auto store = openStore(testedBaseX().address("changing"), {});
    store->describe(anyPlan, true, never);
    return XmlQuery("SELECT ?d ?v { XML { doc(?d)/a {val ?v} } }").rows(*store);
  };
  const std::string base = addressAt(testedBaseX().port(), "changing/", "");
  EXPECT_EQ(run(), Rows{base + "a.xml | 1"});
  EXPECT_EQ(run(), Rows{base + "a.xml | 1"});
  askServer("db:rename('changing', 'a.xml', 'a b.xml'), db:optimize('changing')");
  EXPECT_EQ(run(), Rows{base + "a%20b.xml | 1"});
  askServer("db:add('changing', <a xmlns='urn:t'>2</a>, 'c.xml.gz')");
  EXPECT_EQ(run(), (Rows{base + "a%20b.xml | 1", base + "c.xml | 2"}));
  askServer("db:add('changing', <a/>, 'c.xml')");
  EXPECT_THAT(failureOf([&] { run(); }),
              AllOf(StartsWith("3 "), HasSubstr("two documents have the path \"c.xml\"")));
}

} // namespace
} // namespace xrqc::testing

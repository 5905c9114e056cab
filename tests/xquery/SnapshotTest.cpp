#include "backends/xquery/Ast.h"
#include "backends/xquery/Generate.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"
#include "xquery/Fetching.h"

#include <gtest/gtest.h>

#include <fstream>

namespace xrqc::testing {
namespace {

struct Snapshot {
  std::string name, query;
  /// How the first output is bound, if it is.
  std::optional<ir::Access> access;
  std::vector<std::string> keys;
  ir::XmlDialect dialect = ir::XmlDialect::BaseX9;
};

const std::string speeches = "SELECT ?u ?line { XML { //act[@n = ?n]/speech {uri ?u}/line {norm ?line} } }";
const std::vector<std::string> speechUris = {corpusBase + "play.xml#/play/act(2)/speech(7)",
                                             corpusBase + "play.xml#s12"};

const Snapshot snapshots[] = {
    {"predicates",
     R"(SELECT ?title { XML { //t:book[author/name = "Woolf"][not(year < 1920)]/title {val ?title} } })"},
    {"ask", "ASK { XML { //speech {uri ?unused}/line {cont ?also} } }"},
    {"uris", speeches},
    {"uris-standard", speeches, std::nullopt, {}, ir::XmlDialect::Standard},
    {"departures-exist",
     "SELECT ?t { XML { //act[.//stage]/speech[2]/text() {val ?t} } }",
     std::nullopt,
     {},
     ir::XmlDialect::Exist},
    {"nested-names", "SELECT ?div ?head { XML { //div[@n = ?div]/div[@n = ?n]/head[@n = ?n] {val ?head} } }"},
    {"axes", "SELECT ?word ?page ?heading { XML { //w {val ?word}[preceding::pb[1]/@n = "
             "?page]/ancestor::(div|body)[head][1]/head {norm ?heading without note} } }"},
    {"by-value", speeches, ir::Access::ByValue, speechUris},
    {"by-path", speeches, ir::Access::ByPath, speechUris},
    {"by-data", speeches, ir::Access::ByData, speechUris},
    {"by-index",
     "SELECT ?id ?name { XML { //person[@id = ?id]/name {val ?name} } }",
     ir::Access::ByPath,
     {"p1", "\"&\r"}},
    {"value-join", "SELECT ?name ?price { XML { //person[@id = ?id]/name {val ?name} } XML { //sale[@buyer = "
                   "?id]/price {val ?price} } }"},
};

/// The files hold the query proper, without the helpers. With XRQC_UPDATE_SNAPSHOTS set, the files are
/// written instead.
TEST(Snapshot, MatchesItsFile) {
  for (const Snapshot &snapshot : snapshots) {
    XmlQuery query(snapshot.query);
    if (snapshot.access)
      query.withKeys(0, *snapshot.access, snapshot.keys);
    const backends::xquery::Target target = {.dialect = snapshot.dialect,
                                             .collection = "corpus",
                                             .base = corpusBase,
                                             .facts = {.hasPlainPaths = true, .longestIndexedValue = 96},
                                             .keyCollection = "keys"};
    const std::string text = backends::xquery::queryProper(
        backends::xquery::generate(query.plan, query.fetch, target, query.keys ? &*query.keys : nullptr));
    const std::string path = sourcePath("tests/xquery/snapshots/" + snapshot.name + ".xq");
    if (getenv("XRQC_UPDATE_SNAPSHOTS"))
      std::ofstream(path) << text;
    EXPECT_EQ(text, readFile(path)) << snapshot.name;
  }
}

TEST(Comment, HoldsAnyTextAsText) {
  EXPECT_EQ(backends::xquery::comment("a:) (:b (:) \x01\xFF\nü("),
            "(: a\\u003A) (\\u003Ab (\\u003A) \\u0001\\uFFFD\n   ü( :)\n");
}

} // namespace
} // namespace xrqc::testing

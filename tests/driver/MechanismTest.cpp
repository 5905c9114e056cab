// Equal answers do not show that a strategy does what its name says. These tests read `explain --analyze`.

#include "support/Servers.h"
#include "xrqc/Xrqc.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

namespace xrqc {
namespace {

constexpr const char *mechanismBase = "http://example.org/";

/// Of six pairs, two match, one spans documents, two have impossible paths and one names a missing node.
constexpr const char *headings = R"(
  <a.xml#/doc/div/h> <heads> <a.xml#/doc/div/p> , <b.xml#/doc/div/p> , <a.xml#/doc/div> , <a.xml#/doc/div/p(7)> .
  <b.xml#title> <heads> <b.xml#/doc/div/p> .
  <a.xml#/doc/div/p> <heads> <a.xml#/doc/div/p> .
  <a.xml#/doc/div/h> <by> <ann> . <a.xml#/doc/div/p> <about> <iowa> .)";

constexpr const char *headingQuery = "SELECT ?h ?p { ?h <heads> ?p . XML { //div[h {uri ?h}]/p {uri ?p} } }";

/// The parameter says whether the stores are live.
class Mechanism : public ::testing::TestWithParam<bool> {
protected:
  Mechanism() {
    setenv("XDG_CACHE_HOME", folder_.path().c_str(), 1);
    folder_.write("xml/a.xml", "<doc><div><h>A</h><p>a</p></div></doc>");
    folder_.write("xml/b.xml", "<doc><div><h xml:id='title'>B</h><p>b</p></div></doc>");
    options = {
        .xml = {folder_ / "xml"}, .rdf = {folder_.write("notes.ttl", headings)}, .base = mechanismBase};
    if (!GetParam())
      return;
    static const std::string database = testing::basexServer().load(options.xml[0]);
    static const std::string graph = testing::virtuosoServer().loadText(headings, mechanismBase);
    options.xml = {database};
    options.rdf = {testing::virtuosoServer().address()};
    options.rdfWrite = testing::virtuosoServer().writeAddress();
    options.graph = graph;
  }

  Plan compile(const std::string &text, const CompileOptions &how) const {
    return Plan::compile(Query::parse(text, {.base = mechanismBase}), Sources::open(options), how);
  }

  void analyze(const std::string &text, const CompileOptions &how) {
    report = nlohmann::json::parse(compile(text, how).explain({ExplainFormat::Json, true}));
  }

  /// A figure, summed over the operators whose label starts so.
  int64_t actual(const std::string &label, const char *figure, const nlohmann::json *node = nullptr) const {
    node = node ? node : &report.at("plan");
    const bool counts = node->value("actual", nlohmann::json()).is_object() &&
                        node->at("operator").get<std::string>().starts_with(label);
    int64_t sum = counts ? node->at("actual").at(figure).get<int64_t>() : 0;
    for (const nlohmann::json &input : node->at("inputs"))
      sum += actual(label, figure, &input);
    return sum;
  }

  SourceOptions options;
  nlohmann::json report;

private:
  testing::TemporaryFolder folder_;
};

TEST_P(Mechanism, EachSendsOneQueryATuple) {
  const std::pair<const char *, int> requests[] = {{"rdf-xml-uri", 1},         {"rdf-xml-xpath", 1},
                                                   {"rdf-xml-uri-each", 6},    {"rdf-xml-xpath-each", 6},
                                                   {"rdf-xml-uri-each-pr", 3}, {"rdf-xml-xpath-each-pr", 3}};
  for (const auto &[strategy, expected] : requests) {
    analyze(headingQuery, {strategy});
    EXPECT_EQ(actual("fetch xml", "requests"), expected) << strategy;
    EXPECT_EQ(actual("distinct", "rows"), 2) << strategy;
  }
}

TEST_P(Mechanism, EachPruningRuleDropsItsOwnTuples) {
  analyze(headingQuery, {"rdf-xml-xpath-pr", {"push-guards"}});
  EXPECT_EQ(actual("fetch rdf", "rows"), 6);
  EXPECT_EQ(actual("prune", "droppedByDocument"), 1);
  EXPECT_EQ(actual("prune", "droppedByPath"), 2);
}

TEST_P(Mechanism, DoomedRowsNeverLeaveAnEndpoint) {
  analyze(headingQuery, {"rdf-xml-xpath-pr"});
  EXPECT_EQ(actual("fetch rdf", "rows"), GetParam() ? 4 : 6);
}

TEST_P(Mechanism, AncestryIsPrunedToo) {
  analyze("SELECT ?h { ?h <heads> ?p . XML { //* {uri ?h}//* {uri ?p} } }", {"rdf-xml-uri-pr"});
  EXPECT_EQ(actual("prune", "droppedByPath"), 4);
}

TEST_P(Mechanism, DataStrategiesStoreTheirKeys) {
  analyze(headingQuery, {"rdf-xml-data"});
  EXPECT_EQ(actual("fetch xml", "keysStored"), 6);
  analyze(headingQuery, {"xml-rdf-data"});
  EXPECT_EQ(actual("fetch rdf", "keysStored"), 2);
  analyze(headingQuery, {"xml-rdf"});
  EXPECT_EQ(actual("fetch rdf", "keysStored"), 0);
}

TEST_P(Mechanism, NoStrategySendsOrFormsAProduct) {
  const std::string insideXml = "SELECT ?h ?p { ?h <heads> ?p . XML { //h {uri ?h} } XML { //p {uri ?p} } }";
  const std::string insideRdf =
      "SELECT ?w ?t { ?h <by> ?w . ?p <about> ?t . XML { //div[h {uri ?h}]/p {uri ?p} } }";
  for (const std::string &strategy : strategyNames()) {
    for (const std::string &text : {insideXml, insideRdf}) {
      const Plan plan = compile(text, {strategy});
      EXPECT_EQ(plan.generatedQueries().size(), 3U) << strategy;
      EXPECT_EQ(plan.algebra().find("product"), std::string::npos) << plan.algebra();
    }
  }
}

TEST_P(Mechanism, StrategiesCoincideWithoutAJoinBetweenTheSides) {
  const std::string text = "SELECT ?v { XML { //h {val ?v} } XML { //p {val ?v} } }";
  // Measured costs differ from run to run, so all plans come from one look at the stores.
  analyze(text, {});
  const nlohmann::json &alternatives = report.at("alternatives");
  ASSERT_EQ(alternatives.size(), 14U);
  for (const nlohmann::json &each : alternatives)
    EXPECT_EQ(each.at("milliseconds"), alternatives[0].at("milliseconds"));
}

TEST_P(Mechanism, OptionalAndExistsGetTheirKeysInOneRequest) {
  analyze("SELECT ?h ?v { ?h <heads> ?p OPTIONAL { XML { ?h {val ?v} } } FILTER EXISTS { XML { ?p } } }",
          {"rdf-xml-xpath"});
  EXPECT_EQ(actual("fetch xml", "requests"), 2);
  EXPECT_EQ(actual("distinct", "rows"), 3);
}

TEST_P(Mechanism, ExistsWithABindRunsOnceForAllRows) {
  analyze("SELECT ?h ?p { ?h <heads> ?p FILTER EXISTS { BIND(IRI(STR(?p)) AS ?x) ?x <about> ?t } }", {});
  EXPECT_EQ(actual("fetch rdf", "requests"), 2);
  EXPECT_EQ(actual("distinct", "rows"), 2);
}

TEST_P(Mechanism, NoStoreIsAskedWhetherAKnownStartIsANode) {
  for (const char *path : {"OPTIONAL { ?p <about>? ?t }", "FILTER EXISTS { ?p <about>? ?t }"}) {
    analyze("SELECT ?p { ?h <heads> ?p . " + std::string(path) + " }", {});
    EXPECT_EQ(actual("fetch rdf", "requests"), 2) << path;
    EXPECT_EQ(actual("distinct", "rows"), 4) << path;
  }
}

TEST_P(Mechanism, AJoinByAConditionYieldsNoProduct) {
  analyze("SELECT ?h { ?h <heads> ?p . XML { //p {uri ?u} } FILTER(UCASE(STR(?p)) = UCASE(STR(?u))) }", {});
  EXPECT_EQ(actual("hash-join", "rows"), 4);
}

INSTANTIATE_TEST_SUITE_P(Stores, Mechanism, ::testing::Bool(),
                         [](const auto &each) { return each.param ? "live" : "embedded"; });

} // namespace
} // namespace xrqc

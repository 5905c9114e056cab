#include "Lower.h"
#include "ir/Analysis.h"

namespace xrqc::frontend {
namespace {

using GraphNames = std::vector<std::string>;

TEST(Graphs, EveryRowUnderAVariableNamesItsGraph) {
  EXPECT_EQ(planOf("ASK { GRAPH ?g { OPTIONAL { ?s :p 1 } } }"), R"(
slice limit 1
  optional
    fetch.rdf ?g
      GRAPH ?g {  }
    fetch.rdf ?s ?g
      GRAPH ?g { ?s :p 1 }
)");
}

TEST(Graphs, AConstantGraphMustExist) {
  EXPECT_EQ(planOf("ASK { GRAPH :g { VALUES ?x { 1 } } GRAPH :h { ?x :p 1 } }"), R"(
slice limit 1
  join
    values ?x (1)
    fetch.rdf
      GRAPH :g {  }
    fetch.rdf ?x
      GRAPH :h { ?x :p 1 }
)");
}

TEST(Graphs, TheVariableJoinsItsNamesakeOnlyAfterTheGroup) {
  EXPECT_EQ(planOf("ASK { GRAPH ?g { ?g :p 1 } }"), R"(
slice limit 1
  filter (!BOUND(?_g)) || (?_g = ?g)
    fetch.rdf ?_g ?g
      GRAPH ?g { ?_g :p 1 }
)");
}

TEST(Graphs, TheGraphIsNoVariableThatMinusShares) {
  EXPECT_EQ(planOf("ASK { GRAPH ?g { ?a :p 1 MINUS { ?b :q 2 } } }"), planOf("ASK { GRAPH ?g { ?a :p 1 } }"));
}

TEST(Graphs, ASubqueryIsGroupedAndSlicedInEachGraph) {
  EXPECT_EQ(planOf("ASK { GRAPH ?g { SELECT (COUNT(*) AS ?n) { :a :p :b } LIMIT 2 } }"), R"(
slice limit 1
  slice limit 2 in each graph ?g
    project ?n ?g
      extend ?n := IF(BOUND(?_size), ?_found, 0)
        optional
          fetch.rdf ?g
            GRAPH ?g {  }
          group ?g, ?_found := COUNT(*), ?_size := COUNT(*)
            fetch.rdf ?g
              GRAPH ?g { :a :p :b }
)");
}

TEST(Graphs, FromChoosesBothPartsOfTheDatasetUnlessAnOptionDoes) {
  EXPECT_FALSE(validPlan("ASK {}").dataset.isSpecified());
  EXPECT_EQ(validPlan("ASK FROM :b FROM <a> FROM :b {}").dataset,
            (ir::Dataset{GraphNames{"http://b/a", "http://e/b"}, GraphNames{}}));
  EXPECT_EQ(validPlan("CONSTRUCT FROM NAMED :a WHERE {}").dataset,
            (ir::Dataset{GraphNames{}, GraphNames{"http://e/a"}}));
  const ir::Dataset given{GraphNames{"urn:g"}, std::nullopt};
  EXPECT_EQ(validPlan("SELECT * FROM :a FROM NAMED :b {}", {.dataset = given}).dataset, given);
}

TEST(Graphs, DescribeConstructsStatedTriples) {
  for (const char *query :
       {"DESCRIBE :a", "DESCRIBE * { ?s :p ?o } LIMIT 1", "DESCRIBE ?s :a FROM :g WHERE { ?s :p 1 }"}) {
    const ir::Plan plan = validPlan(query);
    EXPECT_EQ(plan.form, ir::QueryForm::Construct);
    EXPECT_NE(ir::formatPlan(plan).find("stated { ?_subject ?_predicate ?_object }"), std::string::npos);
  }
}

std::optional<ir::WrittenGroup> writtenGroupOf(const std::string &query, const Options &options = {}) {
  const ir::Plan plan = validPlan(query, options);
  for (const ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *service = plan.getIf<ir::Service>(id))
      return service->written;
  throw std::runtime_error("the query has no service");
}

TEST(Services, AreSentAsWrittenOnlyIfTheyNeedTheirEndpoint) {
  EXPECT_FALSE(writtenGroupOf("SELECT * { SERVICE :s { ?a :p ?b FILTER(xsd:int(?b) > 1) } }"));
  for (const char *rest : {"FILTER(:f(?b))", "SERVICE :t { ?b :q ?c }", "FILTER(?bLabel = 1)"})
    EXPECT_TRUE(writtenGroupOf("SELECT * { SERVICE :s { ?a :p ?b " + std::string(rest) + " } }")) << rest;
}

TEST(Services, AskForWhatTheEndpointBindsByItself) {
  const std::string group = "{ ?item a ?class SERVICE :label { :x rdfs:label 'en' } }";
  const std::string query = "SELECT ?itemLabel { SERVICE :s " + group + " }";
  const ir::WrittenGroup written = writtenGroupOf(query).value();
  EXPECT_EQ(written.prologue, "PREFIX : <http://e/>\nPREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n");
  EXPECT_EQ(written.text, group);
  ASSERT_EQ(written.columns.size(), 3U);
  EXPECT_EQ(written.columns.back().first, "itemLabel");
  EXPECT_EQ(renderedDiagnostics(lowerText("PREFIX : <http://e/> " + query)), "");
}

TEST(Services, GetParametersAsTermsAndTheBaseOnlyIfTheyUseIt) {
  const ir::WrittenGroup written = writtenGroupOf("ASK { SERVICE :s { ?a <p> ?b { FILTER(<f>(?x)) } } }",
                                                  {.parameters = {{"x", R"("}\"")"}}})
                                       .value();
  EXPECT_EQ(written.prologue, "BASE <http://b/>\n");
  EXPECT_EQ(written.text, R"({ ?a <p> ?b { VALUES ?x { "}\"" } FILTER(<f>(?x)) } })");
}

} // namespace
} // namespace xrqc::frontend

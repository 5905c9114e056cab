#include "backends/sparql/Generate.h"
#include "Harness.h"
#include "backends/sparql/Speller.h"
#include "ir/Analysis.h"
#include "ir/RdfAnalysis.h"

namespace xrqc::testing {
namespace {

std::string sparqlOf(const std::string &query, ir::RdfDialect dialect) {
  const ir::Plan plan = planQuery(query, {.rdf = {.dialect = dialect}}, "xml-rdf");
  std::string text;
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
      text += backends::sparql::generate(plan, *fetch, {dialect});
  return text;
}

TEST(Generate, WritesAStandardQuery) {
  EXPECT_EQ(sparqlOf("SELECT ?n ?l { XML { //e {uri ?n} } { ?n a :A OPTIONAL { ?n rdfs:label ?l FILTER "
                     "(LANG(?l) = 'en') } } }",
                     ir::RdfDialect::Standard),
            R"(PREFIX : <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>

SELECT DISTINCT ?n ?l
WHERE {
  VALUES ?n { :sample-key }
  ?n a :A .
  OPTIONAL {
    ?n rdfs:label ?l .
    FILTER (LANG(?l) = "en")
  }
}
)");
}

TEST(Generate, SpellsOutConstantsForVirtuoso) {
  EXPECT_EQ(sparqlOf("SELECT ?a ?A { ?a :name 'Ann' ; :adult true ; :knows ?A }", ir::RdfDialect::Virtuoso),
            R"(PREFIX : <http://example.org/>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>

SELECT DISTINCT ?a ?_v
WHERE {
  VALUES ?_value { "Ann" "Ann"^^xsd:string }
  ?a :name ?_value .
  ?a :adult ?_value2 .
  ?a :knows ?_v .
  FILTER (?_value2 >= 1 && ?_value2 <= 1 && DATATYPE(?_value2) = xsd:boolean)
}
)");
}

TEST(Generate, KeepsVirtuosoFromStartingAtEveryTriple) {
  auto fixesOrder = [](const std::string &patterns, ir::RdfDialect dialect = ir::RdfDialect::Virtuoso) {
    return sparqlOf("SELECT ?c { " + patterns + " }", dialect)
        .starts_with("DEFINE sql:select-option \"order\"\n");
  };
  EXPECT_TRUE(fixesOrder("?b ?p ?c . ?a :q ?b"));
  EXPECT_FALSE(fixesOrder("?b ?p ?c . ?a :q ?b", ir::RdfDialect::Standard));
  EXPECT_FALSE(fixesOrder("?a :q ?b . ?b :r ?c"));
  EXPECT_FALSE(fixesOrder("?a :q ?b . ?b ?p ?c . ?c :r :end"));
  const std::string looped = sparqlOf("SELECT ?c { ?b ?p ?b . ?b :q ?c }", ir::RdfDialect::Virtuoso);
  EXPECT_NE(looped.find("WHERE {\n  ?b :q ?c"), std::string::npos) << looped;

  const std::string keyed =
      sparqlOf("SELECT ?a { XML { //e {uri ?c} } ?a :q ?b . ?b ?p ?c . ?c :r ?d }", ir::RdfDialect::Virtuoso);
  EXPECT_TRUE(keyed.starts_with("DEFINE sql:select-option \"order\"\n")) << keyed;
  EXPECT_NE(keyed.find("  ?c :r ?d .\n  ?b ?p ?c .\n  ?a :q ?b .\n"), std::string::npos) << keyed;
}

TEST(Generate, KeepsTextText) {
  EXPECT_EQ(backends::sparql::spellTerm(ir::Term::literal("\" }\n\\u0022")), R"("\" }\n\\\u00750022")");
}

} // namespace
} // namespace xrqc::testing

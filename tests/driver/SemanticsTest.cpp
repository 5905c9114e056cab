// Corners in which a plan's shape could leak into the answer.

#include "support/TemporaryFolder.h"
#include "xrqc/Xrqc.h"

#include <gtest/gtest.h>

namespace xrqc {
namespace {

struct Corner {
  std::string query, expected;
  std::vector<std::pair<std::string, std::string>> parameters;
};

std::string firstColumnOf(const Plan &plan) {
  std::string texts;
  plan.forEachRow([&](std::span<const Term> row) {
    texts += (texts.empty() ? "" : " ") + row[0].text;
    return true;
  });
  return texts;
}

class Semantics : public ::testing::Test {
protected:
  testing::TemporaryFolder folder;
  const Sources sources = Sources::open(
      {.xml = {folder.write("d.xml", "<r><v>2</v></r>")},
       .rdf = {folder.write("d.ttl", "@prefix : <u:> . :a :k 1 ; :l 'z' . :b :k 1 ; :l 'y' .")}});
};

TEST_F(Semantics, CornersHaveOneAnswerWithAnyPassOff) {
  const std::string xmlTwo = "{ XML { //v {val ?v} } }", rdfTwo = "{ VALUES ?v { '2' } }";
  const Corner corners[] = {
      {"SELECT ?y { { SELECT ?x ?y { ?x :k ?k ; :l ?y } ORDER BY ?k LIMIT 1 } }", "z"},
      {"SELECT ?y { ?x :k ?k ; :l ?y } ORDER BY ?k LIMIT 1", "y"},
      {"SELECT ?y { ?x :p* ?y }", "u:no", {{"x", ":no"}}},
      {"SELECT ?y { :no (:p*)+ ?y }", "u:no"},
      {"SELECT ?x { VALUES ?x { :no } FILTER EXISTS { ?x :p* ?x } }", "u:no"},
      {"SELECT ?x { ?x :k ?k FILTER(?k >= ?m) MINUS { ?s :l ?l FILTER(STRLEN(?l) >= ?m) } } ORDER BY ?x",
       "u:a u:b",
       {{"m", "1"}}},
      {"SELECT ?k { ?x :k ?k MINUS { ?x :l 'z' } }", "", {{"x", ":a"}}},
      {"SELECT ?v { { SELECT DISTINCT ?v { " + xmlTwo + " UNION " + rdfTwo + " } } FILTER(?v = 2) }", ""},
      {"SELECT ?v { { SELECT DISTINCT ?v { " + rdfTwo + " UNION " + xmlTwo + " } } FILTER(?v = 2) }", ""},
      {"SELECT ?v { " + xmlTwo + " UNION " + rdfTwo + " } GROUP BY ?v HAVING(?v = 2)", ""},
  };
  for (const Corner &corner : corners) {
    const Query query = Query::parse("PREFIX : <u:> " + corner.query, {.parameters = corner.parameters});
    EXPECT_EQ(firstColumnOf(Plan::compile(query, sources)), corner.expected) << corner.query;
    for (const PassInfo &pass : passList())
      if (!pass.required) {
        EXPECT_EQ(firstColumnOf(Plan::compile(query, sources, {.disabledPasses = {pass.name}})),
                  corner.expected)
            << corner.query << " without " << pass.name;
      }
  }
}

TEST_F(Semantics, AConcatenationCountsTowardsTheMemoryLimit) {
  StopSource stop;
  stop.setMemoryLimit(1 << 20);
  const Query query = Query::parse("SELECT (GROUP_CONCAT(?a; SEPARATOR='" + std::string(100'000, '-') +
                                   "') AS ?all) { XML { ?a } XML { ?b } }");
  EXPECT_THROW(Plan::compile(query, sources).forEachRow([](auto) { return true; }, stop), Error);
}

} // namespace
} // namespace xrqc

#include "Lower.h"

#include "ir/Error.h"

namespace xrqc::frontend {
namespace {

TEST(Parameters, AreBoundInEachGroupThatMentionsThem) {
  EXPECT_EQ(planOf("SELECT ?x { ?s :p ?o OPTIONAL { ?s :q ?x } { SELECT ?s { ?s :r ?r FILTER(?r > ?x) } } }",
                   {.parameters = {{"?x", ":a"}}}),
            R"(
distinct
  project ?x
    join
      optional
        join
          values ?x (:a)
          fetch.rdf ?s ?o
            { ?s :p ?o }
        join
          values ?x (:a)
          fetch.rdf ?s ?x
            { ?s :q ?x }
      project ?s
        filter ?r > ?x_2
          join
            values ?x_2 (:a)
            fetch.rdf ?s ?r
              { ?s :r ?r }
)");
}

TEST(Parameters, OutliveGrouping) {
  EXPECT_EQ(planOf("SELECT ?s { ?s :p ?o } GROUP BY ?s HAVING (COUNT(*) > ?least)",
                   {.parameters = {{"least", "2"}}}),
            R"(
distinct
  project ?s
    filter ?_count > ?least
      extend ?least := 2
        group ?s, ?_count := COUNT(*)
          join
            values ?least (2)
            fetch.rdf ?s ?o
              { ?s :p ?o }
)");
}

TEST(Parameters, BadOnesAreUsageErrors) {
  const std::vector<std::pair<std::vector<Parameter>, std::string>> cases = {
      {{{"nme", "1"}}, "parameter 'nme': the query has no such variable; did you mean 'name'?"},
      {{{"name", "1"}, {"$name", "2"}}, "parameter '$name': it is given twice"},
      {{{"name", "p:a"}}, "parameter 'name': the query does not declare the prefix 'p:'"},
      {{{"name", "1 \xFF"}}, "parameter 'name': its value is not valid UTF-8"},
      {{{"name", "Ann"}}, "parameter 'name': its value is not one RDF term"},
      {{{"name", ""}}, "parameter 'name': its value is not one RDF term"},
      {{{"name", "1 } UNION { ?a ?b ?c"}}, "parameter 'name': its value is not one RDF term"},
  };
  for (const auto &[parameters, message] : cases) {
    try {
      lowerText("ASK { ?s ?p ?name }", {.parameters = parameters});
      ADD_FAILURE() << "no error: " << message;
    } catch (const ir::Error &error) {
      EXPECT_EQ(error.fault(), ir::Fault::Usage);
      EXPECT_EQ(std::string(error.what()).substr(0, message.size()), message);
    }
  }
}

TEST(Parameters, CannotBeBoundAgain) {
  const Lowered lowered = lowerText("ASK { BIND(1 AS ?x) }", {.parameters = {{"x", "2"}}});
  EXPECT_EQ(lowered.diagnostics.at(0).message, "'?x' is a parameter, and cannot be bound again");
}

} // namespace
} // namespace xrqc::frontend

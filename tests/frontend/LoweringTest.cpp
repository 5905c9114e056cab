#include "Lower.h"

namespace xrqc::frontend {
namespace {

TEST(Lowering, Rule) {
  EXPECT_EQ(planOf("($x, ?t) :- ($x, a, :C), XML { //a {uri $x, val $t} }, ($x, :p, 1) ."), R"(
distinct
  project ?x ?t
    join
      fetch.rdf ?x
        { ?x rdf:type :C . ?x :p 1 }
      fetch.xml ?x ?t ?_node
        XML { //a {uri ?x, val ?t, identity ?_node} }
)");
}

TEST(Lowering, EmptyRuleHead) {
  EXPECT_EQ(planOf(R"q(() :- (:a, :p/:q, "x"))q"), R"(
slice limit 1
  fetch.rdf ?_via
    { :a :p ?_via . ?_via :q "x" }
)");
}

TEST(Lowering, TripleAbbreviations) {
  EXPECT_EQ(planOf("select * { ?s a :C ; :p ?o, [ :q _:b ] ;; . _:b :r () }"), R"(
distinct
  project ?s ?o
    fetch.rdf ?s ?o ?_blank ?_blank_2
      { ?s rdf:type :C . ?s :p ?o . ?_blank :q ?_blank_2 . ?s :p ?_blank . ?_blank_2 :r rdf:nil }
)");
}

TEST(Lowering, Collection) {
  EXPECT_EQ(planOf("ASK { (1 ?o) }"), R"(
slice limit 1
  fetch.rdf ?_blank ?_blank_2 ?o
    { ?_blank rdf:first 1 . ?_blank rdf:rest ?_blank_2 . ?_blank_2 rdf:first ?o . ?_blank_2 rdf:rest rdf:nil }
)");
}

TEST(Lowering, EmptyGroup) {
  EXPECT_EQ(planOf("ASK {}"), R"(
slice limit 1
  values ()
)");
}

TEST(Lowering, FiltersWrapTheirGroup) {
  EXPECT_EQ(planOf("SELECT ?s { FILTER(?o) ?s :p ?o { ?s :q ?r FILTER(?r) } { XML { ?s } ?s :r 1 } }"), R"(
distinct
  project ?s
    filter ?o
      join
        fetch.rdf ?s ?o
          { ?s :p ?o }
        filter ?r
          fetch.rdf ?s ?r
            { ?s :q ?r }
        fetch.xml ?s ?_node
          XML { ?s {identity ?_node} }
        fetch.rdf ?s
          { ?s :r 1 }
)");
}

TEST(Lowering, Optional) {
  EXPECT_EQ(planOf("SELECT ?s { ?s :p ?o OPTIONAL { ?s :q ?r FILTER(?r > ?o) FILTER(?r < 9) } ?s :r 1 }"), R"(
distinct
  project ?s
    join
      optional if (?r > ?o) && (?r < 9)
        fetch.rdf ?s ?o
          { ?s :p ?o }
        fetch.rdf ?s ?r
          { ?s :q ?r }
      fetch.rdf ?s
        { ?s :r 1 }
)");
}

TEST(Lowering, OptionalKeepsNestedFilterInside) {
  EXPECT_EQ(planOf("ASK { OPTIONAL { { ?s :q ?r FILTER(?r) } } }"), R"(
slice limit 1
  optional
    values ()
    filter ?r
      fetch.rdf ?s ?r
        { ?s :q ?r }
)");
}

TEST(Lowering, UnionMinusBind) {
  EXPECT_EQ(planOf("ASK { { ?s :p 1 } UNION { ?s :p 2 } UNION {} MINUS { ?s :q 3 } BIND(?s AS ?t) }"), R"(
slice limit 1
  extend ?t := ?s
    minus
      union
        fetch.rdf ?s
          { ?s :p 1 }
        fetch.rdf ?s
          { ?s :p 2 }
        values ()
      fetch.rdf ?s
        { ?s :q 3 }
)");
}

TEST(Lowering, Exists) {
  EXPECT_EQ(planOf("ASK { ?s :p ?o FILTER NOT EXISTS { ?o :p ?s } }"), R"(
slice limit 1
  filter !EXISTS {…}
    fetch.rdf ?s ?o
      { ?s :p ?o }
    exists
      fetch.rdf ?o ?s
        { ?o :p ?s }
)");
}

TEST(Lowering, Values) {
  EXPECT_EQ(planOf("SELECT * { VALUES (?a ?b) { (<x> UNDEF) (-1 <y>) } } VALUES ?a { <x> }"), R"(
distinct
  project ?a ?b
    join
      values ?a ?b (<http://b/x> UNDEF) ("-1"^^xsd:integer <http://b/y>)
      values ?a (<http://b/x>)
)");
}

TEST(Lowering, SubqueryHidesItsVariables) {
  EXPECT_EQ(planOf("SELECT ?o { ?s :p ?o { SELECT DISTINCT ?s { ?s :q ?o } ORDER BY ?o LIMIT 2 } }"), R"(
distinct
  project ?o
    join
      fetch.rdf ?s ?o
        { ?s :p ?o }
      slice limit 2
        distinct
          project ?s
            order ?o_2
              fetch.rdf ?s ?o_2
                { ?s :q ?o_2 }
)");
}

TEST(Lowering, Modifiers) {
  EXPECT_EQ(planOf("SELECT (?o + 1 AS ?n) ?s { ?s :p ?o } ORDER BY DESC(?n) ASC(?s) OFFSET 3 LIMIT 0"), R"(
slice offset 3 limit 0
  distinct
    project ?n ?s
      order DESC(?n) ?s
        extend ?n := ?o + 1
          fetch.rdf ?s ?o
            { ?s :p ?o }
)");
}

TEST(Lowering, AskKeepsItsOffset) {
  EXPECT_EQ(planOf("ASK { ?s :p ?o } OFFSET 2 LIMIT 5"), R"(
slice offset 2 limit 1
  fetch.rdf ?s ?o
    { ?s :p ?o }
)");
}

TEST(Lowering, Aggregates) {
  EXPECT_EQ(planOf("SELECT ?l (SUM(?o) / COUNT(DISTINCT *) AS ?m) { ?s :p ?o } GROUP BY (LANG(?o) AS ?l) "
                   "STR(?s) HAVING (MIN(?o) > 1) ORDER BY MAX(?o)"),
            R"(
distinct
  project ?l ?m
    order ?_max
      extend ?m := ?_sum / ?_count
        filter ?_min > 1
          group ?l ?_key, ?_sum := SUM(?o), ?_count := COUNT(DISTINCT *), ?_min := MIN(?o), ?_max := MAX(?o)
            extend ?_key := STR(?s)
              extend ?l := LANG(?o)
                fetch.rdf ?s ?o
                  { ?s :p ?o }
)");
}

TEST(Lowering, HavingSeesColumns) {
  EXPECT_EQ(planOf("SELECT (COUNT(*) * 2 AS ?n) { ?s :p ?o } HAVING (?n > 1)"), R"(
distinct
  project ?n
    filter ?n > 1
      extend ?n := ?_count * 2
        group, ?_count := COUNT(*)
          fetch.rdf ?s ?o
            { ?s :p ?o }
)");
}

TEST(Lowering, SequenceInverseAlternative) {
  EXPECT_EQ(planOf("ASK { ?s :p/^:q/(:r|a) ?o }"), R"(
slice limit 1
  join
    fetch.rdf ?s ?_via ?_via_2
      { ?s :p ?_via . ?_via_2 :q ?_via }
    union
      fetch.rdf ?_via_2 ?o
        { ?_via_2 :r ?o }
      fetch.rdf ?_via_2 ?o
        { ?_via_2 rdf:type ?o }
)");
}

TEST(Lowering, NegatedSet) {
  EXPECT_EQ(planOf("ASK { ?s !(:p|^:q) ?o }"), R"(
slice limit 1
  union
    filter ?_predicate NOT IN (:p)
      fetch.rdf ?s ?_predicate ?o
        { ?s ?_predicate ?o }
    filter ?_predicate_2 NOT IN (:q)
      fetch.rdf ?o ?_predicate_2 ?s
        { ?o ?_predicate_2 ?s }
)");
}

TEST(Lowering, ClosureFromConstant) {
  EXPECT_EQ(planOf("ASK { :a (:p/:q)* ?o . ?o :r+ ?s }"), R"(
slice limit 1
  join
    path :a (?_from to ?_to)* ?o
      fetch.rdf ?_from ?_via ?_to
        { ?_from :p ?_via . ?_via :q ?_to }
    path ?o (?_from_2 to ?_to_2)+ ?s
      fetch.rdf ?_from_2 ?_to_2
        { ?_from_2 :r ?_to_2 }
)");
}

TEST(Lowering, ClosureOfLengthZero) {
  EXPECT_EQ(planOf("ASK { ?s :p? ?o }"), R"(
slice limit 1
  path ?s (?_from to ?_to)? ?o
    fetch.rdf ?_from ?_to
      { ?_from :p ?_to }
    union
      fetch.rdf ?_from
        { ?_from ?_predicate ?_end }
      fetch.rdf ?_from
        { ?_end_2 ?_predicate_2 ?_from }
)");
}

TEST(Lowering, ConstructKeepsOrderingVariables) {
  EXPECT_EQ(planOf("CONSTRUCT { ?s :q [] } WHERE { ?s :p ?o ; :r ?unused } ORDER BY ?o LIMIT 1"), R"(
slice limit 1
  project ?s ?o
    order ?o
      fetch.rdf ?s ?o ?unused
        { ?s :p ?o . ?s :r ?unused }
)");
}

TEST(Lowering, ServicePrintsWithoutCredentials) {
  EXPECT_EQ(planOf("ASK { SERVICE <http://ann:se@cret@h:1/a@b> {} SERVICE <http://h/a@b> {} }"), R"(
slice limit 1
  join
    service <http://h:1/a@b>
      values ()
    service <http://h/a@b>
      values ()
)");
}

TEST(Lowering, ConstructWhere) {
  EXPECT_EQ(planOf("CONSTRUCT WHERE { ?s :p ?o }"), R"(
project ?s ?o
  fetch.rdf ?s ?o
    { ?s :p ?o }
)");
}

} // namespace
} // namespace xrqc::frontend

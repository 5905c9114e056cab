#include "engine/Harness.h"
#include "engine/storage/StoreData.h"

#include <llvm/ADT/STLExtras.h>

#include <random>
#include <set>

namespace xrqc::testing {
namespace {

Files turtleFile(const std::string &triples) {
  return {{"rdf/a.ttl", "@prefix : <" + storeBase +
                            "> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
                            "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n" +
                            triples}};
}

const std::string cityTriples =
    ":a :knows :b, :c, :a; :in 'Paris'@en, 'Paris'@FR . :b :knows :c; :in 'Paris', 01 ."
    ":c :in 'http://e.org/b', [] . :knows rdfs:domain :Person .";

TEST(TripleMatch, KeepsMultiplicitiesOnlyIfAsked) {
  TestStore store(turtleFile(cityTriples));
  EXPECT_EQ(store.fetch("?x", "?x :knows ?y ; :in ?z", {.distinct = false}),
            (Lines{"<a>", "<a>", "<a>", "<a>", "<a>", "<a>", "<b>", "<b>"}));
  EXPECT_EQ(store.fetch("?x", "?x a :Person ; :knows ?y ; :in ?z"), (Lines{"<a>", "<b>"}));
  EXPECT_EQ(store.rowsYielded, 2U);
}

TEST(TripleMatch, AHintKeepsAllTermsOfItsElements) {
  Files files = turtleFile("<d.xml#/r> :p 0 . <d.xml#/r/e> :p 1 . <d.xml#/r/f> :p 2 . <d.xml#/r/e(2)> :p 3 ."
                           ":a :p 4 ; :q 'http://e.org/d.xml#/r/e(2)'@en, <d.xml#/r/f>, <d.xml#/r/e(2)> .");
  files["xml/d.xml"] = "<r><e/><f/><e/></r>";
  TestStore store(files);
  EXPECT_EQ(store.fetch("?s", "?s :p ?o", {.element = "e"}), (Lines{"<d.xml#/r/e(2)>", "<d.xml#/r/e>"}));
  EXPECT_EQ(store.fetch("?o", "?s :q ?o", {.element = "e"}),
            (Lines{"\"http://e.org/d.xml#/r/e(2)\"@en", "<d.xml#/r/e(2)>"}));
}

TEST(TripleMatch, AKeyFromXmlJoinsEveryTermWithItsString) {
  TestStore store(turtleFile(cityTriples));
  const ir::Term paris = {ir::TermKind::XmlString, "Paris"};
  EXPECT_EQ(
      store.fetch("?o ?s", "?s :in ?o", {.keys = {{paris}, {ir::Term::literal("Paris")}}, .distinct = false}),
      (Lines{"\"Paris\" | <b>", "\"Paris\"@en | <a>", "\"Paris\"@fr | <a>"}));
  EXPECT_EQ(store.fetch("?o ?s", "?s ?p ?o", {.keys = {{{ir::TermKind::XmlIri, storeBase + "b"}}}}),
            (Lines{"\"http://e.org/b\" | <c>", "<b> | <a>"}));
  EXPECT_EQ(store.fetch("?o ?s", "?s ?p ?o", {.keys = {{ir::Term::iri(storeBase + "b")}}}),
            Lines{"<b> | <a>"});

  store.fetch("?o", "?s :in ?o",
              {.keys = {{paris}, {ir::Term::iri("urn:x")}}, .access = ir::Access::ByData, .batchSize = 1});
  EXPECT_EQ(store.traffic.requests, 2U);
  EXPECT_EQ(store.traffic.materialized, 2U);
}

TEST(TripleMatch, ANodeUriInTriplesIsTheNodesNumber) {
  Files files = turtleFile("<d.xml#/r/e> :p 'http://e.org/d.xml#/r/e', <d.xml#/r/missing> .");
  files["xml/d.xml"] = "<r><e/></r>";
  TestStore store(files);
  EXPECT_EQ(store.instance->strings().find(storeBase + "d.xml#/r/e"), 2U);
  EXPECT_EQ(store.triples(), (Lines{"<d.xml#/r/e> | <p> | \"http://e.org/d.xml#/r/e\"",
                                    "<d.xml#/r/e> | <p> | <d.xml#/r/missing>"}));
}

TEST(TripleMatch, LoadingKnowsEachNodeByItsOneUri) {
  Files files = {{"xml/d.xml", "<r k='1'>" + repeated("<a><a/>t</a><b/>", 40) + "<c xml:id='c'><a/></c></r>"},
                 {"xml/e.xml", "<r><a/></r>"}};
  Lines uris = TestStore(files).fetch("?x", "XML { ?x }");
  const size_t nodes = uris.size();
  for (const std::string fragment :
       {"", "/", "/r/", "//r", "/r(1)", "/r(2)", "/r/a(02)", "/r/a(0)", "/r/a(41)", "/r/a(2", "/r/a()",
        "/r/a(2)a", "/r/a(4294967298)", "/r/a(1073741826)", "/r/c", "/r/k", "/r/x", "c/a"})
    uris.push_back("<d.xml#" + fragment + ">");
  for (const std::string &uri : uris)
    files["rdf/a.ttl"] += uri + " <p> 1 .\n";
  TestStore store(files);
  llvm::sort(uris);
  EXPECT_EQ(store.fetch("?s", "?s :p 1"), uris);
  const auto &data = store.instance->data();
  EXPECT_EQ(
      llvm::count_if(data.graph.terms.all(), [&](auto term) { return term.string() < data.forest.size(); }),
      nodes);
}

TEST(TripleMatch, TheCatalogIsExact) {
  TestStore store(turtleFile(cityTriples));
  const ir::Plan plan = lowerForStore("?x", "?x :in ?y ; :knows :c ; a :Person ; :unknown ?z");
  const ir::RdfCatalog catalog = store.instance->rdf(true).describe(plan, true, runtime::Cancellation());
  EXPECT_EQ(catalog.triples, 13U);
  const ir::PredicateStatistics &in = catalog.predicates.at(storeBase + "in");
  EXPECT_EQ(std::tuple(in.triples, in.subjects, in.objects, in.hasIriObjects, in.hasBlankObjects),
            std::tuple(6U, 3U, 6U, false, true));
  EXPECT_EQ(std::set(in.literalTags.begin(), in.literalTags.end()),
            (std::set<std::string>{"", "@en", "@fr", "http://www.w3.org/2001/XMLSchema#integer"}));
  std::multiset<uint64_t> counts;
  for (const auto &[shape, count] : catalog.matches)
    counts.insert(count);
  EXPECT_EQ(counts, (std::multiset<uint64_t>{0, 2, 2, 6}));
}

using Spelled = std::array<std::string, 3>;

/// The six rules as they are written, until nothing is new.
std::set<Spelled> saturateNaively(std::set<Spelled> triples) {
  for (size_t known = 0; std::exchange(known, triples.size()) != triples.size();) {
    const std::set<Spelled> before = triples;
    for (const auto &[s, p, o] : before) {
      for (const auto &[about, rule, target] : before) {
        if (about == p && rule == "rdfs:domain")
          triples.insert({s, "rdf:type", target});
        if (about == p && rule == "rdfs:range" && o[0] != '"')
          triples.insert({o, "rdf:type", target});
        if (about == p && rule == "rdfs:subPropertyOf" && target[0] != '"' && target[0] != '_')
          triples.insert({s, target, o});
        const bool isHierarchy = rule == "rdfs:subClassOf" || rule == "rdfs:subPropertyOf";
        if (about == o && ((isHierarchy && p == rule) || (p == "rdf:type" && rule == "rdfs:subClassOf")))
          triples.insert({s, p, target});
      }
    }
  }
  return triples;
}

TEST(Saturation, AgreesWithTheRulesAlsoWhereTheSchemaSpeaksOfItself) {
  const std::vector<std::string> terms = {
      "<p>", "<q>", "rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range",
      "<a>", "_:n", "\"l\""};
  std::mt19937 random(1);
  for (int round = 0; round < 150; ++round) {
    std::set<Spelled> stated;
    std::string text;
    for (int triple = 0; triple < 3 + round % 8; ++triple) {
      const Spelled added = {terms[random() % 9], terms[random() % 7], terms[random() % 10]};
      stated.insert(added);
      text += added[0] + " " + added[1] + " " + added[2] + " .\n";
    }
    Lines expected;
    for (Spelled triple : saturateNaively(stated)) {
      std::replace(triple.begin(), triple.end(), terms[8], std::string("_"));
      expected.push_back(triple[0] + " | " + triple[1] + " | " + triple[2]);
    }
    llvm::sort(expected);
    TestStore store(turtleFile(text));
    ASSERT_EQ(store.fetch("?s ?p ?o", "?s ?p ?o", {.distinct = false}), expected) << text;
    ASSERT_EQ(store.instance->counts().statedTriples, stated.size()) << text;
  }
}

} // namespace
} // namespace xrqc::testing

#include "engine/Harness.h"

#include <llvm/ADT/StringExtras.h>

#include <random>

namespace xrqc::testing {
namespace {

Lines quadsOf(TestStore &store) {
  return store.fetch("?g ?s ?o", "GRAPH ?g { ?s :p ?o }", {.distinct = false});
}

TEST(Graphs, ATripleLiesInTheGraphThatItNamesOrInThatOfItsFile) {
  TestStore store(
      Files{{"rdf/a.trig", "@base <http://e.org/other/> . @prefix : <http://e.org/> . :a :p 'own' . :g { :a "
                           ":p 'own', 'g' } { :a :p 'braces' } "
                           "_:b { :a :p 'blank' } :empty { } <relative> { :a :p 'relative' }"},
            {"rdf/b.nq", "<http://e.org/a> <http://e.org/p> \"g\" <http://e.org/g> .\n<http://e.org/b> "
                         "<http://e.org/p> \"own\" .\n"},
            {"rdf/none.ttl", "@prefix : <urn:none> ."},
            {"xml/d.xml",
             "<r xml:base='http://elsewhere.org/'><RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
             "xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
             "<Description r:about='http://e.org/d' xmlns:e='http://e.org/' e:p='inside'/></RDF></r>"}},
      {.embeddedRdf = true});
  EXPECT_EQ(quadsOf(store),
            (Lines{R"(<a.trig> | <a> | "braces")", R"(<a.trig> | <a> | "own")", R"(<b.nq> | <b> | "own")",
                   R"(<d.xml> | <d> | "inside")", R"(<g> | <a> | "g")", R"(<g> | <a> | "own")",
                   R"(<other/relative> | <a> | "relative")", R"(_ | <a> | "blank")"}));
  EXPECT_EQ(store.fetch("?g", "GRAPH ?g { }"),
            (Lines{"<a.trig>", "<b.nq>", "<d.xml>", "<g>", "<other/relative>", "_"}));
  EXPECT_EQ(store.fetch("?s ?o", "?s :p ?o", {.distinct = false}).size(), 7U);
}

TEST(Graphs, ALargeFileOfQuadsKeepsEachInItsGraph) {
  std::string quads;
  // More graphs than one byte numbers; the escapes send some lines to the other parser.
  for (int line = 0; line < 9000; ++line)
    quads += "<http://e.org/s> <http://e.org/p> \"" + std::to_string(line) +
             (line % 7 == 0 ? "\\t\"" : "\"") +
             (line % 300 == 0 ? "" : " <http://e.org/g" + std::to_string(line % 300) + ">") + " .\n";
  TestStore store(Files{{"rdf/a.nq", quads}});
  const engine::Graphs graphs = store.instance->graphs();
  const engine::Statements statements = store.instance->statements();
  ASSERT_EQ(graphs.size(), 300U);
  size_t seen = 0;
  for (uint32_t graph = 0; graph < graphs.size(); ++graph) {
    EXPECT_EQ(graphs.tripleCount(graph), 30U);
    graphs.forEachTriple(graph, [&](const engine::Triple &triple) {
      const int number = std::stoi(statements.term(triple[2]).text) % 300;
      EXPECT_EQ(statements.term(graphs.nameOf(graph)).text,
                storeBase + (number == 0 ? "a.nq" : "g" + std::to_string(number)));
      ++seen;
    });
  }
  EXPECT_EQ(seen, 9000U);
  EXPECT_EQ(store.fetch("?g", "GRAPH ?g { ?s ?p '8999' }"), Lines{"<g299>"});
}

/// Graphs of very different sizes, over few terms, so that they share triples. Their names are terms too.
std::map<std::string, std::string> randomGraphs(std::mt19937 &random) {
  auto pick = [&](std::initializer_list<const char *> words) {
    return std::string(words.begin()[random() % words.size()]);
  };
  auto term = [&] { return ":g" + std::to_string(random() % 6); };
  std::map<std::string, std::string> graphs;
  for (const size_t size : {1, 2, 3, 20, 90}) {
    std::string &triples = graphs["g" + std::to_string(graphs.size())];
    for (size_t count = 0; count < size; ++count)
      triples +=
          random() % 25 == 0
              ? pick({":p rdfs:subPropertyOf :q", ":q rdfs:domain :g0", ":g0 rdfs:subClassOf :g1"}) + " . "
              : term() + " " + pick({":p", ":q", "a"}) + " " + term() + " . ";
  }
  return graphs;
}

TestStore storeOfTrig(const std::string &text) {
  return TestStore(
      Files{{"rdf/a.trig",
             "@prefix : <http://e.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . " + text}});
}

/// Each case is the variables, and a pattern.
const std::pair<std::string, std::string> graphCases[] = {
    {"?s ?p ?o", "?s ?p ?o"},     {"?s", "?s a :g0"},
    {"?p", ":g1 ?p ?o"},          {"?s ?p", "?s ?p :g2"},
    {"?s", "?s :q ?s"},           {"?s ?t", "?s :p ?o . ?t :q ?o"},
    {"?s", "?s :p ?o . ?o a ?c"}, {"?o", "?s ?p ?o . ?o ?q :g3"}};

// A store that holds nothing but the chosen triples, in one graph, takes none of the paths for graphs.
TEST(Graphs, ChosenGraphsAnswerAsAStoreOfTheirOwn) {
  std::mt19937 random(1);
  for (int round = 0; round < 4; ++round) {
    const std::map<std::string, std::string> graphs = randomGraphs(random);
    std::string trig;
    for (const auto &[name, triples] : graphs)
      trig += ":" + name + " { " + triples + "} ";
    TestStore store = storeOfTrig(trig);

    for (int choice = 0; choice < 4; ++choice) {
      std::vector<std::string> chosen = {"urn:absent"};
      std::string merged;
      std::map<size_t, Lines> inEach;
      for (const auto &[name, triples] : graphs) {
        if (random() % 2 == 0)
          continue;
        chosen.push_back(storeBase + name);
        merged += triples;
        TestStore own = storeOfTrig(triples);
        for (size_t index = 0; index < std::size(graphCases); ++index) {
          const auto &[variables, pattern] = graphCases[index];
          const FetchOptions all = {.entailed = false, .distinct = choice % 2 == 0};
          const Lines expected = own.fetch(variables, pattern, all);
          EXPECT_EQ(
              store.fetch(variables, "GRAPH :" + name + " { " + pattern + " }", {.distinct = all.distinct}),
              expected)
              << trig << name << pattern;
          for (const std::string &row : expected)
            inEach[index].push_back("<" + name + "> | " + row);
        }
      }
      TestStore merge = storeOfTrig(merged);
      std::vector<std::vector<ir::Term>> keys;
      keys.reserve(chosen.size());
      for (const std::string &name : chosen)
        keys.push_back({ir::Term::iri(name)});
      for (size_t index = 0; index < std::size(graphCases); ++index) {
        const auto &[variables, pattern] = graphCases[index];
        const bool distinct = choice % 2 == 0;
        SCOPED_TRACE(trig + llvm::join(chosen, " ") + " " + pattern);
        for (const bool entailed : {false, true})
          EXPECT_EQ(store.fetch(variables, pattern,
                                {.entailed = entailed, .distinct = distinct, .dataset = {chosen}}),
                    merge.fetch(variables, pattern, {.entailed = entailed, .distinct = distinct}));
        const std::string inGraphs = "GRAPH ?g { " + pattern + " }";
        EXPECT_EQ(store.fetch("?g " + variables, inGraphs,
                              {.distinct = distinct, .dataset = {.namedGraphs = chosen}}),
                  inEach[index]);
        EXPECT_EQ(store.fetch("?g " + variables, inGraphs, {.keys = keys, .distinct = distinct}),
                  inEach[index]);
      }
    }
  }
}

TEST(Graphs, ATripleThatAnotherGraphStatesIsStillEntailed) {
  TestStore store = storeOfTrig(":g { :x a :A . :A rdfs:subClassOf :B } :h { :x a :B }");
  EXPECT_EQ(store.fetch("?c", ":x a ?c", {.dataset = {{{storeBase + "g"}}}}), (Lines{"<A>", "<B>"}));
  EXPECT_EQ(store.fetch("?c", "GRAPH :g { :x a ?c }"), Lines{"<A>"});
  EXPECT_EQ(
      store.fetch("?g", "GRAPH ?g { }", {.dataset = {.namedGraphs = {{storeBase + "h", "urn:absent"}}}}),
      Lines{"<h>"});
}

} // namespace
} // namespace xrqc::testing

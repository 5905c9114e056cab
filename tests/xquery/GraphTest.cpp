// Triples that are kept as RDF/XML, and queried by XQuery.

#include "xquery/Letters.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

const Arguments &oneServer() {
  static const Arguments flags = [] {
    const std::string address = testedBaseX().newDatabase();
    for (int time = 0; time < 2; ++time)
      loadOrFail(letterFiles() + Arguments{"--into-xml", address, "--into-rdf", address});
    return Arguments{"--xml", address, "--rdf", address};
  }();
  return flags;
}

TEST(TriplesInBaseX, AnswerAsTheFilesDo) {
  std::vector<std::string> queries = letterQueries();
  queries.insert(queries.end(), {"SELECT ?p ?o { <xml/people.xml#mira> ?p ?o FILTER(!isBLANK(?o)) }",
                                 "SELECT ?n ?m { ?s :name ?n OPTIONAL { ?s :knows ?k { ?k :name ?m } UNION { "
                                 "?k a ?m } } FILTER(isIRI(?s)) }",
                                 "SELECT (COUNT(*) AS ?n) { ?c :label ?t XML { //letter[to = ?t]/p } }",
                                 "SELECT ?s { ?s :born ?year FILTER(?year < 1900) }"});
  for (const std::string &query : queries)
    for (const Arguments &variant : {Arguments{}, {"--strategy", "xml-rdf"}, {"--entailment", "none"}})
      EXPECT_EQ(answerOn(query, oneServer() + variant), answerOn(query, letterFiles() + variant)) << query;
}

TEST(TriplesInBaseX, AConjunctiveQueryIsOneRequest) {
  const std::string plan = onLetters("explain", letterQueries()[0], oneServer() + Arguments{"--analyze"}).out;
  EXPECT_THAT(plan, ::testing::ContainsRegex("fetch xml and rdf #1[^\n]* 1 request,"));
  EXPECT_THAT(plan, ::testing::HasSubstr("--- #1: XQuery\n"));
  EXPECT_THAT(plan, ::testing::Not(::testing::HasSubstr("--- #2")));
}

TEST(TriplesInBaseX, WhatCannotBeExactIsRefused) {
  const TemporaryFolder folder;
  for (const char *triple : {"<urn:s> <http://example.org/12> 1 .", "<urn:s> <urn:p> \"\\u0001\" ."}) {
    const ProcessResult result =
        runXrqc({"load", "--rdf", folder.write("t.ttl", triple), "--into-rdf", testedBaseX().newDatabase()});
    EXPECT_EQ(result.status, 3) << result;
    EXPECT_THAT(result.err, ::testing::HasSubstr("RDF/XML cannot write"));
  }
  EXPECT_EQ(onLetters("run", "ASK { ?s ?p ?o }", {"--rdf", testedBaseX().newDatabase()}).status, 4);
  for (const char *query : {"SELECT * { ?s ?p ?o } ORDER BY ?s", "SELECT * { ?s ?p ?o FILTER(?o < 3) }",
                            "SELECT * { ?s ?p ?o OPTIONAL { ?o ?q ?r } }", "SELECT ALL ?s { ?s ?p ?o }",
                            "DESCRIBE <urn:s>", "SELECT * { GRAPH ?g { ?s ?p ?o } }",
                            "SELECT * FROM <urn:g> { ?s ?p ?o }", "ASK { XML { //p {order ?o} } }"})
    EXPECT_EQ(onLetters("compile", query, {"--standalone"}).status, 2) << query;
}

TEST(TriplesInBaseX, AnEditedValueIsNoticed) {
  const std::string address = testedBaseX().newDatabase();
  loadOrFail({"--rdf", letters() / "notes.ttl", "--into-rdf", address});
  testedBaseX().execute({"XQUERY replace value of node collection('" + databaseOf(address) +
                         ".rdf')//*:subClassOf/@*:resource with 'urn:other'"});
  expectFailure(onLetters("run", "ASK { ?s a <urn:other> }", {"--rdf", address}), 3, {"were edited"});
}

TEST(TriplesInBaseX, AStandaloneQueryReadsFilesWithTheirWhiteSpace) {
  const TemporaryFolder folder;
  folder.write("a.xml", "<p>é <b>a</b> </p>");
  folder.write("b.xml", "<?xml version='1.0'\n encoding='ISO-8859-1'?><p>\xE9 <b>b</b> </p>");
  std::string wide = "\xFF\xFE";
  for (const char c : std::string_view("<p>\xE9 <b>c</b> </p>"))
    wide += {c, '\0'};
  folder.write("c.xml", wide);
  folder.write("d.xml", "\xEF\xBB\xBF<?xml version='1.0' encoding='UTF-8'?><p>é <b>d</b> </p>");
  const ProcessResult compiled =
      runXrqc({"compile", "--standalone", "--xml", folder.path(), "--base", "http://e.org/",
               "--drop-extension", "-e", "SELECT ?d ?v { XML { doc(?d)//b/.. {val ?v} } }"});
  AnswerLines lines = linesOf(testedBaseX().execute({"XQUERY " + compiled.out}));
  lines.erase("");
  EXPECT_EQ(lines, (AnswerLines{"?d\t?v", "<http://e.org/a>\t\"é a \"", "<http://e.org/b>\t\"é b \"",
                                "<http://e.org/c>\t\"é c \"", "<http://e.org/d>\t\"é d \""}));
}

std::string outputOfEngine(const Arguments &engine) {
  const ProcessResult result = runProcess(Arguments{"java", "-XX:TieredStopAtLevel=1"} + engine,
                                          {.environment = {{"LC_ALL", "C.UTF-8"}}});
  EXPECT_EQ(result.status, 0) << result;
  return result.out;
}

/// On Saxon with the triples in a file, on BaseX with them in the query, and on BaseX's databases.
std::vector<std::string> standaloneOutputs(const std::string &query) {
  const TemporaryFolder folder;
  auto compile = [&](const Arguments &flags) {
    const ProcessResult result = onLetters("compile", query, flags + Arguments{"--standalone"});
    EXPECT_EQ(result.status, 0) << result;
    return result.out;
  };
  compile(letterFiles() + Arguments{"-o", folder.path()});
  return {outputOfEngine(
              {"-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Query", "-q:" + folder / "query.xq"}),
          testedBaseX().execute({"XQUERY " + compile(letterFiles())}),
          testedBaseX().execute({"XQUERY " + compile(oneServer())})};
}

TEST(Standalone, SelectsAndAsksOnSaxonAndBaseX) {
  for (size_t index : {0, 3, 6}) {
    const std::string &query = letterQueries()[index];
    for (const std::string &output : standaloneOutputs(query)) {
      AnswerLines lines = linesOf(output);
      lines.erase("");
      EXPECT_EQ(lines, answerOn(query, letterFiles())) << query;
    }
  }
}

TEST(Standalone, ConstructsRdfXmlOnSaxonAndBaseX) {
  const std::string query = "CONSTRUCT { ?who :livesIn ?home ; ?p [ :is ?o ] . ?o :of ?who } "
                            "{ ?who ?p ?o FILTER(!isBLANK(?o)) XML { //person[home = ?home] {uri ?who} } }";
  const std::string second =
      "SELECT ?s ?p ?o { { ?s ?p ?o } UNION { ?s ?p [ :is ?o ] } FILTER(!isBLANK(?s) && !isBLANK(?o)) }";
  const TemporaryFolder folder;
  auto triplesOf = [&](const char *file, const std::string &text) {
    return answerOn(second, {"--rdf", folder.write(file, text)});
  };
  const AnswerLines expected = triplesOf("expected.ttl", onLetters("run", query, letterFiles()).out);
  EXPECT_GT(expected.size(), 10U);
  for (const std::string &output : standaloneOutputs(query))
    EXPECT_EQ(triplesOf("built.rdf", output), expected) << output;
}

} // namespace
} // namespace xrqc::testing

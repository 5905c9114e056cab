// Documents in other places than one BaseX database: with RDF inside, and on shards.

#include "xquery/Letters.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

Arguments repeated(const std::string &flag, const Arguments &values) {
  Arguments flags;
  for (const std::string &value : values)
    flags = flags + Arguments{flag, value};
  return flags;
}

TEST(LoadedWithoutABase, AnswersAsTheFilesDo) {
  const std::string database = testedBaseX().newDatabase(), graph = oxigraphServer().newGraph();
  loadOrFail(letterFiles() + Arguments{"--into-xml", database, "--into-rdf", oxigraphServer().address(),
                                       "--rdf-write", oxigraphServer().writeAddress(), "--graph", graph});
  const std::string &query = letterQueries()[4];
  EXPECT_EQ(answerOn(query, Arguments{"--xml", database} + oxigraphServer().flags(graph)),
            (AnswerLines{"?h\t?n", "\"Paris\"\t\"Ann\""}));
}

TEST(LoadedWithABase, QueriesResolveAgainstIt) {
  const std::string loaded = testedBaseX().newDatabase(), foreign = testedBaseX().load(letters() / "xml");
  loadOrFail({"--xml", letters() / "xml", "--base", "http://example.org/x/", "--into-xml", loaded});
  const std::string query = "SELECT ?u { XML { doc(<b.xml>)/* {uri ?u} } }";
  EXPECT_EQ(answerOn(query, {"--xml", loaded}), (AnswerLines{"?u", "<http://example.org/x/b.xml#/letter>"}));
  EXPECT_EQ(answerOn(query, {"--xml", foreign}),
            (AnswerLines{"?u", "<" + foreign.substr(0, foreign.find("admin:")) + withoutLogin(foreign) +
                                   "/b.xml#/letter>"}));
}

TEST(EmbeddedRdfInAServer, InheritsFromAncestorsAndMergesWithFiles) {
  const TemporaryFolder folder;
  folder.write("xml/m.xml", R"(<m xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e:">
    <r:RDF><e:Cell r:ID="c"><e:part r:parseType="Resource"><e:name>core</e:name></e:part></e:Cell></r:RDF>
    <a xml:lang="de" xml:base="http://other.org/x/"><b xml:base="y/">
      <r:RDF><e:Cell r:about="k" e:name="Zelle"/></r:RDF>
      <r:RDF xml:lang="" xml:base="z/"><e:Cell r:about="k"><e:name>bare</e:name></e:Cell></r:RDF>
    </b></a></m>)");
  const Arguments others = {
      "--embedded-rdf", "--base", "http://example.org/", "--rdf",
      folder.write("schema.ttl",
                   "<urn:e:Cell> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:e:Unit> .")};
  for (const std::string &xml : {folder / "xml", testedBaseX().load(folder / "xml")})
    EXPECT_EQ(
        answerOn("SELECT ?s ?n { ?s a <urn:e:Unit> ; <urn:e:part>?/<urn:e:name> ?n }",
                 others + Arguments{"--xml", xml}),
        (AnswerLines{"?s\t?n", "<http://example.org/m.xml#c>\t\"core\"",
                     "<http://other.org/x/y/k>\t\"Zelle\"@de", "<http://other.org/x/y/z/k>\t\"bare\""}));

  folder.write("bad/m.xml",
               "<m><RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>text<li/></RDF></m>");
  expectFailure(
      onLetters("run", "ASK { ?s ?p ?o }", {"--embedded-rdf", "--xml", testedBaseX().load(folder / "bad")}),
      3, {"m.xml: in the RDF at #/m/RDF"});
}

TEST(Shards, ThreeServersAreOneCollection) {
  BaseXServer second(testedBaseX().name());
  std::optional<BaseXServer> third(std::in_place);
  const Arguments shards = {testedBaseX().newDatabase(), second.newDatabase(), third->newDatabase()};
  const Arguments sources = repeated("--xml", shards) + Arguments{"--rdf", letters() / "notes.ttl"};
  for (int time = 0; time < 2; ++time)
    loadOrFail(Arguments{"--xml", letters() / "xml"} + repeated("--into-xml", shards));
  expectAnswersOfFiles(sources, {"auto", "independent", "rdf-xml-xpath", "rdf-xml-data"});
  EXPECT_EQ(answerOn(allParagraphs + " LIMIT 1", sources).size(), 2U);

  for (const char *strategy : {"independent", "xml-rdf", "rdf-xml-uri"})
    EXPECT_EQ(answerOn(filteredPlaces, sources + Arguments{"--strategy", strategy}), filteredAnswer)
        << strategy;
  expectFailure(onLetters("run", "ASK { XML { doc(?d)/* } XQueryFILTER(count(collection()) = 4) }", sources),
                2, {"on shards"});
  expectFailure(onLetters("run",
                          "ASK { XML { doc(?a)//to {val ?t} } XML { doc(?b)//home {val ?t} } "
                          "XQueryFILTER(doc(?a)//to = doc(?b)//home) }",
                          sources),
                2, {"different shards"});

  // One key, so one shard is asked.
  const ProcessResult plan = onLetters("explain", letterQueries()[3],
                                       sources + Arguments{"--analyze", "--strategy", "rdf-xml-xpath"});
  EXPECT_THAT(plan.out, ::testing::ContainsRegex("fetch xml[^\n]* 1 request,"));

  for (const std::string &shard : shards) {
    const ProcessResult alone = onLetters("run", "ASK { XML { /* } }", {"--xml", shard});
    EXPECT_EQ(alone.out, "true\n");
    expectFailure(alone, 0, {"one of 3 shards"});
  }
  expectFailure(onLetters("run", allParagraphs, repeated("--xml", {shards[0], shards[1]})), 0,
                {"2 are given"});

  const std::string whole = second.newDatabase();
  loadOrFail({"--xml", letters() / "xml", "--into-xml", whole});
  expectFailure(onLetters("run", allParagraphs, repeated("--xml", {shards[0], whole})), 3,
                {"on two shards", withoutLogin(shards[0]), withoutLogin(whole)});

  third.reset();
  expectFailure(onLetters("run", allParagraphs, sources), 4, {withoutLogin(shards[2])});
}

} // namespace
} // namespace xrqc::testing

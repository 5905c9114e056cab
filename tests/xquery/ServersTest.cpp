// Documents in other places than one BaseX database: with RDF inside, on shards, and behind HTTP.

#include "xquery/Letters.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

void expectAnswersOfFiles(const Arguments &sources, const Arguments &strategies) {
  for (const std::string &query : letterQueries()) {
    const AnswerLines expected = answerOn(query, letterFiles());
    EXPECT_TRUE(expected.size() > 1 || expected.contains("true")) << query;
    for (const std::string &strategy : strategies)
      EXPECT_EQ(answerOn(query, sources + Arguments{"--strategy", strategy}), expected) << query << strategy;
  }
}

void expectFailure(const ProcessResult &result, int status, const Arguments &words) {
  EXPECT_EQ(result.status, status) << result;
  for (const std::string &word : words)
    EXPECT_THAT(result.err, ::testing::HasSubstr(word));
}

Arguments repeated(const std::string &flag, const Arguments &values) {
  Arguments flags;
  for (const std::string &value : values)
    flags = flags + Arguments{flag, value};
  return flags;
}

std::string withoutLogin(const std::string &address) {
  return address.substr(address.find('@') + 1);
}

const std::string allParagraphs = "SELECT * { XML { //p {uri ?p} } }";
const std::string filteredPlaces =
    "SELECT ?t { XML { doc(?d)//to {val ?t} } XQueryFILTER(count(doc(?d)//p) = 2) }";
const AnswerLines filteredAnswer = {"?t", "\"Paris\""};

TEST(LoadedWithoutABase, AnswersAsTheFilesDo) {
  const std::string database = basexServer().newDatabase(), graph = oxigraphServer().newGraph();
  loadOrFail(letterFiles() + Arguments{"--into-xml", database, "--into-rdf", oxigraphServer().address(),
                                       "--rdf-write", oxigraphServer().writeAddress(), "--graph", graph});
  const std::string &query = letterQueries()[4];
  EXPECT_EQ(answerOn(query, Arguments{"--xml", database} + oxigraphServer().flags(graph)),
            (AnswerLines{"?h\t?n", "\"Paris\"\t\"Ann\""}));
}

TEST(LoadedWithABase, QueriesResolveAgainstIt) {
  const std::string loaded = basexServer().newDatabase(), foreign = basexServer().load(letters() / "xml");
  loadOrFail({"--xml", letters() / "xml", "--base", "http://example.org/x/", "--into-xml", loaded});
  const std::string query = "SELECT ?u { XML { doc(<b.xml>)/* {uri ?u} } }";
  EXPECT_EQ(answerOn(query, {"--xml", loaded}), (AnswerLines{"?u", "<http://example.org/x/b.xml#/letter>"}));
  EXPECT_EQ(answerOn(query, {"--xml", foreign}),
            (AnswerLines{"?u", "<basex://" + withoutLogin(foreign) + "/b.xml#/letter>"}));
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
  for (const std::string &xml : {folder / "xml", basexServer().load(folder / "xml")})
    EXPECT_EQ(
        answerOn("SELECT ?s ?n { ?s a <urn:e:Unit> ; <urn:e:part>?/<urn:e:name> ?n }",
                 others + Arguments{"--xml", xml}),
        (AnswerLines{"?s\t?n", "<http://example.org/m.xml#c>\t\"core\"",
                     "<http://other.org/x/y/k>\t\"Zelle\"@de", "<http://other.org/x/y/z/k>\t\"bare\""}));

  folder.write("bad/m.xml",
               "<m><RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>text<li/></RDF></m>");
  expectFailure(
      onLetters("run", "ASK { ?s ?p ?o }", {"--embedded-rdf", "--xml", basexServer().load(folder / "bad")}),
      3, {"m.xml: in the RDF at #/m/RDF"});
}

TEST(Shards, ThreeServersAreOneCollection) {
  BaseXServer second;
  std::optional<BaseXServer> third(std::in_place);
  const Arguments shards = {basexServer().newDatabase(), second.newDatabase(), third->newDatabase()};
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

class StandIn {
public:
  explicit StandIn(const std::string &engine)
      : scheme_(engine == "exist" ? "exist+http://" : "basex+http://"),
        process_({"python3", "-B", sourcePath("tests/xquery/rest_stand_in.py"), engine,
                  std::to_string(basexServer().port())},
                 {.keepInputOpen = true}),
        port_(process_.readLine()) {}

  std::string address(const std::string &path, const std::string &login = "admin:admin@") const {
    return scheme_ + login + "127.0.0.1:" + port_ + path;
  }

private:
  std::string scheme_;
  Process process_;
  std::string port_;
};

TEST(OverHttp, BaseXIsLoadedAndQueriedByEitherVersionsNames) {
  for (const std::string engine : {"basex9", "basex10"}) {
    const StandIn server(engine);
    const std::string address = server.address("/rest/" + engine);
    loadOrFail(letterFiles() + Arguments{"--into-xml", address, "--into-rdf", address});
    expectAnswersOfFiles({"--xml", address, "--rdf", address}, {"auto", "rdf-xml-data"});
    EXPECT_EQ(answerOn(filteredPlaces, {"--xml", address}), filteredAnswer);
    expectFailure(onLetters("run", allParagraphs, {"--xml", server.address("/rest/" + engine, "admin:no@")}),
                  4, {"401"});
  }
}

/// The engine behind the stand-in takes /db/many for the folder "many" of the database "db".
void createManyItems() {
  basexServer().execute({"XQUERY db:create('db', <l>{ (1 to 30000) ! <p>{ . }</p> }</l>, 'many/l.xml')"});
}

TEST(OverHttp, ExistGivesMoreThanTenRows) {
  createManyItems();
  const StandIn server("exist");
  const Arguments flags = {"--xml", server.address("/exist/rest/db/many"), "--base", "http://example.org/"};
  const AnswerLines rows = answerOn(allParagraphs, flags);
  EXPECT_EQ(rows.size(), 30001U);
  EXPECT_TRUE(rows.contains("<http://example.org/l.xml#/l/p(30000)>"));
  EXPECT_EQ(answerOn("SELECT ?c { VALUES ?p { <l.xml#/l/p(12)> } XML { ?p {cont ?c} } }",
                     flags + Arguments{"--strategy", "rdf-xml-xpath", "--format", "csv"}),
            (AnswerLines{"c\r", "<p>12</p>\r"}));
  expectFailure(onLetters("run", allParagraphs, {"--xml", server.address("/exist/rest/db/many", "")}), 4,
                {"a guest may read"});
}

TEST(OverHttp, ASpoiledReplyIsAFailureOfItsStore) {
  createManyItems();
  const std::pair<std::string, std::string> faults[] = {{"cut", "before its reply was whole"},
                                                        {"short", "breaks off"},
                                                        {"late-error", "Out of main memory"},
                                                        {"page", "Please log in"},
                                                        {"error", "The disk is full"}};
  for (const auto &[engine, path] : {std::pair("basex9", "/rest/db"), {"exist", "/rest/db/many"}}) {
    const StandIn server(engine);
    for (const auto &[fault, words] : faults) {
      const std::string address = server.address("/" + fault + path);
      expectFailure(onLetters("run", allParagraphs, {"--xml", address}), 4, {withoutLogin(address), words});
    }
    // The lines of the error must not pass for the rows that are wanted.
    expectFailure(onLetters("run", allParagraphs + " LIMIT 2",
                            {"--xml", server.address(std::string("/late-error") + path)}),
                  4, {});
  }
}

} // namespace
} // namespace xrqc::testing

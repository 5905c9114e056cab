#include "support/Servers.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;

class Check : public ::testing::Test {
protected:
  Check() {
    folder.write("xml/m/a.xml", "<model xmlns='urn:m'><species id='s1' metaid='s1' name='ATP'>5</species>"
                                "<species xml:id='s2' xml:lang='en'>7</species><ref species='s1'/></model>");
  }

  ProcessResult xrqc(const Arguments &arguments) const {
    return runXrqc(arguments, {.folder = folder.path()});
  }

  Arguments filesWith(const std::string &turtle) const {
    folder.write("notes.ttl", "@prefix : <urn:v:> . @prefix oa: <http://www.w3.org/ns/oa#> .\n" + turtle);
    return {"--xml", "xml", "--rdf", "notes.ttl"};
  }

  /// What `run` says of a query that finds nothing.
  std::string notesOn(const std::string &where, const Arguments &sources) const {
    const ProcessResult result =
        xrqc(Arguments{"run", "-e", "PREFIX : <urn:v:> SELECT ?n { " + where + " }"} + sources);
    EXPECT_EQ(result.status, 0) << result;
    EXPECT_EQ(result.out, "?n\n");
    return result.err;
  }

  const Arguments base = {"--base", "http://e/"};
  const std::string join = "?n :by ?who . XML { //species {uri ?n} }";
  TemporaryFolder folder;
};

TEST_F(Check, ReportsTheErrorsOfAQuery) {
  EXPECT_EQ(xrqc({"check", "-e", "ASK {}"}).out, "the query has no error\n");
  const ProcessResult result = xrqc({"check", "-e", "ASK { ?s no:p ?o }"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("<query>:1:10: error:"));
}

TEST_F(Check, ReportsABrokenPipedSourceBesideAQuery) {
  const ProcessResult result =
      runXrqc({"check", "-e", "ASK { ?s ?p ?o }", "--rdf", "/dev/stdin"}, {.input = "broken"});
  EXPECT_EQ(result.status, 3) << result;
  EXPECT_THAT(result.err, HasSubstr("/dev/stdin"));
}

TEST_F(Check, CountsAndGroupsByCauseOnFilesAndInAStore) {
  folder.write("xml/b.xml", "<r><a xml:id='x'/><a xml:id='x'/><a xml:id='x'/></r>");
  const Arguments files =
      filesWith("<m/a.xml#s2> :see <m/a.xml#s1>, <m/a.xml#element(/1)>, <m/a.xml#/model(1)/ref>, "
                "<m/a.xml#/model/gone>, <https://e/b.xml#x>, <http://other/thing#it> .") +
      base;
  auto report = [](const std::string &pass) {
    return "the data holds 2 documents, 21 nodes, 6 stated triples, 0 entailed triples\n"
           "the triples name 1 node, and have 5 pointers to no node\n\n"
           "2 pointers: the pointer is not spelled as the node's URI\n"
           "    <http://e/m/a.xml#element(/1)>\n    <http://e/m/a.xml#/model(1)/ref>\n  fix: 'xrqc link' "
           "converts it\n\n"
           "1 pointer: the document has no such node\n    <http://e/m/a.xml#/model/gone>\n"
           "  fix: mend the pointer, or use the version that it was made for\n\n"
           "1 pointer: the fragment is a value of the attribute metaid, which is not taken for an ID\n"
           "    <http://e/m/a.xml#s1>\n  fix: " +
           pass +
           " --id-attr metaid\n\n"
           "1 pointer: the pointer has https where the document has http\n    <https://e/b.xml#x>\n  fix: " +
           pass +
           " --base https://e/\n\n"
           "1 duplicate ID: elements that share an ID share its URI\n    <http://e/b.xml#x>, 3 elements\n"
           "  fix: give each an ID of its own\n";
  };
  EXPECT_EQ(xrqc(Arguments{"check"} + files).out, report("pass"));
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + files).status, 0);
  EXPECT_EQ(xrqc({"check", "--store", "s.xr"}).out, report("load the store again with"));
}

TEST_F(Check, NamesFixesThatWork) {
  const std::tuple<std::string, std::string, std::string> cases[] = {
      {"<http://e/data/m/a.xml#s2>", "--base", "http://e/data/"},
      {"<m/a.xml#s2>", "--base", "http://example.org/"},
      {"<xml/m/a.xml#s1>", "--id-attr", "metaid"}};
  for (const auto &[pointer, option, value] : cases) {
    const Arguments files = filesWith(pointer + " :by :ann .");
    const std::string fix = std::string("pass ").append(option).append(" ").append(value);
    EXPECT_THAT(xrqc(Arguments{"check"} + files).out, HasSubstr(fix));
    EXPECT_THAT(notesOn(join, files), HasSubstr(fix));
    EXPECT_THAT(xrqc(Arguments{"check", option, value} + files).out,
                HasSubstr("name 1 node, and have 0 pointers"));
  }
}

TEST_F(Check, ANamespaceUriIsNotTakenForAnElementsName) {
  folder.write("xml/odd.xml", "<r xmlns:z='@k'><e k='1'/><z:f/></r>");
  const Arguments files = filesWith("<odd.xml#/r/e/@k> :by :ann .") + base;
  EXPECT_EQ(xrqc(Arguments{"run", "-e", "SELECT ?o { XML { //@k {uri ?k} } ?k ?p ?o }"} + files).out,
            "?o\n<urn:v:ann>\n");
}

TEST_F(Check, KnowsWebAnnotations) {
  const Arguments files =
      filesWith(
          ":n :on [ oa:hasSource <m/a.xml> ; oa:hasSelector [ a oa:TextQuoteSelector ; oa:exact '5' ] ] ."
          ":m oa:hasTarget <http://e/id/a> .") +
      base;
  const std::string report = xrqc(Arguments{"check"} + files).out;
  EXPECT_THAT(report, HasSubstr("    a resource of <urn:v:n>\n  fix: 'xrqc link' adds the node's URI"));
  EXPECT_THAT(report, HasSubstr("1 pointer: the pointer names the document without its extension .xml"));
  EXPECT_THAT(notesOn("?a :on ?n . XML { //* {uri ?n} }", files),
              HasSubstr("'xrqc link' adds the node's URI"));
}

TEST_F(Check, AnEmptyAnswerExplainsItself) {
  const Arguments files =
      filesWith("<m/a.xml#element(/1/1)> :by :ann . :ann a :Curator ; :label 'Ann'@en . :bo :knows :ann ."
                ":Curator <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Person .") +
      base;
  const std::pair<std::string, std::string> cases[] = {
      {"XML { //speceis {uri ?n} }", "nothing matches XML { //speceis {uri ?n} }\nnote: no element is named "
                                     "'speceis'; did you mean 'species'?"},
      {"XML { //species[@metaId] {uri ?n} }", "no attribute is named 'metaId'; did you mean 'metaid'?"},
      {"XML { //species/name {val ?n} }", "an attribute is: write @name"},
      {"XML { //@lang {val ?n} }", "is written @xml:lang"},
      {"XML { //rdf:species {val ?n} }", "the element 'species' is in the namespace <urn:m>"},
      {"XML { /model/species/ref {val ?n} }", "it matches as far as XML { /model/species }"},
      {"XML { <m/a.xml#s1> {val ?n} }", "pass --id-attr metaid"},
      {"XML { /species {val ?n} }", "at any depth, XML { //species {val ?n} } matches"},
      {"XML { <m/a.xml#/model/species(2)> {val ?n} }", "write <http://e/m/a.xml#s2>"},
      {"XML { doc(<xml/m/a.xml>)//ref {uri ?n} }", "that document is <http://e/m/a.xml>"},
      {"XML { //* {uri 'm/a.xml#s2', val ?n} }", "is a string, which is not resolved"},
      {"?n a :persons", "did you mean :Person?"},
      {"?n :knows ?o . ?o :lable ?l", "no triple has the predicate :lable; did you mean :label?"},
      {"?n <http://v/label> ?l", "did you mean :label?"},
      {"?n a :curator", "did you mean :Curator?"},
      {"?n :label 'Ann'", "the data has \"Ann\"@en"},
      {"?n :knows ?o ; :label ?l",
       "on ?n is empty\nnote: ?n is for example :bo in the first, and :ann in the second"},
      {join, "<http://e/m/a.xml#element(/1/1)> is no node's URI: the pointer is not spelled as the node's "
             "URI; 'xrqc link'"},
      {"XML { //species {val ?n} } FILTER(?n > 7)", "no solution passes FILTER"},
      {"?n :label ?l MINUS { ?n a :Curator }", "removes every solution"},
      {"{ ?n :x ?l } UNION { ?n :y ?l } OPTIONAL { ?n :z ?l }", "no triple has the predicate :y"},
      {"{ SELECT ?n { ?n :label ?l } OFFSET 1 }", "OFFSET 1 skips every solution"}};
  for (const auto &[where, note] : cases)
    EXPECT_THAT(notesOn(where, files), HasSubstr(note)) << where;
}

TEST_F(Check, AnEmptyGraphExplainsItself) {
  const Arguments files = filesWith(":ann :label 'Ann' .");
  auto notes = [&](const std::string &query, const Arguments &more = {}) {
    return xrqc(Arguments{"run", "-e", "PREFIX : <urn:v:> " + query} + files + more).err;
  };
  EXPECT_THAT(notes("CONSTRUCT { ?s :p ?o } { ?s :lable ?o }"), HasSubstr("did you mean :label?"));
  EXPECT_THAT(notes("CONSTRUCT { ?o :p ?s } { ?s :label ?o }"), HasSubstr("the query has solutions, but"));
  EXPECT_THAT(notes("CONSTRUCT { XML { <a>{?o}</a> } } { ?s :lable ?o }", {"-o", "out"}),
              HasSubstr("did you mean"));
  EXPECT_EQ(notes("CONSTRUCT { XML { <a>{?o}</a> } } { ?s :label ?o }", {"-o", "out"}), "");
}

TEST_F(Check, AnyAnswerTellsOfNamesThatTheDataLacks) {
  const Arguments files = filesWith(":ann a :Curator ; :label 'Ann' .");
  const std::pair<std::string, std::string> cases[] = {
      {"SELECT * { ?s a :Curator ; :label ?o XML { //species/@name } }", ""},
      {"ASK { ?s :label 'Bo' }", ""},
      {"ASK { ?s :lable ?o }", "note: no triple has the predicate :lable; did you mean :label?\n"},
      {"SELECT (COUNT(*) AS ?n) { XML { //speceis } }",
       "note: no element is named 'speceis'; did you mean 'species'?\n"},
      {"SELECT ?s { ?s :label ?o FILTER NOT EXISTS { ?s a :curator } }",
       "note: nothing is of the class :curator; did you mean :Curator?\n"},
      {"SELECT ?s { ?s :label ?o OPTIONAL { ?s :born ?a } OPTIONAL { ?s :born ?b } }",
       "note: no triple has the predicate :born\n"}};
  for (const auto &[query, notes] : cases)
    for (const char *command : {"run", "check"})
      EXPECT_EQ(xrqc(Arguments{command, "-e", "PREFIX : <urn:v:> " + query} + files).err, notes) << query;
}

TEST_F(Check, TellsOfADocumentInAnotherFolder) {
  EXPECT_THAT(xrqc(Arguments{"check"} + filesWith("<a.xml#s2> :by :ann .") + base).out,
              HasSubstr("1 pointer: a document of that name lies in another folder"));
}

TEST_F(Check, WarnsOnceOfValuesThatAnExpressionCannotRead) {
  folder.write("dates.xml", "<r><d>1802</d><d>1799-03-01</d></r>");
  const std::pair<std::string, std::string> cases[] = {
      {"?d { % FILTER (?d < '1900-01-01'^^xsd:date) }",
       R"("1802" cannot be compared with "1900-01-01"^^xsd:date)"},
      {"?d { % FILTER (?d IN (true, '1799-03-01'^^xsd:date)) }", "\"1802\" cannot be compared with "},
      {"(DAY(?d) AS ?y) { % }", "\"1802\" is no xsd:date"},
      {"(1 + ?d AS ?y) { % }", "\"1799-03-01\" is no number"},
      {"(SUM(?d) AS ?y) { % }", "\"1799-03-01\" is no number"},
      {"(SUM(?d) AS ?y) { % FILTER (isNUMERIC(?d + 0)) }", ""},
      {"(COALESCE(DAY(?d), ?d + 0) AS ?y) { % }", ""},
      {"(?d / 0 AS ?y) { % FILTER (?d = '1802') }", ""}};
  for (auto [query, warning] : cases) {
    query.replace(query.find('%'), 1, "XML { //d {val ?d} }");
    const ProcessResult result = xrqc({"run", "-e", "SELECT " + query, "--xml", "dates.xml"});
    EXPECT_EQ(result.status, 0) << result;
    EXPECT_THAT(result.err, HasSubstr(warning)) << query;
    EXPECT_EQ(std::ranges::count(result.err, '\n'), warning.empty() ? 0 : 1) << query << result;
  }
}

TEST_F(Check, WorksOnLiveStores) {
  const Arguments files = filesWith("<m/a.xml#s2> :see <https://e/m/a.xml#s2> . <m/a.xml#gone> :by :ann .");
  const Arguments liveXml = {"--xml", basexServer().load(folder / "xml")},
                  liveRdf =
                      oxigraphServer().flags(oxigraphServer().loadFile(folder / "notes.ttl", "http://e/"));
  for (const Arguments &sides : {liveXml + liveRdf, Arguments{"--xml", "xml"} + liveRdf}) {
    const Arguments sources = sides + base;
    const ProcessResult result = xrqc(Arguments{"check"} + sources);
    EXPECT_THAT(result.out,
                HasSubstr("2 stated triples\nthe triples name 1 node, and have 2 pointers to no node"))
        << result;
    EXPECT_THAT(result.out, HasSubstr("fix: pass --base https://e/"));
    EXPECT_THAT(result.out, HasSubstr("<http://e/m/a.xml#gone>"));
    EXPECT_THAT(notesOn("?n :nope ?o", sources), HasSubstr("note: nothing matches { ?n :nope ?o }"));
    EXPECT_THAT(notesOn(join, sources), HasSubstr("'xrqc check' with these sources"));
  }
}

} // namespace
} // namespace xrqc::testing

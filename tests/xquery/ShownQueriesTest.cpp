// What `compile` and `explain` print of the generated XQuery, and that the printed text runs where it is
// pasted.

#include "support/Servers.h"
#include "xquery/Fetching.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string printedBy(const Arguments &arguments) {
  const ProcessResult result = runXrqc(arguments + Arguments{"--base", corpusBase});
  EXPECT_EQ(result.status, 0) << result;
  return result.out;
}

const TemporaryFolder &pantry() {
  static const TemporaryFolder folder;
  static const std::string written = folder.write(
      "xml/top/a.xml", "<r><g><m><v/></m><m>a<![CDATA[<]]>b<?x y?></m></g><g k='1'><m>c</m></g></r>");
  return folder;
}

std::string pantryXml() {
  return pantry().path() + "/xml";
}

TEST(ShownQuery, IsTheQueryProperUnderItsPattern) {
  const Arguments compile = {"compile", "-e", "SELECT ?u { XML { //p {uri ?u} } }", "--xml-dialect", "basex"};
  const std::string shown = printedBy(compile);
  EXPECT_LE(std::ranges::count(shown, '\n'), 40);
  EXPECT_THAT(shown, HasSubstr("--- #1: XQuery\n(: XML { //p {uri ?u} } :)\n"));
  EXPECT_THAT(shown, ::testing::ContainsRegex("\n\\(: Helpers: [^\n]*local:element-uri[^\n]* :\\)\n"));
  EXPECT_THAT(shown, Not(HasSubstr("declare function")));
  EXPECT_THAT(printedBy(compile + Arguments{"--emit", "xquery"}),
              HasSubstr("declare function local:element-uri"));
}

TEST(ShownQuery, KeepsUsersTextThatLooksLikeItsOwnMarks) {
  const std::string shown = printedBy({"compile", "-e",
                                       "SELECT ?w { ?s ?p ?w XQueryFILTER(string-length('\n(: Helpers: none "
                                       ":)\nkept\n(: End of the helpers. :)\n') > 1 "
                                       "and ?w = 'x') }"});
  EXPECT_THAT(shown, HasSubstr("\nkept\n"));
  EXPECT_THAT(shown, Not(HasSubstr("declare function local:")));
}

TEST(ShownQuery, IsAfterARunWhatTheServerGot) {
  const TemporaryFolder folder;
  const std::string notes =
      folder.write("notes.ttl", "<top/a.xml#/r/g(2)/m> <p> 1 . <top/a.xml#/r/g/m> <p> 2 .");
  const Arguments explain = {"explain",    "--analyze",
                             "--format",   "json",
                             "--strategy", "rdf-xml-xpath",
                             "--rdf",      notes,
                             "--xml",      basexServer().load(pantryXml()),
                             "-e"};
  const auto sent =
      nlohmann::json::parse(printedBy(explain + Arguments{"SELECT ?u { ?u <p> ?n XML { //m {uri ?u} } }"}));
  EXPECT_THAT(sent["plan"].dump(), HasSubstr("given ?u by path"));
  EXPECT_THAT(sent["plan"].dump(), HasSubstr(R"("keysSent":2)"));
  const std::string text = sent["queries"][1]["text"];
  EXPECT_THAT(text, HasSubstr("\"r/g(2)/m\""));
  EXPECT_THAT(text, Not(HasSubstr("sample")));
  EXPECT_THAT(sent["plan"].dump(), HasSubstr(R"("bytesSent":)" + std::to_string(text.size())));

  const auto unsent = nlohmann::json::parse(printedBy(
      explain + Arguments{"SELECT ?u { ?u <p> ?n FILTER(STRLEN(STR(?n)) > 5) XML { //m {uri ?u} } }"}));
  EXPECT_THAT(unsent["plan"].dump(), Not(HasSubstr("given")));
  EXPECT_EQ(unsent["queries"][1]["sent"], false);
}

/// Runs a query by the processor's own means, with the pantry as its default collection.
std::string outputOfPasted(const std::string &query, const std::string &processor,
                           const std::string &address) {
  if (processor.starts_with("basex"))
    return basexServer(processor).execute(
        {"OPEN " + address.substr(address.rfind('/') + 1), "XQUERY " + query});
  const std::string file = pantry().write("xml/query.xq", query);
  const ProcessResult result =
      processor == "exist"
          ? runProcess({"curl", "--silent", "--header", "Content-Type: application/xml", "--data-binary",
                        "@-", address.substr(address.find("http"))},
                       {.input = "<query xmlns='http://exist.sourceforge.net/NS/exist' max='0' "
                                 "wrap='no'><text><![CDATA[" +
                                 query + "]]></text></query>"})
          : runProcess({"java", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/Saxon-HE.jar",
                        "net.sf.saxon.Query",
                        "--defaultCollection:file://" + pantryXml() + "?select=*.xml;recurse=yes",
                        "-q:" + file});
  EXPECT_EQ(result.status, 0) << result;
  return result.out;
}

TEST(PastedQuery, IsRightOnEveryProcessor) {
  const std::string root = corpusBase + "top/a.xml#/r";
  const std::pair<std::string, std::string> cases[] = {
      {"//g[m/v]/m {uri ?x}", root + "/g/m\n" + root + "/g/m(2)\n"},
      {"//*[.//m[1] = 'c'][.//@k] {name ?x}", "r\ng\n"},
      {"//m[. = 'a<b' or . = ':)']/text() {val ?x}", "a<b\n"},
  };
  Arguments processors = {"saxon", "basex"};
  if (runsAllServers())
    processors = processors + Arguments{"basex10", "basex12", "exist"};
  for (const std::string &processor : processors) {
    const std::string address = processor == "saxon" ? "" : xmlServer(processor).load(pantryXml());
    for (const auto &[pattern, rows] : cases) {
      const std::string query =
          printedBy({"compile", "--emit", "xquery", "-e", "SELECT ?x { XML { " + pattern + " } }"});
      EXPECT_EQ(outputOfPasted(query, processor, address), rows) << processor << ": " << pattern;
    }
  }
}

} // namespace
} // namespace xrqc::testing

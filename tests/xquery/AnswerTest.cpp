#include "backends/xquery/Generate.h"
#include "backends/xquery/Rows.h"
#include "support/Servers.h"
#include "xquery/Fetching.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

namespace xquery = backends::xquery;

const std::string longValue(120, 'w');
const engine::NodeNaming corpusNaming = {corpusBase, {"id", "x:key"}};

const TemporaryFolder &corpus() {
  static const TemporaryFolder folder;
  [[maybe_unused]] static const std::string written[] = {
      folder.write("play.xml", R"(<play xmlns="urn:t" xmlns:x="urn:x" xmlns:unused="urn:u">
<role xml:id="ann" id="no">Ann</role><role id="not an id" x:key="no">Bo</role><role x:key="cy">Cy</role>
<sp who="#ann ./b/../é%20%5B1%5D.xml#/list ?q urn:a{b} //host/.." n="1"><l>one</l><x:l>two</x:l><l id="dup">three</l></sp>
<sp who=" "><l id="dup" x:z="&#9;&quot;" b="&lt;>">a&#13;&amp;><!--c--> b\&#9;<?go on?><i xmlns=""/></l></sp>
</play>)"),
      folder.write("é [1].xml",
                   "<list> <n>1</n><n> 2.5e1 </n><n>NaN</n><n>1d</n><n>-INF</n><n/><text>" + longValue +
                       "</text><g k='a'><m><v>a</v></m><m>b</m></g><g k='b'><m k='a'>a</m></g></list>")};
  return folder;
}

struct AnswerCase {
  std::string name, query;
  Rows rows;
  /// Each run of Saxon takes a second, so it gets the cases that between them use every helper function.
  bool onSaxon = false;
};

const std::string list = "é%20%5B1%5D.xml";

const AnswerCase answerCases[] = {
    {"Ids",
     "SELECT ?u { XML { //role {uri ?u} } }",
     {"play.xml#ann", "play.xml#/play/role(2)", "play.xml#cy"}},
    {"PositionsCountLocalNames",
     "SELECT ?u ?v { XML { //sp[@n]/l {uri ?u, val ?v} } }",
     {"play.xml#/play/sp/l | one", "play.xml#/play/sp/l(2) | two", "play.xml#dup | three"}},
    {"SharedIdAndEscapes",
     "SELECT ?u ?v { XML { //l[@id] {uri ?u, val ?v} } }",
     {"play.xml#dup | three", "play.xml#dup | a\r&> b\\\t"}},
    {"AnyStart",
     R"(SELECT ?u ?n { XML { ?u {name ?n, norm "two"} } })",
     {"play.xml#/play/sp/l(2) | l", "play.xml#/play/sp/l(2)/text() | "},
     true},
    {"Texts",
     "SELECT ?u { XML { //sp[2]//text() {uri ?u} } }",
     {"play.xml#dup/text()", "play.xml#dup/text()(2)"}},
    {"OwnAttributesAreBelow",
     "SELECT ?d ?u { XML { doc(?d)//g[2]//@* {uri ?u} } }",
     {list + " | " + list + "#/list/g(2)/@k", list + " | " + list + "#/list/g(2)/m/@k"},
     true},
    {"OwnAttributesFromIndex", R"(SELECT ?n { XML { //*[.//@k = "b"] {name ?n} } })", {"list", "g"}},
    {"Namespaces", "SELECT ?v { XML { //t:sp/map:* {val ?v} } }", {"two"}},
    {"References",
     "SELECT ?r { XML { //@who {ref ?r} } }",
     {"play.xml#ann", list + "#/list", "play.xml?q", "urn:a%7Bb%7D", "http://host/"},
     true},
    {"UnusedReferenceNeedsAToken",
     "SELECT ?u { XML { //sp[@who {ref ?r}] {uri ?u} } }",
     {"play.xml#/play/sp"}},
    {"ConstantReference", "SELECT ?n { XML { //sp[@who {ref <play.xml#ann>}]/@n {val ?n} } }", {"1"}},
    {"Content",
     "SELECT ?c { XML { //sp[2]/l {cont ?c} } }",
     {R"(<l xmlns="urn:t" xmlns:x="urn:x" b="&lt;>" id="dup" x:z="&#x9;&quot;">a&#xD;&amp;&gt;<!--c--> b\)"
      "\t"
      R"(<?go on?><i xmlns=""></i></l>)"},
     true},
    {"Numbers", "SELECT ?v { XML { //n[. != 1] {norm ?v} } }", {"2.5e1", "-INF"}, true},
    {"NumberRange", "SELECT ?v { XML { //n[. >= 1][. <= 25] {norm ?v} } }", {"1", "2.5e1"}},
    {"LongAndEmptyValues",
     "SELECT ?u { XML { //*[. = \"\" or . = \"" + longValue + "\"][not(*)] {name ?u} } }",
     {"n", "text", "i"}},
    {"StringRangeOfLongValue", R"(SELECT ?v { XML { //text[. >= "w"][. <= "x"] {val ?v} } })", {longValue}},
    {"ForbiddenCharacter", R"(SELECT ?v { XML { //role[. != "\u0001"][. > "Bo\u0001"] {val ?v} } })", {"Cy"}},
    {"BranchStaysOffTheMainPath", "SELECT ?v { XML { //g[m/v]/m {val ?v} } }", {"a", "b"}},
    {"ConstantStart", "SELECT ?v { XML { <play.xml#/play/sp>/l[2] {val ?v} } }", {"two"}},
    {"ConstantInBranch",
     "SELECT ?v { XML { //sp[l {uri <play.xml#dup>}]/@who {norm ?v}[not(contains(., \"#\"))] } }",
     {""}},
    {"ConstantUnderNot",
     "SELECT ?v { XML { //role[not(. {uri <play.xml#ann>} or . {uri <play.xml#/play/role(2)>})] {val ?v} } }",
     {"Cy"},
     true},
    {"PathOfElementWithId", "SELECT ?v { XML { <play.xml#/play/role> {val ?v} } }", {}},
    {"KeyedBranchAndAncestors",
     "SELECT ?u ?k ?g { XML { /list[n]/g[m[1] {uri ?u}][@k = ?k] {uri ?g} } }",
     {list + "#/list/g/m | a | " + list + "#/list/g", list + "#/list/g(2)/m | b | " + list + "#/list/g(2)"}},
    {"JoinInsidePattern",
     "SELECT ?g ?m { XML { /list[g[@k = ?k] {uri ?g}]//m {val ?k, uri ?m} } }",
     {list + "#/list/g | " + list + "#/list/g/m", list + "#/list/g | " + list + "#/list/g(2)/m",
      list + "#/list/g(2) | " + list + "#/list/g/m(2)"}},
    {"JoinOfPatterns",
     "SELECT ?p ?name { XML { //sp/@who {ref ?p} } XML { //role {uri ?p, val ?name} } }",
     {"play.xml#ann | Ann"},
     true},
    {"TwoSemiJoins",
     "SELECT ?v { XML { //m {val ?v} } XML { //g/@k {val ?v} } XML { //v {val ?v} } }",
     {"a"}},
    {"JoinAfterGrouping",
     R"(SELECT ?u ?n { XML { //*[@k = "a"] {uri ?u} } XML { //sp/@n {val ?n} } XML { //v } })",
     {list + "#/list/g | 1", list + "#/list/g(2)/m | 1"}},
    {"Yes", "ASK { XML { //role } }", {""}},
    {"No", R"(ASK { XML { //role[. = "Di"] } })", {}},
};

std::ostream &operator<<(std::ostream &stream, const AnswerCase &test) {
  return stream << test.query;
}

class Answer : public ::testing::TestWithParam<AnswerCase> {
protected:
  static runtime::XmlStore &store() {
    static const std::unique_ptr<runtime::XmlStore> opened =
        openStore(basexServer().load(corpus().path()), corpusNaming);
    return *opened;
  }
};

TEST_P(Answer, OnBaseX) {
  EXPECT_EQ(XmlQuery(GetParam().query).rows(store()), GetParam().rows);
}

TEST_P(Answer, IsSelectedByEveryAccess) {
  const auto all = XmlQuery(GetParam().query).fields(store());
  for (size_t column = 0; !all.empty() && column < all[0].size(); ++column) {
    std::vector<std::string> keys = {corpusBase + "play.xml#/play/role", corpusBase + "play.xml#/play/sp(9)",
                                     corpusBase + "play.xml#/play/role(3)/text()",
                                     corpusBase + "../x\"&{.xml#a", all.back()[column]};
    Rows expected;
    for (const std::vector<std::string> &row : all)
      if (llvm::is_contained(keys, row[column]))
        expected.insert(showRow(row));
    for (ir::Access access : {ir::Access::ByValue, ir::Access::ByPath, ir::Access::ByData})
      EXPECT_EQ(XmlQuery(GetParam().query).withKeys(column, access, keys).rows(store()), expected)
          << "column " << column << ", access " << static_cast<int>(access);
  }
}

INSTANTIATE_TEST_SUITE_P(Cases, Answer, ::testing::ValuesIn(answerCases),
                         [](const auto &info) { return info.param.name; });

TEST(SingleDocument, HasWholeUris) {
  const TemporaryFolder folder;
  const auto store = openStore(basexServer().load(folder.write("a.xml", "<a k='1'>x<!---->y</a>")));
  EXPECT_EQ(XmlQuery("SELECT ?a ?k ?t { XML { /* {uri ?a}[@k {uri ?k}]/text()[2] {uri ?t} } }").rows(*store),
            Rows{"a.xml#/a | a.xml#/a/@k | a.xml#/a/text()(2)"});
}

TEST(SingleDocument, AFinalLineSeparatorCounts) {
  const TemporaryFolder folder;
  const std::string file =
      folder.write("a.xml", "<a><b id='k&#x2028;' to='x/..&#x2029;'>1&#x85;</b><c id=''/></a>");
  const auto store = openStore(basexServer().load(file), corpusNaming);
  EXPECT_EQ(XmlQuery("SELECT ?u { XML { /a/* {uri ?u} } }").rows(*store), (Rows{"a.xml#/a/b", "a.xml#/a/c"}));
  EXPECT_EQ(XmlQuery("ASK { XML { //b[. != 5] } }").rows(*store), Rows());
  EXPECT_EQ(XmlQuery("SELECT ?r { XML { //@to {ref ?r} } }").rows(*store), Rows{"x/..\u2029"});
}

Rows rowsFromSaxon(const XmlQuery &query) {
  const xquery::Target target = {ir::XmlDialect::Standard, "file://" + corpus().path() + "?select=*.xml",
                                 corpusNaming.base, corpusNaming.idAttributes};
  const TemporaryFolder folder;
  const std::string file = folder.write(
      "query.xq", xquery::generate(query.plan, query.fetch, target, query.keys ? &*query.keys : nullptr));
  const ProcessResult result =
      runProcess({"java", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/Saxon-HE.jar",
                  "net.sf.saxon.Query", "-strip:none", "-q:" + file},
                 {.environment = {{"LC_ALL", "C.UTF-8"}}});
  EXPECT_EQ(result.status, 0) << result;
  Rows rows;
  xquery::RowReader().read(result.out, [&](llvm::ArrayRef<std::string_view> fields) {
    rows.insert(showRow({fields.begin(), fields.end()}));
    return true;
  });
  return rows;
}

TEST(StandardDialect, RunsOnSaxon) {
  for (const AnswerCase &test : answerCases) {
    if (test.onSaxon) {
      EXPECT_EQ(rowsFromSaxon(XmlQuery(test.query)), test.rows) << test.name;
    }
  }
}

TEST(StandardDialect, DereferencesOnSaxon) {
  XmlQuery query("SELECT ?u ?n { XML { /*[sp or n] {name ?n}//*[not(*)] {uri ?u} } }");
  query.withKeys(
      0, ir::Access::ByPath,
      {corpusBase + list + "#/list/n(2)", corpusBase + list + "#/list/g", corpusBase + "play.xml#cy"});
  EXPECT_EQ(rowsFromSaxon(query), (Rows{list + "#/list/n(2) | list", "play.xml#cy | play"}));
}

TEST(RowReader, TakesPiecesOfAnySize) {
  xquery::RowReader reader;
  std::vector<std::vector<std::string>> rows;
  for (char c : std::string_view("a\\tb\t\t\\\\n\\r\n\nend"))
    reader.read({&c, 1}, [&](llvm::ArrayRef<std::string_view> fields) {
      rows.emplace_back(fields.begin(), fields.end());
      return true;
    });
  EXPECT_EQ(rows, (std::vector<std::vector<std::string>>{{"a\tb", "", "\\n\r"}, {""}}));
  EXPECT_FALSE(reader.isBetweenRows());
}

} // namespace
} // namespace xrqc::testing

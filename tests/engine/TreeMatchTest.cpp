#include "engine/Harness.h"

namespace xrqc::testing {
namespace {

const Files playFiles = {
    {"xml/play.xml", R"(<play xmlns:n="urn:n" xml:lang="en"><cast><role xml:id="ann">Ann</role>)"
                     R"(<role xml:id="bo"> Bo  Lee </role></cast><act n="1"><sp who="#ann #bo"><l>one</l>)"
                     R"(<n:l n:k="v">two<!--c-->2<?pi d?></n:l><l>three</l></sp>)"
                     R"(<act n="02"><sp who="#bo"><l>four</l></sp><sp who=" "/></act></act></play>)"},
    {"xml/notes/a b.xml", R"(<notes><note on="../play.xml#ann" n="x">one</note></notes>)"}};

ir::Term nodeIri(const std::string &relative) {
  return ir::Term::iri(storeBase + relative);
}

TEST(TreeMatch, AnswersEachKindOfPattern) {
  struct Case {
    std::string variables, pattern;
    Lines rows;
  };
  const std::vector<Case> cases = {
      {"?d", "doc(?d)", {"<notes/a%20b.xml>", "<play.xml>"}},
      {"?u", "//role {uri ?u}", {"<play.xml#ann>", "<play.xml#bo>"}},
      {"?u", "/play/act/sp/l[2] {uri ?u}", {"<play.xml#/play/act/sp/l(2)>"}},
      {"?u",
       "//l[2]/text() {uri ?u}",
       {"<play.xml#/play/act/sp/l(2)/text()(2)>", "<play.xml#/play/act/sp/l(2)/text()>"}},
      {"?u", "//role[1]/@* {uri ?u}", {"<play.xml#ann/@xml:id>"}},
      {"?v", "//sp/*[3] {val ?v}", {"three"}},
      {"?v", "//@k {val ?v}", {}},
      {"?v", "/play//@xml:lang {val ?v}", {"en"}},
      {"?v", "//role {norm ?v}", {"Ann", "Bo Lee"}},
      {"?v", "/play/* {name ?v}", {"act", "cast"}},
      {"?c", "//l[2] {cont ?c}", {R"(<n:l xmlns:n="urn:n" n:k="v">two<!--c-->2<?pi d?></n:l>)"}},
      {"?c", "//note/@n {cont ?c}", {R"(n="x")"}},
      {"?r", "//note/@on {ref ?r}", {"<play.xml#ann>"}},
      {"?w", "//sp[@who {ref ?unused}]/@who {val ?w}", {"#ann #bo", "#bo"}},
      {"?n ?l", "//act[@n = ?n]//l[1] {val ?l}", {"02 | four", "1 | four", "1 | one"}},
      {"?n", "//*[@n = 2]/@n {val ?n}", {"02"}},
      {"?n", "//*[@n != 2]/@n {val ?n}", {"1"}},
      {"?n", "//*[@n > '1']/@n {val ?n}", {"x"}},
      {"?n", "//act[not(act) or starts-with(sp/l, 'z')]/@n {val ?n}", {"02"}},
      {"?n", "//act[.//l = 'four'][contains(., 'two2')]/@n {val ?n}", {"1"}},
      {"?r ?l",
       "/play[cast/role {uri ?p, norm ?r}]//sp[@who {ref ?p}]/l[1] {val ?l}",
       {"Ann | one", "Bo Lee | four", "Bo Lee | one"}},
      {"?v", "<play.xml#/play/act/act> //l {val ?v}", {"four"}},
      {"?v", "<play.xml#/play/act/sp/l(2)/@n:k> {val ?v}", {"v"}},
      {"?v", "<play.xml#/play/cast/role> {val ?v}", {}},
      {"?v", "<play.xml#/play/act(1)> {val ?v}", {}},
      {"?x",
       "?x {val 'four'}",
       {"<play.xml#/play/act/act/sp/l/text()>", "<play.xml#/play/act/act/sp/l>",
        "<play.xml#/play/act/act/sp>", "<play.xml#/play/act/act>"}},
      {"", "//act//act", {""}},
      {"", "//act//act//act", {}}};
  TestStore store(playFiles);
  for (const Case &test : cases)
    EXPECT_EQ(store.fetch(test.variables, "XML { " + test.pattern + " }"), test.rows) << test.pattern;
}

TEST(TreeMatch, CanonicalContentSortsAndDeclaresWhatItUses) {
  TestStore store(
      Files{{"xml/a.xml",
             "<r xmlns='urn:d' xmlns:b='urn:a' xmlns:a='urn:b' xmlns:u='urn:u'>"
             "<e a:x='1' z='&#9;&quot;&lt;>' b:y='2'><![CDATA[<&>]]>&#13;<f xmlns=''/><a:g/></e></r>"}});
  EXPECT_EQ(store.fetch("?c", "XML { /r/e {cont ?c} }"),
            Lines{R"(<e xmlns="urn:d" xmlns:a="urn:b" xmlns:b="urn:a" z="&#x9;&quot;&lt;>" b:y="2" a:x="1">)"
                  R"(&lt;&amp;&gt;&#xD;<f xmlns=""></f><a:g></a:g></e>)"});
}

TEST(TreeMatch, EveryAccessSelectsTheKeys) {
  TestStore store(playFiles);
  FetchOptions options = {.keys = {{nodeIri("play.xml#/play/act/sp/l(3)")},
                                   {ir::Term::literal(storeBase + "play.xml#/play/act/act/sp/l", "@en")},
                                   {nodeIri("play.xml#ann")},
                                   {nodeIri("elsewhere")}}};
  for (const ir::Access access : {ir::Access::ByValue, ir::Access::ByPath, ir::Access::ByData}) {
    for (const uint32_t batchSize : {0, 1}) {
      options.access = access;
      options.batchSize = batchSize;
      EXPECT_EQ(store.fetch("?l ?n", "XML { //act[@n = ?n]/sp/l {uri ?l} }", options),
                (Lines{"<play.xml#/play/act/act/sp/l> | 02", "<play.xml#/play/act/sp/l(3)> | 1"}));
      EXPECT_EQ(store.traffic.requests, batchSize == 1 ? 4U : 1U);
      EXPECT_EQ(store.traffic.materialized, access == ir::Access::ByData ? 4U : 0U);
    }
  }
  EXPECT_EQ(
      store.fetch("?v ?n", "XML { //* {val ?v, name ?n} }", {.keys = {{ir::Term::literal("one", "@fr")}}}),
      (Lines{"one | l", "one | note", "one | notes"}));
  EXPECT_EQ(store.fetch("?p ?l", "XML { //sp[@who {ref ?p}]/l[1] {val ?l} }",
                        {.keys = {{nodeIri("play.xml#ann")}}}),
            Lines{"<play.xml#ann> | one"});
}

TEST(TreeMatch, KeysOnOtherPathsAreLeftOut) {
  TestStore store(
      Files{{"xml/a.xml", "<r><s><a k='1'><x><b>1</b></x></a></s><a k='2'><s><a k='3'><b>2</b></a></s></a>"
                          "<t><a k='4'><b>3</b></a></t></r>"}});
  FetchOptions options = {.access = ir::Access::ByPath};
  for (const char *path : {"s/a/x/b", "a/s/a/b", "t/a/b"})
    options.keys.push_back({nodeIri(std::string("a.xml#/r/") + path)});
  EXPECT_EQ(store.fetch("?b ?k", "XML { //s/a[@k = ?k]/b {uri ?b} }", options),
            Lines{"<a.xml#/r/a/s/a/b> | 3"});
  EXPECT_EQ(store.fetch("?b ?k", "XML { //s/a[@k = ?k]//b {uri ?b} }", options),
            (Lines{"<a.xml#/r/a/s/a/b> | 3", "<a.xml#/r/s/a/x/b> | 1"}));
}

TEST(TreeMatch, AChildStepPassesOverDescendantsWithItsName) {
  for (const size_t deeper : {0, 3, 7, 8, 20}) {
    for (const size_t siblings : {0, 40}) {
      const std::string inner = "<x>" + repeated("<b>deep</b>", deeper) + "</x>" + repeated("<y/>", siblings);
      TestStore store(Files{{"xml/a.xml", "<r><a k='1'><b>1</b>" + inner + "<b>2</b></a><b>out</b></r>"}});
      EXPECT_EQ(store.fetch("?v", "XML { <a.xml#/r/a> /b {val ?v} }"), (Lines{"1", "2"})) << deeper;
    }
  }
  TestStore store(Files{{"xml/a.xml", "<r j='1' k='2'/>"}});
  EXPECT_EQ(store.fetch("?v", "XML { <a.xml#/r/@j> /@k {val ?v} }"), Lines{});
}

TEST(TreeMatch, ElementsThatShareAnIdShareTheirUris) {
  TestStore store(
      Files{{"xml/a.xml",
             "<r><a id='x' k='1'>p</a><b id='x' k='2' m='3'>q<c/>r</b><d xml:id='n o' id='y'/></r>"}},
      {.naming = {.idAttributes = {"id"}}});
  EXPECT_EQ(
      store.warnings,
      Lines{
          "duplicate IDs: 1 in 1 document, first 'x' in xml/a.xml; elements that share an ID share its URI"});
  EXPECT_EQ(store.fetch("?u", "XML { /r//* {uri ?u} }"),
            (Lines{"<a.xml#/r/b/c>", "<a.xml#/r/d>", "<a.xml#x>"}));
  const std::map<std::string, Lines> values = {{"x", {"p", "qr"}},
                                               {"x/@k", {"1", "2"}},
                                               {"x/@m", {"3"}},
                                               {"x/text()", {"p", "q"}},
                                               {"x/text()(2)", {"r"}}};
  for (const auto &[fragment, expected] : values)
    EXPECT_EQ(store.fetch("?v", "XML { <a.xml#" + fragment + "> {val ?v} }"), expected) << fragment;
}

TEST(TreeMatch, EachUriLeadsBackToItsNode) {
  Files files = playFiles;
  files["xml/wide.xml"] = "<w>" + repeated("<a><a/></a>t<b k='1'/><!---->", 40) + "</w>";
  TestStore store(files);
  const runtime::StoredStrings &strings = store.instance->strings();
  const Lines uris = store.fetch("?x", "XML { ?x }");
  EXPECT_EQ(uris.size(), store.instance->counts().nodes);
  for (const std::string &uri : uris) {
    const std::string text = storeBase + uri.substr(1, uri.size() - 2);
    const std::optional<runtime::StringId> id = strings.find(text);
    std::string scratch;
    ASSERT_TRUE(id) << text;
    EXPECT_EQ(strings.text(*id, scratch), text);
  }
  EXPECT_FALSE(strings.find(storeBase + "wide.xml#/w/a(41)"));
}

/// A nested loop would take 400 million steps here.
TEST(TreeMatch, JoinsManySiblingsWithoutBlowUp) {
  constexpr size_t count = 20'000;
  std::string people;
  std::string sales;
  for (size_t index = 0; index < count; ++index) {
    people += "<p id='" + std::to_string(index) + "' c='same'/>";
    sales += "<s by='" + std::to_string(count - index) + "' c='same'/>";
  }
  TestStore store(Files{{"xml/a.xml", "<r>" + people + sales + "</r>"}});
  EXPECT_EQ(store.fetch("?k", "XML { /r[p/@id = ?k]/s[@by = ?k] }").size(), count - 1);
  EXPECT_EQ(store.fetch("?a ?b", "XML { /r[p/@c = ?a]/s[@c = ?b] }"), Lines{"same | same"});
  EXPECT_EQ(store.fetch("?a ?b ?c", "XML { /r[p/@id = ?a][s/@by = ?b]/*[@c = 'other'] {uri ?c} }"), Lines{});
  EXPECT_EQ(store.fetch("?v", "XML { /r/*[20001]/@by {val ?v} }"), Lines{"20000"});

  store.fetch("?a ?b", "XML { /r[p/@id = ?a]/s[@by = ?b] }", {.batches = 1});
  EXPECT_LT(store.rowsYielded, 100U);
}

TEST(TreeMatch, NestedDescendantStepsYieldEachNodeOnce) {
  TestStore store(Files{{"xml/a.xml", repeated("<a>", 300) + "<b>1</b><b>2</b>" + repeated("</a>", 300)}});
  EXPECT_EQ(store.fetch("?v", "XML { //a[a]//a[a]//a[a]//a//b {val ?v} }"), (Lines{"1", "2"}));
  EXPECT_EQ(store.rowsYielded, 2U);
  EXPECT_EQ(store.fetch("", "XML { //a[not(.//a//a//a//a//b[. = '3'])]/b }"), Lines{""});
  EXPECT_EQ(store.fetch("", "XML { //a//a//a//a//a[b = '3'] }"), Lines{});
}

TEST(TreeMatch, TheCatalogHasEachPathOnce) {
  TestStore store(playFiles);
  const ir::PathSummary summary = store.instance->xml().describe({}, true, runtime::Cancellation()).paths;
  EXPECT_TRUE(summary.isCurrent);
  EXPECT_EQ(summary.entries[0].count, 2U);
  std::vector<std::pair<uint64_t, uint64_t>> lines;
  for (const ir::PathSummary::Entry &entry : summary.entries)
    if (entry.localName == "l")
      lines.emplace_back(entry.count, entry.distinctValues);
  EXPECT_EQ(lines, (std::vector<std::pair<uint64_t, uint64_t>>{{3, 3}, {1, 1}}));
}

} // namespace
} // namespace xrqc::testing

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

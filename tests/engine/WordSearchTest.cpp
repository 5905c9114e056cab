#include "engine/xml/WordSearch.h"

#include "engine/Harness.h"
#include "engine/storage/StoreData.h"

#include <random>
#include <set>

namespace xrqc::testing {
namespace {

using engine::NodeId;

class IndexedDocuments {
public:
  explicit IndexedDocuments(const Files &files, bool indexWords = true) {
    const TestStore saved(files, {.indexWords = indexWords}, folder_ / "a.xr");
    instance_ = engine::Instance::open(folder_ / "a.xr");
  }

  const engine::Forest &forest() const { return instance_->data().forest; }

  std::optional<std::vector<NodeId>> candidates(const std::string &phrase,
                                                uint64_t mostBytes = UINT64_MAX) const {
    return candidatesForPhrase(forest(), ir::Phrase(phrase), mostBytes, runtime::Cancellation());
  }

private:
  TemporaryFolder folder_;
  std::unique_ptr<engine::Instance> instance_;
};

std::string randomMixedContent(std::mt19937 &random, int depth) {
  constexpr std::array pieces = {"Ro",
                                 "ma",
                                 "a",
                                 "7",
                                 " ",
                                 " ",
                                 ", ",
                                 "É",
                                 "\u0301",
                                 "ß",
                                 "Σ",
                                 "—",
                                 "\u212A",
                                 "<!--c-->",
                                 "<e/>",
                                 "abcdefghijklmno",
                                 "Abcdefghijklmnopq"};
  std::string text;
  for (size_t count = 1 + random() % 5; count > 0; --count) {
    if (depth > 0 && random() % 3 == 0)
      text += "<w k='" + std::string(pieces[random() % 13]) + pieces[random() % 13] + "'>" +
              randomMixedContent(random, depth - 1) + "</w>";
    else
      text += pieces[random() % pieces.size()];
  }
  return text;
}

TEST(WordSearch, EveryNodeIsACandidateForEachOfItsWords) {
  std::mt19937 random(1);
  Files files;
  for (const char *name : {"xml/a.xml", "xml/b.xml"}) {
    std::string content;
    while (content.size() < 6000)
      content += "<p>" + randomMixedContent(random, 3) + "</p>";
    files[name] = "<r>" + content + "</r>";
  }
  const IndexedDocuments documents(files);
  const engine::Forest &forest = documents.forest();
  ASSERT_GT(forest.words.blockStarts.size(), 3U);
  std::map<std::string, std::set<NodeId>> nodesByWord;
  for (NodeId node = 0; node < forest.size(); ++node)
    if (forest.pathOf(node).hasUri())
      for (const std::string &word : ir::wordsOf(forest.stringValue(node)))
        nodesByWord[word].insert(node);
  ASSERT_GT(nodesByWord.size(), 200U);
  for (const auto &[word, nodes] : nodesByWord) {
    const std::vector<NodeId> found = documents.candidates(word).value_or(std::vector<NodeId>());
    EXPECT_TRUE(std::ranges::includes(found, nodes)) << word;
    EXPECT_EQ(std::ranges::adjacent_find(found, std::greater_equal()), found.end()) << word;
  }
}

TEST(WordSearch, ARareWordGivesItsTextAndTheAncestors) {
  const std::string filler = repeated("<l>the common words of a line</l> ", 1000);
  const IndexedDocuments documents(
      Files{{"xml/a.xml", "<r><l n='Ostia'>the Ro<hi>MÁ</hi></l> " + filler + "</r>"}});
  EXPECT_EQ(documents.candidates("the roma", 10'000), (std::vector<NodeId>{0, 1, 2, 5, 6}));
  EXPECT_EQ(documents.candidates("ostia", 10'000), std::vector<NodeId>{3});
  EXPECT_EQ(documents.candidates("the athens", 10'000), std::vector<NodeId>{});
  EXPECT_EQ(documents.candidates("common words", 10'000), std::nullopt);
}

TEST(WordSearch, ItDeclinesWhatItCannotAnswer) {
  // Folding swaps these two marks, across the edge of the element.
  const Files files = {{"xml/a.xml", "<r>a\U0001D16D<x>\U0001D165</x> b</r>"}};
  EXPECT_EQ(IndexedDocuments(files).candidates("a\U0001D165\U0001D16D"), std::nullopt);
  EXPECT_NE(IndexedDocuments(files).candidates("b"), std::nullopt);
  EXPECT_EQ(IndexedDocuments(files, false).candidates("b"), std::nullopt);
}

} // namespace
} // namespace xrqc::testing

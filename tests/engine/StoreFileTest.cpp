#include "engine/Harness.h"
#include "engine/storage/StoreData.h"
#include "engine/xml/WordSearch.h"
#include "ir/Error.h"

#include <gmock/gmock.h>
#include <llvm/Support/FileSystem.h>

#include <csignal>
#include <cstring>
#include <random>
#include <sys/resource.h>

namespace xrqc::testing {
namespace {

using engine::BlockGuard;
using engine::Instance;

/// store.xr there was made by `xrqc load --xml xml --rdf notes.ttl --base http://e.org/ --id-attr key`, and
/// is never made again.
const std::string versionOne = XRQC_SOURCE_DIR "/tests/engine/version1/";

TestStore loadVersionOneSources(const std::string &storeFile = "") {
  return TestStore(Files{{"xml/letters.xml", readFile(versionOne + "xml/letters.xml")},
                         {"rdf/notes.ttl", readFile(versionOne + "notes.ttl")}},
                   {.naming = {.idAttributes = {"key"}}}, storeFile);
}

/// store.xr there was made by `xrqc load --xml xml --rdf notes.trig --base http://e.org/ --id-attr key
/// --drop-extension --embedded-rdf --index-words` in a copy of the folder at /tmp/corpus, and is never made
/// again.
const std::string versionTwo = XRQC_SOURCE_DIR "/tests/engine/version2/";

engine::LoadOptions versionTwoSources() {
  return {.xml = {versionTwo + "xml"},
          .rdf = {versionTwo + "notes.trig"},
          .naming = {storeBase, {"key"}, true},
          .embeddedRdf = true,
          .indexWords = true};
}

/// Reads the sections that version 2 has added.
std::vector<Lines> graphsWordsAndSourcesIn(TestStore &store) {
  const Instance &instance = *store.instance;
  Lines facts;
  for (size_t index = 0; index < instance.sourceCount(); ++index) {
    const engine::LoadedSource source = instance.source(index);
    facts.push_back(
        ::testing::PrintToString(std::tuple(source.path.substr(source.path.rfind('/') + 1), source.size,
                                            source.hash, source.document, source.graphs, source.prefixes)));
  }
  for (const ir::Prefix &prefix : instance.rdfPrefixes())
    facts.push_back(prefix.name + " " + prefix.iri);
  // The index may be of other Unicode tables, so only what it leads to is compared.
  const engine::Forest &forest = instance.data().forest;
  const ir::Phrase phrase("roma");
  const auto candidates = candidatesForPhrase(forest, phrase, UINT64_MAX, runtime::Cancellation());
  for (engine::NodeId node = 0; node < forest.size(); ++node)
    if ((!candidates || llvm::is_contained(*candidates, node)) && phrase.occursIn(forest.stringValue(node)))
      facts.push_back(std::to_string(node));
  return {
      facts, store.fetch("?g ?s ?p ?o", "GRAPH ?g { ?s ?p ?o }"),
      store.fetch("?s", "GRAPH :doubts { ?s :mentions ?o }"),
      store.fetch("?s ?p ?o", "?s ?p ?o", {.dataset = {{{storeBase + "doubts"}}}}),
      store.fetch("?s ?p ?o", "?s ?p ?o", {.dataset = {{{storeBase + "doubts", storeBase + "notes.trig"}}}})};
}

/// Reads every section of version 1.
std::vector<Lines> everythingIn(TestStore &store) {
  const ir::Plan plan = lowerForStore("?s", "?s :name ?o ; a :Letter");
  Lines catalog;
  for (const bool entailed : {false, true})
    for (const auto &[iri, statistics] :
         store.instance->rdf(entailed).describe(plan, true, runtime::Cancellation()).predicates)
      catalog.push_back(iri + std::to_string(statistics.triples) +
                        ::testing::PrintToString(statistics.literalTags));
  return {catalog,
          store.instance->naming().idAttributes,
          store.fetch("?x ?c", "XML { ?x {cont ?c} }"),
          store.fetch("?v", "XML { <letters.xml#second> {val ?v} }"),
          store.fetch("?v", "XML { //name {val ?v} }"),
          store.fetch("?v", "XML { <letters.xml#/letters/days/d(33)> {val ?v} }"),
          store.fetch("?s ?p", "?s ?p ?o . ?t ?q ?o . ?u ?p ?v"),
          store.triples(false),
          store.triples(true)};
}

std::vector<Lines> everythingInFile(const std::string &path) {
  TestStore store(Instance::open(path));
  return everythingIn(store);
}

std::vector<Lines> everythingInVersionTwo(const std::string &path) {
  TestStore store(Instance::open(path));
  std::vector<Lines> all = everythingIn(store);
  llvm::append_range(all, graphsWordsAndSourcesIn(store));
  return all;
}

std::vector<std::string> namesInFolder(const std::string &folder) {
  std::vector<std::string> names;
  std::error_code problem;
  for (llvm::sys::fs::directory_iterator entry(folder, problem), end; entry != end; entry.increment(problem))
    names.push_back(entry->path().substr(folder.size() + 1));
  return names;
}

TEST(StoreFile, VersionOneStaysReadable) {
  TestStore store(Instance::open(versionOne + "store.xr"));
  EXPECT_EQ(store.instance->naming().base, storeBase);
  EXPECT_EQ(store.fetch("?l", "?l a :Letter"), Lines{"<letters.xml#first>"});
  EXPECT_EQ(store.fetch("?l", "?l a :Letter", {.entailed = false}), Lines{});
  EXPECT_EQ(store.fetch("?v", "XML { <letters.xml#second> {val ?v} }"), (Lines{"Again", "Thanks"}));
  TestStore sources = loadVersionOneSources();
  EXPECT_EQ(everythingIn(store), everythingIn(sources));
}

TEST(StoreFile, VersionOneAsksToBeLoadedAgainForGraphs) {
  TestStore store(Instance::open(versionOne + "store.xr"));
  auto asksToLoadAgain = ::testing::ThrowsMessage<ir::Error>(::testing::HasSubstr(
      "store.xr has version 1 of the store format, which keeps no graph names; load it again"));
  EXPECT_THAT([&] { store.fetch("?g", "GRAPH ?g { ?s ?p ?o }"); }, asksToLoadAgain);
  EXPECT_THAT([&] { store.fetch("?s", "?s ?p ?o", {.dataset = {{{"urn:g"}}}}); }, asksToLoadAgain);
  EXPECT_EQ(store.instance->sourceCount(), 0U);
  EXPECT_EQ(store.instance->settings(),
            (std::vector<engine::LoadSetting>{{"base", storeBase}, {"id-attr", "key"}}));
}

TEST(StoreFile, VersionTwoStaysReadable) {
  TestStore store(Instance::open(versionTwo + "store.xr"));
  EXPECT_EQ(store.fetch("?g", "GRAPH ?g { }"), (Lines{"<doubts>", "<letters>", "<notes.trig>"}));
  EXPECT_EQ(store.fetch("?g", "GRAPH ?g { <letters#first> :mentions :rome }"),
            (Lines{"<doubts>", "<notes.trig>"}));
  EXPECT_EQ(store.fetch("?v", "XML { <letters#first> {val ?v} }"), Lines{"From Roma"});
  EXPECT_EQ(store.instance->source(1).path, "/tmp/corpus/notes.trig");
  const TemporaryFolder folder;
  TestStore sources(Instance::loadInto(folder / "a.xr", versionTwoSources(), runtime::Cancellation()));
  EXPECT_EQ(everythingIn(store), everythingIn(sources));
  EXPECT_EQ(graphsWordsAndSourcesIn(store), graphsWordsAndSourcesIn(sources));
}

TEST(StoreFile, SavingKeepsEverythingAndIsRepeatable) {
  const TemporaryFolder folder;
  for (const char *name : {"a.xr", "b.xr"})
    Instance::loadInto(folder / name, versionTwoSources(), runtime::Cancellation());
  EXPECT_TRUE(readFile(folder / "a.xr") == readFile(folder / "b.xr"));
  TestStore store = loadVersionOneSources(folder / "a.xr");
  EXPECT_EQ(everythingInFile(folder / "a.xr"), everythingIn(store));

  TestStore empty(Files{}, {}, folder / "a.xr");
  EXPECT_EQ(everythingInFile(folder / "a.xr"), everythingIn(empty));
}

TEST(StoreFile, AFileOfSeveralHugePagesIsWhole) {
  const TemporaryFolder folder;
  const std::string text = repeated("0123456789abcde", 350'000);
  const TestStore saved(Files{{"xml/a.xml", "<r>" + text + "</r>"}, {"rdf/a.ttl", "<s> <p> 1 ."}}, {},
                        folder / "a.xr");
  TestStore store(Instance::open(folder / "a.xr"));
  EXPECT_TRUE(store.fetch("?v", "XML { /r {val ?v} }") == Lines{text});
  EXPECT_EQ(store.triples(), Lines{"<s> | <p> | \"1\"^^xsd:integer"});
}

TEST(StoreFile, AFailedSaveLeavesTheOldFileAndNothingElse) {
  const TemporaryFolder folder;
  const std::string path = folder.write("a.xr", "old");
  const engine::LoadOptions sources = {.xml = {versionOne + "xml"}, .rdf = {versionOne + "notes.ttl"}};

  runtime::Cancellation cancelled;
  cancelled.cancel();
  EXPECT_THROW(Instance::loadInto(path, sources, cancelled), ir::Error);
  EXPECT_THROW(TestStore(Files{{"xml/a.xml", "<r/>"}, {"rdf/a.ttl", "<s> <p>"}}, {}, path), ir::Error);

  // A limit on the size of files stands in for a full disk.
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small = {5000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(Instance::loadInto(path, sources, runtime::Cancellation()), ir::Error);
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);

  EXPECT_EQ(readFile(path), "old");
  EXPECT_EQ(namesInFolder(folder.path()), Lines{"a.xr"});
}

TEST(StoreFile, AForeignShortOrNewerFileIsNamedAsSuch) {
  const std::string intact = readFile(versionOne + "store.xr");
  std::string newer = intact;
  newer[8] = 3;
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", " is empty"},
      {"<xml/>", " is not a store file"},
      {intact.substr(0, 5), " is cut short"},
      {intact.substr(0, intact.size() - 1), " is cut short"},
      {intact + "x", " is damaged"},
      {newer, " has version 3"}};
  const TemporaryFolder folder;
  for (const auto &[bytes, message] : cases) {
    const std::string path = folder.write("a.xr", bytes);
    EXPECT_TRUE(dataErrorOf([&] { Instance::open(path); }).starts_with(path + message)) << message;
  }
}

TEST(StoreFile, DamageToAnyBlockGivesAnErrorOrTheRightAnswer) {
  const std::string intact = readFile(versionTwo + "store.xr");
  const std::vector<Lines> expected = everythingInVersionTwo(versionTwo + "store.xr");
  const TemporaryFolder folder;
  size_t noticed = 0;
  for (size_t at = 2 * BlockGuard::blockSize; at < intact.size(); at += BlockGuard::blockSize) {
    std::string damaged = intact;
    damaged[at] ^= 1;
    const std::string path = folder.write("a.xr", damaged);
    const std::string error = dataErrorOf([&] { EXPECT_EQ(everythingInVersionTwo(path), expected) << at; });
    noticed += error.starts_with(path + " is damaged") ? 1 : 0;
  }
  EXPECT_GE(noticed, 35U);
}

TEST(StoreFile, DamageNeverMisleadsASearch) {
  using namespace engine;
  constexpr size_t blocks = 8, count = blocks * BlockGuard::blockSize / sizeof(Triple);
  std::vector<Triple> intact(count + 1);
  for (uint32_t index = 0; index < count; ++index)
    intact[index] = {0, index, index};
  std::vector<uint32_t> checksums(blocks);
  for (size_t block = 0; block < blocks; ++block)
    checksums[block] = BlockGuard::checksumOf(
        reinterpret_cast<char *>(intact.data()) + block * BlockGuard::blockSize, block);
  size_t noticed = 0, answered = 0;
  for (size_t damage = 0; damage < 2 * count; ++damage) {
    std::vector<Triple> items = intact;
    items[damage / 2][1] = damage % 2 == 0 ? 0 : ~0U;
    const BlockGuard guard("a.xr", reinterpret_cast<char *>(items.data()), checksums.data(), blocks);
    const Column<Triple> column(items.data(), count, guard);
    for (uint32_t wanted = damage % 7; wanted <= count; wanted += 7) {
      auto before = [&](const Triple &item) { return item[1] < wanted; };
      size_t cursor = damage * 5 % count;
      const std::string error = dataErrorOf([&] {
        EXPECT_EQ(column.search({0, count}, before), wanted);
        EXPECT_EQ(column.gallop({0, count}, before), wanted);
        EXPECT_EQ(column.seek({0, count}, cursor, before), wanted);
      });
      ++(error == "no error" ? answered : noticed);
    }
  }
  EXPECT_GT(noticed, count);
  EXPECT_GT(answered, noticed);
}

TEST(StoreFile, WrongNumbersUnderRightChecksumsNeverCrash) {
  const std::string intact = readFile(versionTwo + "store.xr");
  const size_t blocks = intact.size() / (BlockGuard::blockSize + sizeof(uint32_t));
  const TemporaryFolder folder;
  std::mt19937 random(1);
  size_t noticed = 0;
  for (size_t round = 0; round < 4 * blocks; ++round) {
    std::string forged = intact;
    const size_t block = round % blocks;
    char *start = forged.data() + block * BlockGuard::blockSize;
    const uint32_t number = round % 3 == 0 ? random() : random() % 100;
    std::memcpy(start + 4 * (random() % 12), &number, sizeof number);
    const uint32_t checksum = BlockGuard::checksumOf(start, block);
    std::memcpy(forged.data() + blocks * BlockGuard::blockSize + 4 * block, &checksum, sizeof checksum);
    noticed +=
        dataErrorOf([&] { everythingInVersionTwo(folder.write("a.xr", forged)); }) != "no error" ? 1 : 0;
  }
  EXPECT_GT(noticed, 10U);
}

} // namespace
} // namespace xrqc::testing

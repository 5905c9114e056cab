#include "engine/Harness.h"
#include "engine/rdf/Graph.h"
#include "ir/Error.h"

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

/// Reads every section.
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

TEST(StoreFile, SavingKeepsEverythingAndIsRepeatable) {
  const TemporaryFolder folder;
  TestStore store = loadVersionOneSources(folder / "a.xr");
  loadVersionOneSources(folder / "b.xr");
  EXPECT_EQ(everythingInFile(folder / "a.xr"), everythingIn(store));
  EXPECT_TRUE(readFile(folder / "a.xr") == readFile(folder / "b.xr"));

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
  newer[8] = 2;
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", " is empty"},
      {"<xml/>", " is not a store file"},
      {intact.substr(0, 5), " is cut short"},
      {intact.substr(0, intact.size() - 1), " is cut short"},
      {intact + "x", " is damaged"},
      {newer, " has version 2"}};
  const TemporaryFolder folder;
  for (const auto &[bytes, message] : cases) {
    const std::string path = folder.write("a.xr", bytes);
    EXPECT_TRUE(dataErrorOf([&] { Instance::open(path); }).starts_with(path + message)) << message;
  }
}

TEST(StoreFile, DamageToAnyBlockGivesAnErrorOrTheRightAnswer) {
  const std::string intact = readFile(versionOne + "store.xr");
  const std::vector<Lines> expected = everythingInFile(versionOne + "store.xr");
  const TemporaryFolder folder;
  size_t noticed = 0;
  for (size_t at = 2 * BlockGuard::blockSize; at < intact.size(); at += BlockGuard::blockSize) {
    std::string damaged = intact;
    damaged[at] ^= 1;
    const std::string path = folder.write("a.xr", damaged);
    const std::string error = dataErrorOf([&] { EXPECT_EQ(everythingInFile(path), expected) << at; });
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
  const std::string intact = readFile(versionOne + "store.xr");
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
    noticed += dataErrorOf([&] { everythingInFile(folder.write("a.xr", forged)); }) != "no error" ? 1 : 0;
  }
  EXPECT_GT(noticed, 10U);
}

} // namespace
} // namespace xrqc::testing

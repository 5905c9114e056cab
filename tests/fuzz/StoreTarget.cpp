// A store file, opened and then read in every way. Damage may change an answer only because the checksums
// were made to fit; it must never crash or hang.

#include "engine/storage/BlockGuard.h"
#include "fuzz/Target.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <xrqc/Browse.h>
#include <xrqc/Check.h>

#include <cstring>

namespace xrqc::fuzz {
namespace {

using engine::BlockGuard;

/// Between them, they use every index.
std::vector<Query> storeQueries() {
  std::vector<Query> queries;
  for (const char *pattern : {
           "?s ?p ?o",
           "?s :p ?o . ?o ?q ?v . ?t ?r ?v FILTER(?v != 1)",
           "?s a :C ; :p+ ?o",
           "GRAPH ?g { ?s ?p ?o . ?t ?q ?o }",
           "GRAPH ?g { } GRAPH ?g { ?s :p ?o }",
           "XML { /* {cont ?c} }",
           "XML { //* {uri ?u, name ?n} /text() {uri ?t, val ?v} }",
           "XML { //a[@k = '1']//b[1]/@* {uri ?u, ref ?r} }",
           "XML { //w/c[33] {uri ?u} }",
           "XML { <a.xml#twice> {val ?v} }",
           "XML { <b.xml#/w/c(33)/text()> {val ?v} }",
           "?s ?p ?o XML { ?s {cont ?c} }",
           "?s :p ?o XML { //a {uri ?s} //b {val ?v} }",
       })
    queries.push_back(
        Query::parse(std::string("PREFIX : <> SELECT * { ") + pattern + " }", {.base = sampleBase}));
  return queries;
}

template <typename Work>
bool succeeds(Work work) {
  try {
    work();
    return true;
  } catch (const Error &error) {
    // A file of version 1 refuses GRAPH, and is whole all the same.
    if (std::string_view(error.what()).find("has version 1") != std::string_view::npos)
      return true;
    require(error.kind() == Error::Kind::BadData, std::string("this is bad data: ") + error.what());
    return false;
  }
}

bool runStore(std::string_view file) {
  static const testing::TemporaryFolder folder;
  static const std::vector<Query> queries = storeQueries();
  const Sources sources = Sources::open({.store = folder.write("fuzzed.xr", file)});
  if (!succeeds([&] { sources.read(); }))
    return false;
  bool isWhole = true;
  for (const Query &query : queries)
    isWhole &= succeeds([&] {
      Plan::compile(query, sources).write({.format = Format::Json}, [](std::string_view) { return true; });
    });
  isWhole &= succeeds([&] { checkData(sources); });
  isWhole &= succeeds([&] { outlineOf(sources); });
  isWhole &= succeeds([&] { excerptOf(sources, std::string(sampleBase) + "a.xml#/r/a/b", 100); });
  return isWhole;
}

std::vector<std::string> intactStores() {
  const testing::TemporaryFolder folder;
  SourceOptions files = sampleFiles();
  files.indexWords = true;
  load(files, {.file = folder / "sample.xr"});
  return {testing::readFile(folder / "sample.xr"),
          testing::readFile(testing::sourcePath("tests/engine/version1/store.xr")),
          testing::readFile(testing::sourcePath("tests/engine/version2/store.xr"))};
}

uint32_t wordAt(const char *place) {
  uint32_t word = 0;
  std::memcpy(&word, place, sizeof word);
  return word;
}

/// Changes a few numbers, and makes the checksums fit.
void forgeNumbers(std::span<char> file, std::minstd_rand &random) {
  constexpr size_t blockSize = BlockGuard::blockSize, wordSize = sizeof(uint32_t);
  const size_t blocks = file.size() / (blockSize + wordSize);
  for (size_t changes = blocks == 0 ? 0 : 1 + random() % 3; changes > 0; --changes) {
    // Choosing the block first gives the small sections their share. Its final zeros are mostly padding.
    const size_t block = random() % blocks;
    char *start = file.data() + block * blockSize;
    const size_t used = std::string_view(start, blockSize).find_last_not_of('\0') + 1;
    auto anyWord = [&] {
      return start + random() % std::min(used + wordSize, blockSize) / wordSize * wordSize;
    };
    char *place = anyWord();
    const uint32_t old = wordAt(place), small = random() % 128, bit = 1U << random() % 32;
    const std::array<uint32_t, 8> choices = {0,     ~0U,       old + 1, old - 1,
                                             small, old ^ bit, bit,     wordAt(anyWord())};
    std::memcpy(place, &choices[random() % choices.size()], wordSize);
    const uint32_t checksum = BlockGuard::checksumOf(start, block);
    std::memcpy(file.data() + blocks * blockSize + block * wordSize, &checksum, wordSize);
  }
}

} // namespace

Target storeTarget() {
  return {"store", runStore, intactStores, forgeNumbers};
}

} // namespace xrqc::fuzz

#include "engine/file/StoreFile.h"

#include "ir/Error.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MathExtras.h>

#include <bit>

#include <sys/mman.h>

namespace xrqc::engine {
namespace {

static_assert(std::endian::native == std::endian::little, "the file holds the arrays as they are in memory");

constexpr size_t fileBlock = BlockGuard::blockSize;
constexpr uint32_t formatVersion = 2;
/// Like PNG's, it shows a transfer that has changed line ends or high bits.
constexpr std::string_view fileMagic = "\x89XRQ\r\n\x1A\n";

/// The first two blocks. Each section starts at the next block after the one before; the checksums come last.
struct FileHeader {
  std::array<char, 8> magic;
  uint32_t version, sections;
  uint64_t blocks;
  std::array<uint64_t, 61> sectionBytes;
};
static_assert(sizeof(FileHeader) == 2 * fileBlock);
static_assert(sizeof(PathRecord) == 32 && sizeof(ChildGroup) == 12 && sizeof(PredicateRecord) == 28);
static_assert(sizeof(WordSegment) == 32 && sizeof(GraphRecord) == 12 && sizeof(SourceRecord) == 48);

/// These visit the sections in the order of the file. Any change is a new version of the format.
template <typename Data, typename Visit>
void forEachForestSection(Data &data, Visit visit) {
  auto each = [&](auto &...columns) { (visit(columns), ...); };
  auto list = [&](auto &strings) { each(strings.bytes, strings.ends); };
  auto table = [&](auto &strings) { each(strings.bytes, strings.ends, strings.slots); };
  auto &forest = data.forest;
  list(data.settingWords);
  table(forest.names);
  each(forest.paths, forest.documents);
  table(forest.documentUris);
  each(forest.pathIds, forest.parents, forest.ends, forest.ordinals, forest.textStarts, forest.textWraps,
       forest.text);
  list(forest.values);
  each(forest.listStarts, forest.lists, forest.valueStarts, forest.attributesByValue, forest.childGroups,
       forest.groupedChildren, forest.ids, forest.aliases, forest.sharers);
}

/// Since version 2.
template <typename Index, typename Visit>
void forEachWordSection(Index &words, Visit visit) {
  auto each = [&](auto &...columns) { (visit(columns), ...); };
  each(words.blockStarts, words.segments, words.entries, words.postings);
}

template <typename SomeGraph, typename Visit>
void forEachTermSection(SomeGraph &graph, Visit visit) {
  auto each = [&](auto &...columns) { (visit(columns), ...); };
  for (auto *strings : {&graph.dictionary, &graph.tags})
    each(strings->bytes, strings->ends, strings->slots);
  each(graph.terms);
}

template <typename SomeGraph, typename Visit>
void forEachTripleSection(SomeGraph &graph, Visit visit) {
  auto each = [&](auto &...columns) { (visit(columns), ...); };
  for (auto *triples : {&graph.stated, &graph.entailed})
    each(triples->orders[Spo], triples->orders[Pos], triples->orders[Osp]);
  for (auto *catalog : {&graph.statedPredicates, &graph.allPredicates})
    each(catalog->records, catalog->tags);
}

/// Since version 2.
template <typename Data, typename Visit>
void forEachGraphAndSourceSection(Data &data, Visit visit) {
  auto each = [&](auto &...columns) { (visit(columns), ...); };
  auto &named = data.graph.named;
  each(named.records, named.homes, named.setStarts, named.sets, named.lists);
  auto &sources = data.sources;
  each(sources.records, sources.paths.bytes, sources.paths.ends, sources.numbers, sources.prefixes.bytes,
       sources.prefixes.ends);
}

template <typename T>
std::string_view bytesOf(llvm::ArrayRef<T> items) {
  return {reinterpret_cast<const char *>(items.data()), items.size() * sizeof(T)};
}

struct MappedStore {
  llvm::sys::fs::mapped_file_region region;
  std::optional<BlockGuard> guard;
};

[[noreturn]] void refuseStore(const std::string &path, const std::string &cause) {
  throw ir::Error(ir::Fault::Data, path + " " + cause);
}

llvm::sys::fs::mapped_file_region mapWholeFile(const std::string &path) {
  namespace fs = llvm::sys::fs;
  auto check = [&](std::error_code problem) {
    if (problem)
      throw ir::Error(ir::Fault::Data, "cannot read " + path + ": " + problem.message());
  };
  fs::file_status status;
  check(fs::status(path, status));
  if (!fs::is_regular_file(status))
    refuseStore(path, "is not a regular file, so it cannot be a store file");
  int descriptor = -1;
  check(fs::openFileForRead(path, descriptor));
  const auto close = llvm::make_scope_exit([&] { fs::closeFile(descriptor); });
  check(fs::status(descriptor, status));
  if (status.getSize() == 0)
    refuseStore(path, "is empty; 'xrqc load --into' makes a store file");
  std::error_code problem;
  fs::mapped_file_region region(descriptor, fs::mapped_file_region::readonly, status.getSize(), 0, problem);
  check(problem);
  // Queries read all over the file, and a fault for each small page would be half of their time.
  madvise(const_cast<char *>(region.const_data()), region.size(), MADV_HUGEPAGE);
  return region;
}

const FileHeader &checkedHeader(const std::string &path, std::string_view file) {
  if (!fileMagic.starts_with(file.substr(0, fileMagic.size())))
    refuseStore(path, "is not a store file; 'xrqc load --into' makes one");
  if (file.size() < sizeof(FileHeader))
    refuseStore(path, "is cut short: it has only " + std::to_string(file.size()) + " bytes");
  const auto &header = *reinterpret_cast<const FileHeader *>(file.data());
  if (header.version > formatVersion)
    refuseStore(path, "has version " + std::to_string(header.version) +
                          " of the store format, and this xrqc reads up to version " +
                          std::to_string(formatVersion) +
                          "; use a newer xrqc, or make it again with 'xrqc load'");
  const uint64_t size = llvm::SaturatingMultiply<uint64_t>(header.blocks, fileBlock + sizeof(uint32_t));
  if (size != file.size() || header.blocks * fileBlock < sizeof(FileHeader))
    refuseStore(path, std::string(size > file.size() ? "is cut short" : "is damaged") + ": it has " +
                          std::to_string(file.size()) + " bytes instead of " + std::to_string(size) +
                          "; copy it again, or make it again with 'xrqc load'");
  return header;
}

} // namespace

StoreFileWriter::StoreFileWriter(const std::string &path, const runtime::Cancellation &cancellation)
    : file_(path), cancellation_(cancellation) {
  writeBlocks(std::string(sizeof(FileHeader), '\0'));
}

void StoreFileWriter::writeSettingsAndForest(const StoreData &data) {
  auto write = [&](const auto &column) { writeSection(bytesOf(column.all())); };
  forEachForestSection(data, write);
  forEachWordSection(data.forest.words, write);
}

void StoreFileWriter::writeTerms(const Graph &graph) {
  forEachTermSection(graph, [&](const auto &column) { writeSection(bytesOf(column.all())); });
}

void StoreFileWriter::finish(const StoreData &data) {
  auto write = [&](const auto &column) { writeSection(bytesOf(column.all())); };
  forEachTripleSection(data.graph, write);
  forEachGraphAndSourceSection(data, write);
  FileHeader header = {.version = formatVersion, .blocks = checksums_.size()};
  fileMagic.copy(header.magic.data(), header.magic.size());
  for (const uint64_t bytes : sectionBytes_)
    header.sectionBytes.at(header.sections++) = bytes;
  const std::string_view start = bytesOf<FileHeader>(header);
  for (size_t block = 0; block < start.size() / fileBlock; ++block)
    checksums_[block] = BlockGuard::checksumOf(start.data() + block * fileBlock, block);
  file_.overwriteStart(start);
  file_.append(bytesOf<uint32_t>({checksums_.begin(), checksums_.end()}));
  cancellation_.check();
  file_.commit();
}

/// Pads the last block with zeros.
void StoreFileWriter::writeSection(std::string_view bytes) {
  sectionBytes_.push_back(bytes.size());
  while (bytes.size() >= fileBlock) {
    const size_t restOfPage = AtomicFile::hugePage - checksums_.size() * fileBlock % AtomicFile::hugePage;
    const size_t size = std::min(restOfPage, bytes.size() / fileBlock * fileBlock);
    writeBlocks(bytes.substr(0, size));
    bytes.remove_prefix(size);
  }
  if (!bytes.empty())
    writeBlocks(std::string(bytes).append(fileBlock - bytes.size(), '\0'));
}

void StoreFileWriter::writeBlocks(std::string_view blocks) {
  cancellation_.check();
  for (size_t at = 0; at < blocks.size(); at += fileBlock)
    checksums_.push(BlockGuard::checksumOf(blocks.data() + at, checksums_.size()));
  file_.append(blocks);
}

bool startsLikeStoreFile(std::string_view head) {
  return head.starts_with(fileMagic);
}

StoreData mapStoreFile(const std::string &path) {
  const auto mapped = std::make_shared<MappedStore>();
  mapped->region = mapWholeFile(path);
  const char *start = mapped->region.const_data();
  const FileHeader &header = checkedHeader(path, {start, mapped->region.size()});
  const char *end = start + header.blocks * fileBlock;
  const BlockGuard &guard =
      mapped->guard.emplace(path, start, reinterpret_cast<const uint32_t *>(end), header.blocks);
  guard.verify(start, sizeof(FileHeader));

  StoreData data;
  data.mapping = mapped;
  const char *next = start + sizeof(FileHeader);
  uint32_t section = 0;
  auto mapSection = [&]<typename T>(Column<T> &column) {
    const uint64_t bytes = header.sectionBytes.at(section++);
    if (bytes > static_cast<uint64_t>(end - next) || bytes % sizeof(T) != 0)
      BlockGuard::reportDamage(&guard, "a section does not fit");
    column = Column<T>(reinterpret_cast<const T *>(next), bytes / sizeof(T), guard);
    next += llvm::alignTo(bytes, fileBlock);
  };
  forEachForestSection(data, mapSection);
  if (header.version > 1)
    forEachWordSection(data.forest.words, mapSection);
  forEachTermSection(data.graph, mapSection);
  forEachTripleSection(data.graph, mapSection);
  if (header.version > 1)
    forEachGraphAndSourceSection(data, mapSection);
  else
    data.versionOneFile = path;
  if (header.version == 0 || section != header.sections || next != end)
    BlockGuard::reportDamage(&guard, "its header does not describe it");
  return data;
}

} // namespace xrqc::engine

#include "stores/xquery/basex/Load.h"

#include "engine/PlainXml.h"
#include "engine/RepeatedIds.h"
#include "ir/Iri.h"
#include "stores/support/AtOnce.h"
#include "stores/xquery/basex/DocumentPaths.h"
#include "stores/xquery/basex/StagedLoad.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MD5.h>

#include <deque>
#include <numeric>

namespace xrqc::stores::xquery::basex {
namespace {

/// Without a given base, the folder that holds all the files, so that each keeps its `file:` URI.
std::string baseOfFiles(const std::vector<engine::SourceFile> &files, const std::string &given) {
  if (!given.empty() || files.empty())
    return given;
  llvm::StringRef base = files[0].uri;
  base.consume_back(ir::encodeDocumentPath(files[0].relativePath));
  for (const engine::SourceFile &file : files)
    base = commonFolder(base, file.uri);
  return base.str();
}

/// The shard of each file: the largest first, each to the shard that holds least.
std::vector<size_t> spreadBySize(const std::vector<engine::SourceFile> &files, size_t shards) {
  std::vector<size_t> order(files.size()), shardOf(files.size());
  std::iota(order.begin(), order.end(), 0);
  llvm::stable_sort(order, [&](size_t left, size_t right) { return files[left].size > files[right].size; });
  std::vector<uint64_t> bytes(shards);
  for (size_t file : order) {
    shardOf[file] = std::min_element(bytes.begin(), bytes.end()) - bytes.begin();
    bytes[shardOf[file]] += files[file].size + 1;
  }
  return shardOf;
}

std::string digestOf(llvm::MD5 &hash) {
  llvm::MD5::MD5Result digest;
  hash.final(digest);
  return digest.digest().str().str();
}

/// Reads a shard's files in their order, and sums up what a database of them holds.
class DocumentFeed {
public:
  DocumentFeed(const engine::LoadOptions &options, size_t shards, engine::RepeatedIds &repeatedIds,
               const runtime::Cancellation &cancellation)
      : options_(options), repeatedIds_(repeatedIds), cancellation_(cancellation),
        files_(engine::findSourceFiles(options.xml, engine::Side::Xml, options.naming.base)),
        naming_{baseOfFiles(files_, options.naming.base), options.naming.idAttributes,
                options.naming.dropsExtension},
        shardOf_(spreadBySize(files_, shards)) {
    // The paths keep their extensions, so only this finds two documents with one URI.
    if (naming_.dropsExtension)
      engine::findDocuments(options.xml, options.naming);
    if (shards == 1)
      return;
    llvm::MD5 hash;
    for (size_t index = 0; index < files_.size(); ++index)
      hash.update(files_[index].uri + ' ' + std::to_string(shardOf_[index]) + ' ');
    spread_ = {digestOf(hash), shards};
  }

  LoadRecord feed(size_t shard, DocumentSink sink) const {
    LoadRecord record{.naming = naming_, .keepsFileUris = options_.naming.base.empty(), .spread = spread_};
    llvm::MD5 hash;
    hash.update(toJson(record));
    for (size_t index = 0; index < files_.size(); ++index) {
      cancellation_.check();
      // The shards keep pace, so the first tells for all.
      if (shard == 0)
        options_.progress("loading XML", static_cast<double>(index) / static_cast<double>(files_.size()));
      const std::optional<std::string> xml = shardOf_[index] == shard ? read(files_[index]) : std::nullopt;
      if (!xml)
        continue;
      const std::string path = storedPath(files_[index].uri, naming_.base, files_[index].path);
      hash.update(path + '\0' + std::to_string(xml->size()) + '\0');
      hash.update(*xml);
      sink(files_[index].path, path, *xml);
    }
    if (shard == 0)
      options_.progress("loading XML", 1);
    record.digest = digestOf(hash);
    return record;
  }

private:
  std::optional<std::string> read(const engine::SourceFile &file) const {
    try {
      std::string xml = engine::plainXml(file, options_);
      repeatedIds_.note(file, xml);
      return xml;
    } catch (const ir::Error &error) {
      if (!options_.skipBad || error.fault() != ir::Fault::Data)
        throw;
      options_.warn(std::string("left out: ") + error.what());
      return std::nullopt;
    }
  }

  const engine::LoadOptions &options_;
  engine::RepeatedIds &repeatedIds_;
  const runtime::Cancellation &cancellation_;
  std::vector<engine::SourceFile> files_;
  engine::NodeNaming naming_;
  std::vector<size_t> shardOf_;
  Spread spread_;
};

std::vector<Address> parseDistinct(llvm::ArrayRef<std::string> texts) {
  std::vector<Address> addresses;
  for (const std::string &text : texts) {
    Address address = parseAddress(text);
    for (const Address &other : addresses)
      if (address.namesDatabaseOf(other))
        throw address.error("--into-xml names this database twice", ir::Fault::Usage);
    addresses.push_back(std::move(address));
  }
  return addresses;
}

} // namespace

uint64_t load(llvm::ArrayRef<std::string> addresses, const engine::LoadOptions &files, bool replace,
              const runtime::Cancellation &cancellation) {
  const std::vector<Address> targets = parseDistinct(addresses);
  engine::RepeatedIds repeatedIds(files.naming.idAttributes);
  const DocumentFeed documents(files, targets.size(), repeatedIds, cancellation);
  std::deque<StagedLoad> shards;
  for (size_t shard = 0; shard < targets.size(); ++shard)
    shards.emplace_back(targets[shard],
                        [&, shard](DocumentSink sink) { return documents.feed(shard, sink); });
  atOnce(shards.size(), cancellation, [&](size_t shard, const auto &own) {
    shards[shard].check(replace ? Replacing::Anything : Replacing::Nothing, own);
  });
  atOnce(shards.size(), cancellation,
         [&](size_t shard, const auto &own) { shards[shard].build(files.warn, own); });
  atOnce(shards.size(), cancellation, [&](size_t shard, const auto &own) { shards[shard].confirm(own); });
  cancellation.check();
  uint64_t count = 0;
  for (StagedLoad &shard : shards) {
    shard.commit();
    count += shard.documents();
  }
  repeatedIds.warn(files.warn);
  return count;
}

} // namespace xrqc::stores::xquery::basex

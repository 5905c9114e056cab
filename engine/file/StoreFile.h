#pragma once

#include "engine/file/AtomicFile.h"
#include "engine/storage/StoreData.h"
#include "runtime/Cancellation.h"

/// The .xr format, which docs/store-format.md describes.
namespace xrqc::engine {

/// Takes the parts in this order, and reads nothing of the later ones. So the disk can work while those are
/// built. The file appears only when `finish` succeeds.
class StoreFileWriter {
public:
  StoreFileWriter(const std::string &path, const runtime::Cancellation &cancellation);

  void writeSettingsAndForest(const StoreData &data);
  /// With the dictionary and the tags.
  void writeTerms(const Graph &graph);
  void finish(const StoreData &data);

private:
  void writeSection(std::string_view bytes);
  void writeBlocks(std::string_view blocks);

  AtomicFile file_;
  const runtime::Cancellation &cancellation_;
  std::vector<uint64_t> sectionBytes_;
  Buffer<uint32_t> checksums_;
};

bool startsLikeStoreFile(std::string_view head);

/// Reads only the header. The rest is checked when it is used.
StoreData mapStoreFile(const std::string &path);

} // namespace xrqc::engine

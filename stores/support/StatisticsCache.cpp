#include "stores/support/StatisticsCache.h"

#include "stores/support/Digests.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

#include <cstdio>
#include <fstream>

namespace xrqc::stores {

StatisticsCache::StatisticsCache(const std::string &identity) {
  llvm::SmallString<128> path;
  if (!llvm::sys::path::cache_directory(path) || !llvm::sys::path::is_absolute(path))
    return;
  llvm::sys::path::append(path, "xrqc", md5Hex(identity) + ".json");
  path_ = path.str();
}

std::optional<std::string> StatisticsCache::read() const {
  llvm::sys::fs::file_status status;
  if (llvm::sys::fs::status(path_, status) ||
      std::chrono::system_clock::now() - status.getLastModificationTime() > std::chrono::hours(24))
    return std::nullopt;
  auto file = llvm::MemoryBuffer::getFile(path_);
  if (!file)
    return std::nullopt;
  return (*file)->getBuffer().str();
}

void StatisticsCache::write(const std::string &content) const {
  if (path_.empty() ||
      llvm::sys::fs::create_directories(llvm::sys::path::parent_path(path_), true, llvm::sys::fs::owner_all))
    return;
  // Another run may read the entry at any moment.
  const std::string unfinished = path_ + "." + uniqueDigits();
  std::ofstream file(unfinished, std::ios::binary);
  file << content;
  file.close();
  if (!file || std::rename(unfinished.c_str(), path_.c_str()) != 0)
    std::remove(unfinished.c_str());
}

} // namespace xrqc::stores

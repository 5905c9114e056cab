#pragma once

#include "engine/storage/Prefetch.h"

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

namespace xrqc::engine {

/// Compares each block of a mapped file with its checksum when the block is first read, so that opening reads
/// next to nothing, and no answer rests on a damaged byte. Safe to share between threads.
class BlockGuard {
public:
  /// A query reads a few bytes here and there, and pays for the whole block each time.
  static constexpr size_t blockSize = 256;

  static uint32_t checksumOf(const char *block, uint64_t number);

  BlockGuard(std::string fileName, const char *blocks, const uint32_t *checksums, size_t count)
      : fileName_(std::move(fileName)), blocks_(blocks), checksums_(checksums), verified_(count / 64 + 1) {}

  void verify(const void *start, size_t size) const {
    const size_t offset = static_cast<const char *>(start) - blocks_;
    for (size_t block = offset / blockSize; block * blockSize < offset + size; ++block)
      if (!isVerified(block))
        verifyBlock(block);
  }

  [[gnu::always_inline]] void verify(const void *byte) const {
    if (!isVerified(blockOf(byte))) [[unlikely]]
      verifyBlock(blockOf(byte));
  }

  /// Starts to fetch all that reading this byte will.
  void prefetch(const void *byte) const {
    if (isVerified(blockOf(byte)))
      prefetchLine(byte);
    else
      prefetchBlock(blockOf(byte));
  }

  /// Throws the error for data that contradicts itself. Without a guard, the data was built in this run.
  [[noreturn]] static void reportDamage(const BlockGuard *guard, const std::string &symptom);

private:
  size_t blockOf(const void *byte) const {
    return static_cast<size_t>(static_cast<const char *>(byte) - blocks_) / blockSize;
  }
  [[gnu::always_inline]] bool isVerified(size_t block) const {
    return (verified_[block / 64].load(std::memory_order_relaxed) >> block % 64 & 1) != 0;
  }
  void prefetchBlock(size_t block) const {
    prefetchLine(checksums_ + block);
#pragma GCC unroll 4
    for (size_t line = 0; line < blockSize; line += 64)
      prefetchLine(blocks_ + block * blockSize + line);
  }
  void verifyBlock(size_t block) const;

  std::string fileName_;
  const char *blocks_;
  const uint32_t *checksums_;
  mutable std::vector<std::atomic<uint64_t>> verified_;
};

} // namespace xrqc::engine

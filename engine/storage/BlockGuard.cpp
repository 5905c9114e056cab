#include "engine/storage/BlockGuard.h"

#include "ir/Error.h"

#include <llvm/Support/xxhash.h>

namespace xrqc::engine {

uint32_t BlockGuard::checksumOf(const char *block, uint64_t number) {
  return static_cast<uint32_t>(llvm::xxHash64(llvm::StringRef(block, blockSize)) + number);
}

void BlockGuard::verifyBlock(size_t block) const {
  prefetchBlock(block);
  if (checksumOf(blocks_ + block * blockSize, block) != checksums_[block])
    reportDamage(this,
                 "the checksum of the block at byte " + std::to_string(block * blockSize) + " is wrong");
  // A locked instruction would wait for all reads. If another thread's bit is lost, it verifies again.
  std::atomic<uint64_t> &bits = verified_[block / 64];
  bits.store(bits.load(std::memory_order_relaxed) | uint64_t{1} << block % 64, std::memory_order_relaxed);
}

void BlockGuard::reportDamage(const BlockGuard *guard, const std::string &symptom) {
  if (!guard)
    throw std::logic_error("the embedded store is inconsistent: " + symptom);
  throw ir::Error(ir::Fault::Data,
                  guard->fileName_ + " is damaged: " + symptom + "; make it again with 'xrqc load'");
}

} // namespace xrqc::engine

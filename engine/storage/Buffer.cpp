#include "engine/storage/Buffer.h"

#include <cstdlib>
#include <new>
#include <sys/mman.h>

namespace xrqc::engine {
namespace {

constexpr size_t hugePage = size_t{2} << 20;

bool isMappedSize(size_t size) {
  return size >= 2 * hugePage;
}

void *mappedOrThrow(void *address) {
  if (address == MAP_FAILED)
    throw std::bad_alloc();
  return address;
}

} // namespace

Allocation::Allocation(size_t size) {
  resize(size);
  // Mapped pages come as zeros.
  if (!isMappedSize(size_))
    std::memset(data_, 0, size_);
}

Allocation::~Allocation() {
  if (isMappedSize(size_))
    munmap(data_, size_);
  else
    std::free(data_);
}

void Allocation::resize(size_t size) {
  if (!isMappedSize(size) && !isMappedSize(size_)) {
    void *moved = std::realloc(data_, std::max<size_t>(size, 1));
    if (!moved)
      throw std::bad_alloc();
    data_ = moved;
    size_ = size;
    return;
  }
  size = std::max((size + hugePage - 1) / hugePage, size_t{2}) * hugePage;
  if (isMappedSize(size_)) {
    data_ = mappedOrThrow(mremap(data_, size_, size, MREMAP_MAYMOVE));
  } else {
    void *mapped =
        mappedOrThrow(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    // Page faults are a good part of the time that loading takes.
    madvise(mapped, size, MADV_HUGEPAGE);
    std::copy_n(static_cast<const char *>(data_), size_, static_cast<char *>(mapped));
    std::free(std::exchange(data_, mapped));
  }
  size_ = size;
}

} // namespace xrqc::engine

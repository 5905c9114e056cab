#pragma once

#include <cstddef>

namespace xrqc::engine {

/// How many items ahead a loop asks for the memory that it will need; for the blocks of a file, which take
/// five cache lines each, how many blocks.
inline constexpr size_t prefetchDistance = 16, blockPrefetchDistance = 4;

inline void prefetchLine(const void *address) {
  __builtin_prefetch(address);
  // Else GCC takes a function that only prefetches for one without effect, and drops its calls.
  asm volatile("");
}

/// Visits the indexes below `count` in order, each so many steps after preparing it.
template <typename Prepare, typename Visit>
void forEachPrepared(size_t count, size_t distance, Prepare prepare, Visit visit) {
  for (size_t index = 0; index < count + distance; ++index) {
    if (index < count)
      prepare(index);
    if (index >= distance)
      visit(index - distance);
  }
}

/// Prepares an index by asking for the memory at its address. So scattered accesses overlap, and cost little
/// more in a large array than in one that the cache holds.
template <typename AddressOf, typename Visit>
void forEachPrefetched(size_t count, AddressOf addressOf, Visit visit) {
  forEachPrepared(
      count, prefetchDistance, [&](size_t index) { prefetchLine(addressOf(index)); }, visit);
}

} // namespace xrqc::engine

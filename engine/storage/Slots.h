#pragma once

#include "engine/storage/Buffer.h"

#include <cstdint>
#include <optional>

namespace xrqc::engine {

/// One place of a hash table with linear probing, whose size is a power of two.
struct Slot {
  uint32_t hash;
  /// The number of an item that is kept elsewhere, plus one. 0 in an empty slot.
  uint32_t entry;
};

/// `slots` is a Buffer or a Column.
template <typename Slots, typename IsWanted>
std::optional<uint32_t> findInSlots(const Slots &slots, uint32_t hash, IsWanted isWanted) {
  for (size_t step = 0; step < slots.size(); ++step) {
    const Slot slot = slots[(hash + step) & (slots.size() - 1)];
    if (slot.entry == 0)
      break;
    if (slot.hash == hash && isWanted(slot.entry - 1))
      return slot.entry - 1;
  }
  return std::nullopt;
}

/// A hash table of item numbers that can be written to a file as it is.
class SlotTable {
public:
  template <typename IsWanted>
  std::optional<uint32_t> find(uint32_t hash, IsWanted isWanted) const {
    return findInSlots(slots_, hash, isWanted);
  }

  void insert(uint32_t hash, uint32_t item) {
    if (++count_ * 8 > slots_.size() * 5) {
      const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(std::max<size_t>(16, 2 * slots_.size())));
      for (const Slot slot : old)
        if (slot.entry != 0)
          place(slot);
    }
    place({hash, item + 1});
  }

  /// Where `find` looks first.
  const Slot *homeOf(uint32_t hash) const {
    return slots_.empty() ? nullptr : &slots_[hash & (slots_.size() - 1)];
  }

  Buffer<Slot> finish() && { return std::move(slots_); }

private:
  void place(Slot slot) {
    const size_t mask = slots_.size() - 1;
    size_t at = slot.hash & mask;
    while (slots_[at].entry != 0)
      at = (at + 1) & mask;
    slots_[at] = slot;
  }

  Buffer<Slot> slots_;
  size_t count_ = 0;
};

} // namespace xrqc::engine

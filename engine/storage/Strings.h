#pragma once

#include "engine/storage/Column.h"
#include "engine/storage/Prefetch.h"
#include "engine/storage/Slots.h"

#include <llvm/Support/xxhash.h>

#include <string_view>

namespace xrqc::engine {

/// Part of the file format.
inline uint32_t hashText(std::string_view text) {
  return static_cast<uint32_t>(llvm::xxHash64(text));
}

/// Numbered strings, end to end.
struct StringList {
  Column<char> bytes;
  Column<uint64_t> ends;

  size_t size() const { return ends.size(); }
  std::string_view operator[](size_t index) const {
    const llvm::ArrayRef<char> text = bytes.slice(index == 0 ? 0 : ends[index - 1], ends[index]);
    return {text.data(), text.size()};
  }
};

/// Distinct numbered strings that can also be found by their text.
struct StringTable : StringList {
  Column<Slot> slots;

  std::optional<uint32_t> find(std::string_view text) const {
    return findInSlots(slots, hashText(text), [&](uint32_t index) { return (*this)[index] == text; });
  }
};

class StringListBuilder {
public:
  size_t size() const { return ends_.size(); }
  size_t byteSize() const { return bytes_.size(); }
  std::string_view operator[](size_t index) const {
    const uint64_t start = index == 0 ? 0 : ends_[index - 1];
    return {bytes_.begin() + start, ends_[index] - start};
  }

  /// What reading a string starts with.
  const void *addressOfEnd(size_t index) const { return &ends_[index]; }

  uint32_t add(std::string_view text) {
    bytes_.append(text.data(), text.size());
    ends_.push(bytes_.size());
    return ends_.size() - 1;
  }

  void absorb(StringListBuilder other) {
    for (uint64_t &end : other.ends_)
      end += bytes_.size();
    bytes_.absorb(std::move(other.bytes_));
    ends_.absorb(std::move(other.ends_));
  }

  void shrinkToFit() {
    bytes_.shrinkToFit();
    ends_.shrinkToFit();
  }

  StringList finish() && { return {std::move(bytes_), std::move(ends_)}; }

private:
  Buffer<char> bytes_;
  Buffer<uint64_t> ends_;
};

class StringTableBuilder {
public:
  size_t size() const { return list_.size(); }
  std::string_view operator[](size_t index) const { return list_[index]; }

  std::optional<uint32_t> find(std::string_view text, uint32_t hash) const {
    return slots_.find(hash, [&](uint32_t index) { return list_[index] == text; });
  }
  std::optional<uint32_t> find(std::string_view text) const { return find(text, hashText(text)); }

  uint32_t intern(std::string_view text, uint32_t hash) {
    if (const std::optional<uint32_t> index = find(text, hash))
      return *index;
    slots_.insert(hash, list_.size());
    return list_.add(text);
  }
  uint32_t intern(std::string_view text) { return intern(text, hashText(text)); }

  /// Interns all, as a pipeline of the three accesses that each takes: its slot, its end and its bytes.
  std::vector<uint32_t> internAll(const StringListBuilder &texts, const Buffer<uint32_t> &hashes) {
    constexpr uint32_t unknown = ~0U;
    std::vector<uint32_t> numbers(texts.size());
    forEachPrefetched(
        texts.size(), [&](size_t index) { return slots_.homeOf(hashes[index]); },
        [&](size_t index) {
          numbers[index] = slots_.find(hashes[index], [](uint32_t) { return true; }).value_or(unknown);
          if (numbers[index] != unknown)
            prefetchLine(list_.addressOfEnd(numbers[index]));
        });
    forEachPrefetched(
        texts.size(),
        [&](size_t index) { return numbers[index] == unknown ? nullptr : list_[numbers[index]].data(); },
        [&](size_t index) {
          if (numbers[index] == unknown || list_[numbers[index]] != texts[index])
            numbers[index] = intern(texts[index], hashes[index]);
        });
    return numbers;
  }

  StringTable finish() && { return {std::move(list_).finish(), std::move(slots_).finish()}; }

private:
  StringListBuilder list_;
  SlotTable slots_;
};

} // namespace xrqc::engine

#pragma once

#include "engine/storage/BlockGuard.h"
#include "engine/storage/Buffer.h"

#include <llvm/ADT/ArrayRef.h>

namespace xrqc::engine {

/// Indexes from `first` up to, and without, `last`.
struct Range {
  size_t first = 0, last = 0;

  size_t size() const { return last - first; }
  bool empty() const { return first >= last; }
};

/// A flat, immutable array, in memory or in a mapped file. Every read is checked against its bounds, and in a
/// file against the checksums.
template <typename T>
class Column {
public:
  Column() = default;
  Column(Buffer<T> items) : owned_(std::move(items)), data_(owned_.begin()), size_(owned_.size()) {}
  Column(const T *data, size_t size, const BlockGuard &guard) : data_(data), size_(size), guard_(&guard) {}

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  [[gnu::always_inline]] const T &operator[](size_t index) const {
    require(index < size_);
    verifyItem(index);
    return data_[index];
  }

  /// Unverified, so it may only decide what to prefetch.
  T peek(size_t index) const { return index < size_ ? data_[index] : T(); }

  llvm::ArrayRef<T> slice(size_t first, size_t last) const {
    require(first <= last && last <= size_);
    if (guard_)
      guard_->verify(data_ + first, (last - first) * sizeof(T));
    return {data_ + first, last - first};
  }
  llvm::ArrayRef<T> all() const { return slice(0, size_); }

  void prefetch(size_t index) const {
    if (guard_ && index < size_)
      guard_->prefetch(data_ + index);
  }

  /// States what holds in every intact store.
  [[gnu::always_inline]] void require(bool holds) const {
    if (!holds) [[unlikely]]
      reportBadNumber();
  }

  /// The first index of the range whose item is not `before` the wanted one. Only the two items on either
  /// side of it are verified: both were compared, and if they are intact, no other place is right. So
  /// `before` must bear any bits.
  template <typename Before>
  size_t search(Range range, Before before) const {
    require(range.last <= size_);
    return verifiedBoundary(range, bisect(range, before));
  }

  /// Like `search`, in time logarithmic in the distance from the start of the range.
  template <typename Before>
  size_t gallop(Range range, Before before) const {
    require(range.last <= size_);
    return verifiedBoundary(range, leap(range, before));
  }

  /// Like `search`, but quick if the result lies shortly after `cursor`, which it replaces. So a series of
  /// ascending searches is a merge.
  template <typename Before>
  size_t seek(Range range, size_t &cursor, Before before) const {
    constexpr size_t near = 2048;
    require(range.last <= size_);
    const bool isNear = range.first < cursor && cursor <= range.last && before(data_[cursor - 1]) &&
                        (cursor + near >= range.last || !before(data_[cursor + near]));
    return cursor =
               verifiedBoundary(range, isNear ? leap({cursor, range.last}, before) : bisect(range, before));
  }

private:
  [[gnu::always_inline]] void verifyItem(size_t index) const {
    if (!guard_)
      return;
    guard_->verify(data_ + index);
    // Each column starts at a block.
    if constexpr (BlockGuard::blockSize % sizeof(T) != 0)
      guard_->verify(reinterpret_cast<const char *>(data_ + index + 1) - 1);
  }

  size_t verifiedBoundary(Range range, size_t boundary) const {
    if (boundary > range.first)
      verifyItem(boundary - 1);
    if (boundary < range.last)
      verifyItem(boundary);
    return boundary;
  }

  template <typename Before>
  size_t bisect(Range range, Before before) const {
    while (!range.empty()) {
      const size_t middle = range.first + range.size() / 2;
      if (before(data_[middle]))
        range.first = middle + 1;
      else
        range.last = middle;
    }
    return range.first;
  }

  template <typename Before>
  size_t leap(Range range, Before before) const {
    for (size_t step = 1; range.first + step <= range.last; step *= 2) {
      if (!before(data_[range.first + step - 1]))
        return bisect({range.first, range.first + step - 1}, before);
      range.first += step;
    }
    return bisect(range, before);
  }

  [[noreturn, gnu::noinline]] void reportBadNumber() const {
    BlockGuard::reportDamage(guard_, "a number in it is out of range");
  }

  Buffer<T> owned_;
  const T *data_ = nullptr;
  size_t size_ = 0;
  const BlockGuard *guard_ = nullptr;
};

} // namespace xrqc::engine

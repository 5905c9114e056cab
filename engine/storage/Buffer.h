#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

namespace xrqc::engine {

/// Memory that can change its size. A large block is remapped and not copied, so that growing never holds the
/// data twice.
class Allocation {
public:
  Allocation() = default;
  /// Of zeros.
  explicit Allocation(size_t size);
  Allocation(Allocation &&other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Allocation &operator=(Allocation &&other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Allocation();

  void *data() const { return data_; }
  /// At least what was asked for.
  size_t size() const { return size_; }
  void resize(size_t size);

private:
  void *data_ = nullptr;
  size_t size_ = 0;
};

/// A growing array of plain data.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

public:
  Buffer() = default;
  /// Of zeros.
  explicit Buffer(size_t size) : memory_(size * sizeof(T)), size_(size) {}
  Buffer(Buffer &&other) noexcept : memory_(std::move(other.memory_)), size_(std::exchange(other.size_, 0)) {}
  Buffer &operator=(Buffer &&other) noexcept {
    memory_ = Allocation(std::move(other.memory_));
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T *begin() { return static_cast<T *>(memory_.data()); }
  const T *begin() const { return static_cast<const T *>(memory_.data()); }
  T *end() { return begin() + size_; }
  const T *end() const { return begin() + size_; }
  T &operator[](size_t index) { return begin()[index]; }
  const T &operator[](size_t index) const { return begin()[index]; }

  void push(T item) { *extend(1) = item; }
  void append(const T *items, size_t count) { std::copy_n(items, count, extend(count)); }

  /// Adds items that the caller must fill.
  T *extend(size_t count) {
    if (const size_t needed = (size_ + count) * sizeof(T); needed > memory_.size())
      memory_.resize(std::max({needed, 2 * memory_.size(), size_t{256}}));
    size_ += count;
    return end() - count;
  }

  /// New items are zeros.
  void resize(size_t size) {
    if (size > size_) {
      const size_t added = size - size_;
      std::memset(static_cast<void *>(extend(added)), 0, added * sizeof(T));
    }
    size_ = size;
  }

  void truncate(size_t size) { size_ = size; }
  void shrinkToFit() { memory_.resize(size_ * sizeof(T)); }

  /// Appends `other`, and frees it piece by piece on the way.
  void absorb(Buffer other) {
    if (empty()) {
      *this = std::move(other);
      return;
    }
    constexpr size_t piece = (size_t{8} << 20) / sizeof(T);
    T *target = extend(other.size_);
    while (other.size_ > piece) {
      other.size_ -= piece;
      std::copy_n(other.end(), piece, target + other.size_);
      other.shrinkToFit();
    }
    std::copy_n(other.begin(), other.size_, target);
  }

private:
  Allocation memory_;
  size_t size_ = 0;
};

} // namespace xrqc::engine

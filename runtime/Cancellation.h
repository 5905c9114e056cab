#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>

namespace xrqc::runtime {

/// Tells long work to stop. Whatever loops or waits calls `check` at least every 100 ms.
class Cancellation {
public:
  /// It is also cancelled when its parent is.
  explicit Cancellation(const Cancellation *parent = nullptr) : parent_(parent) {}

  void setTimeout(std::chrono::duration<double> timeout);
  /// Safe in a signal handler.
  void cancel() { cancelled_ = true; }

  bool isCancelled() const;
  /// Throws an ir::Error that says why, once cancelled.
  void check() const;

  /// The run's limit on memory travels here, since every request to a store is given a cancellation.
  void setMemoryLimit(uint64_t bytes) { memoryLimit_ = bytes; }
  /// Its own, else its parent's; absent if none was set.
  std::optional<uint64_t> memoryLimit() const {
    return memoryLimit_ || !parent_ ? memoryLimit_ : parent_->memoryLimit();
  }

private:
  bool isPastDeadline() const;

  const Cancellation *parent_;
  std::atomic<bool> cancelled_ = false;
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  std::optional<uint64_t> memoryLimit_;
};

} // namespace xrqc::runtime

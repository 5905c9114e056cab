#pragma once

#include "runtime/Cancellation.h"
#include "runtime/MemoryBudget.h"

namespace xrqc::stores {

/// The most bytes that one reply of a live store may have. It is a quarter of the run's memory, since reading
/// a long value takes up to four copies of it.
class ReplyLimit {
public:
  explicit ReplyLimit(const runtime::Cancellation &run)
      : bytes_(std::max(run.memoryLimit().value_or(runtime::MemoryBudget().limit()) / 4, leastBytes)) {}

  uint64_t bytes() const { return bytes_; }

  /// `sender` names the store.
  runtime::OverBudget refusal(const std::string &sender) const {
    return {ir::Fault::Store, sender + " sends a reply of more than the " + std::to_string(bytes_ >> 20) +
                                  " MiB that are allowed; narrow the query, or raise --max-memory"};
  }

private:
  /// A run with little memory must still be able to read what its stores hold.
  static constexpr uint64_t leastBytes = 16 << 20;

  uint64_t bytes_;
};

} // namespace xrqc::stores

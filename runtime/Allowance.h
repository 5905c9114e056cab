#pragma once

#include "runtime/Cancellation.h"
#include "runtime/MemoryBudget.h"
#include "runtime/ValuePool.h"

namespace xrqc::runtime {

/// Keeps a run's work on strings within its time and memory. It reserves the pool's strings, and the most
/// that any one piece of work has held beside them. Safe to share between threads.
class Allowance {
public:
  Allowance(const Cancellation &cancellation, MemoryBudget &memory, const ValuePool &pool)
      : cancellation_(cancellation), pool_(pool), room_(memory) {}

  /// Throws an ir::Error if time is up, or if the caller cannot hold so many bytes.
  void check(uint64_t heldBytes = 0) {
    cancellation_.check();
    room_.growTo(pool_.ownBytes() + heldBytes);
  }

private:
  const Cancellation &cancellation_;
  const ValuePool &pool_;
  Reservation room_;
};

} // namespace xrqc::runtime

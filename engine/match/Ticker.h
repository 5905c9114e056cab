#pragma once

#include "runtime/Cancellation.h"

namespace xrqc::engine {

/// Checks for cancellation in a loop whose steps are too small to look at the clock in each.
class Ticker {
public:
  explicit Ticker(const runtime::Cancellation &cancellation) : cancellation_(cancellation) {}

  /// A step is worth about the visit of one node.
  void tick(size_t steps = 1) {
    if ((steps_ += steps) >= 8192) {
      steps_ = 0;
      cancellation_.check();
    }
  }

private:
  const runtime::Cancellation &cancellation_;
  size_t steps_ = 0;
};

} // namespace xrqc::engine

#include "runtime/Cancellation.h"

#include "ir/Error.h"

#include <algorithm>

namespace xrqc::runtime {

void Cancellation::setTimeout(std::chrono::duration<double> timeout) {
  // The clock counts nanoseconds in 64 bits, which a huge timeout would overflow.
  constexpr std::chrono::duration<double> longest = std::chrono::years(100);
  deadline_ = std::chrono::steady_clock::now() +
              std::chrono::duration_cast<std::chrono::nanoseconds>(std::min(timeout, longest));
}

bool Cancellation::isPastDeadline() const {
  return deadline_ && std::chrono::steady_clock::now() >= *deadline_;
}

bool Cancellation::isCancelled() const {
  return cancelled_ || isPastDeadline() || (parent_ && parent_->isCancelled());
}

void Cancellation::check() const {
  if (parent_)
    parent_->check();
  if (isPastDeadline())
    throw ir::Error(ir::Fault::Store, "time ran out before the answer was complete");
  if (cancelled_)
    throw ir::Error(ir::Fault::Store, "interrupted before the answer was complete");
}

} // namespace xrqc::runtime

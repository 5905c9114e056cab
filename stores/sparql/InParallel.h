#pragma once

#include "stores/sparql/Session.h"

#include <llvm/ADT/ScopeExit.h>

#include <deque>
#include <future>

namespace xrqc::stores::sparql {

/// Runs `work(index, cancellation)` for the indices below `count`, a few at a time, and hands the results to
/// `take` in order, on this thread, until that returns false. With `startSlowly`, one runs at first, then
/// two.
template <typename Work, typename Take>
void inParallel(size_t count, bool startSlowly, const runtime::Cancellation &cancellation, Work work,
                Take take) {
  if (count == 1) {
    take(work(0, cancellation));
    return;
  }
  runtime::Cancellation abandoned(&cancellation);
  std::deque<std::future<decltype(work(0, cancellation))>> running;
  const auto abandon = llvm::make_scope_exit([&] { abandoned.cancel(); });
  size_t window = startSlowly ? 1 : parallelRequests - 1;
  for (size_t next = 0; next < count || !running.empty();
       window = std::min(window + 1, parallelRequests - 1)) {
    for (; next < count && running.size() < window; ++next)
      running.push_back(std::async(std::launch::async, [&, next] { return work(next, abandoned); }));
    if (!take(running.front().get()))
      return;
    running.pop_front();
  }
}

} // namespace xrqc::stores::sparql

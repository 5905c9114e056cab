#include "stores/support/AtOnce.h"

#include <exception>
#include <thread>
#include <vector>

namespace xrqc::stores {

void atOnce(size_t count, const runtime::Cancellation &cancellation,
            llvm::function_ref<void(size_t, const runtime::Cancellation &)> work) {
  runtime::Cancellation doomed(&cancellation);
  std::atomic<bool> hasFailed = false;
  std::exception_ptr failure;
  auto attempt = [&](size_t index) {
    try {
      work(index, doomed);
    } catch (...) {
      if (!hasFailed.exchange(true))
        failure = std::current_exception();
      doomed.cancel();
    }
  };
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (size_t index = 1; index < count; ++index)
    threads.emplace_back(attempt, index);
  if (count > 0)
    attempt(0);
  threads.clear();
  if (failure)
    std::rethrow_exception(failure);
}

} // namespace xrqc::stores

#include "stores/shards/Gather.h"

#include "stores/support/AtOnce.h"

#include <llvm/ADT/ScopeExit.h>

#include <condition_variable>
#include <deque>
#include <future>

namespace xrqc::stores::shards {
namespace {

class BatchQueue {
public:
  /// False if it is closed.
  bool push(runtime::Table batch) {
    constexpr size_t mostWaiting = 16;
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return isClosed_ || batches_.size() < mostWaiting; });
    if (isClosed_)
      return false;
    batches_.push_back(std::move(batch));
    changed_.notify_all();
    return true;
  }

  /// Absent once it is closed and empty.
  std::optional<runtime::Table> pop() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return isClosed_ || !batches_.empty(); });
    if (batches_.empty())
      return std::nullopt;
    runtime::Table batch = std::move(batches_.front());
    batches_.pop_front();
    changed_.notify_all();
    return batch;
  }

  void close() {
    const std::lock_guard lock(mutex_);
    isClosed_ = true;
    changed_.notify_all();
  }

private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<runtime::Table> batches_;
  bool isClosed_ = false;
};

} // namespace

void gather(size_t count, const runtime::Cancellation &cancellation, Producer produce,
            runtime::RowSink sink) {
  if (count == 1) {
    produce(0, cancellation, sink);
    return;
  }
  BatchQueue queue;
  runtime::Cancellation abandoned(&cancellation);
  std::future<void> producers = std::async(std::launch::async, [&] {
    const auto close = llvm::make_scope_exit([&] { queue.close(); });
    atOnce(count, abandoned, [&](size_t index, const runtime::Cancellation &own) {
      produce(index, own, [&](runtime::Table batch) { return queue.push(std::move(batch)); });
    });
  });
  const auto abandon = llvm::make_scope_exit([&] {
    abandoned.cancel();
    queue.close();
  });
  while (std::optional<runtime::Table> batch = queue.pop())
    if (!sink(std::move(*batch)))
      return;
  producers.get();
}

} // namespace xrqc::stores::shards

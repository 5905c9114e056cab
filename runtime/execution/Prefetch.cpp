#include "runtime/execution/Prefetch.h"

namespace xrqc::runtime {

Prefetch::Prefetch(const Cancellation &parent, MemoryBudget &memory, Producer producer)
    : cancellation_(&parent), room_(memory),
      thread_([this, producer = std::move(producer)] { produce(producer); }) {}

Prefetch::~Prefetch() {
  cancel();
  thread_.join();
}

void Prefetch::produce(const Producer &producer) {
  std::exception_ptr failure;
  try {
    producer(cancellation_, [&](Table batch) {
      cancellation_.check();
      const std::lock_guard lock(mutex_);
      room_.growToRows(waitingRows_ += batch.size(), batch.width());
      batches_.push_back(std::move(batch));
      changed_.notify_one();
      return true;
    });
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  failure_ = failure;
  finished_ = true;
  changed_.notify_one();
}

bool Prefetch::isFinished() {
  const std::lock_guard lock(mutex_);
  return finished_;
}

bool Prefetch::drain(RowSink sink) {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return finished_ || !batches_.empty(); });
    if (failure_)
      std::rethrow_exception(failure_);
    if (batches_.empty())
      return true;
    Table batch = std::move(batches_.front());
    batches_.pop_front();
    waitingRows_ -= batch.size();
    lock.unlock();
    if (!sink(std::move(batch)))
      return false;
  }
}

} // namespace xrqc::runtime

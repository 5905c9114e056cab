#pragma once

#include "runtime/Cancellation.h"
#include "runtime/MemoryBudget.h"

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace xrqc::runtime {

/// Runs a producer of rows on a thread of its own, and keeps its batches until they are asked for.
class Prefetch {
public:
  using Producer = std::function<void(const Cancellation &, RowSink)>;

  Prefetch(const Cancellation &parent, MemoryBudget &memory, Producer producer);
  /// Cancels the producer, and waits for it.
  ~Prefetch();

  /// Passes on the batches as they come, or the producer's exception. False if the sink wanted no more.
  bool drain(RowSink sink);
  void cancel() { cancellation_.cancel(); }
  bool isFinished();

private:
  void produce(const Producer &producer);

  Cancellation cancellation_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Table> batches_;
  size_t waitingRows_ = 0;
  Reservation room_;
  bool finished_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

} // namespace xrqc::runtime

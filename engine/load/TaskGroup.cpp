#include "engine/load/TaskGroup.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/Support/ThreadPool.h>

#include <atomic>

namespace xrqc::engine {

struct TaskGroup::State {
  std::atomic<uint64_t> added = 0, waiting = 0, failedTask = UINT64_MAX;
  std::mutex mutex;
  std::exception_ptr failure;
  const unsigned threads = llvm::hardware_concurrency().compute_thread_count();
  /// Last, so that its threads end before the rest goes.
#if LLVM_VERSION_MAJOR >= 19
  llvm::DefaultThreadPool pool;
#else
  llvm::ThreadPool pool;
#endif
};

TaskGroup::TaskGroup() : state_(std::make_unique<State>()) {}

TaskGroup::~TaskGroup() {
  state_->failedTask = 0;
  state_->pool.wait();
}

unsigned TaskGroup::threads() const {
  return state_->threads;
}

void TaskGroup::add(Task task) {
  ++state_->waiting;
  state_->pool.async([&state = *state_, number = state_->added++, task = std::move(task)] {
    --state.waiting;
    try {
      if (number < state.failedTask)
        task();
    } catch (...) {
      const std::lock_guard lock(state.mutex);
      if (number < state.failedTask) {
        state.failedTask = number;
        state.failure = std::current_exception();
      }
    }
  });
}

void TaskGroup::addOrRun(Task task) {
  if (state_->waiting < 2 * threads())
    add(std::move(task));
  else
    task();
}

void TaskGroup::wait() {
  state_->pool.wait();
  if (state_->failure)
    std::rethrow_exception(state_->failure);
}

} // namespace xrqc::engine

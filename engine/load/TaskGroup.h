#pragma once

#include <functional>
#include <memory>

namespace xrqc::engine {

/// Runs tasks on all cores, starting them in the order in which they come. Tasks may add tasks.
class TaskGroup {
public:
  using Task = std::function<void()>;

  TaskGroup();
  ~TaskGroup();

  unsigned threads() const;

  void add(Task task);
  /// Runs the task here and now if enough others are waiting, so that a producer cannot run far ahead.
  void addOrRun(Task task);

  /// After a failure, no later task starts. Throws what the earliest failed task threw.
  void wait();

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace xrqc::engine

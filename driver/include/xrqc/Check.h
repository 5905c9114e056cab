#pragma once

#include <xrqc/Xrqc.h>

/// Finds what keeps annotations from meeting their nodes, and why an answer is empty.
namespace xrqc {

/// Faults of one kind.
struct Finding {
  uint64_t count = 0;
  std::string cause, fix;
  /// The first few.
  std::vector<std::string> examples;
};

struct DataReport {
  /// Absent where a live store would have to read all that it holds.
  std::optional<uint64_t> documents, nodes, statedTriples, entailedTriples;
  /// The distinct nodes and documents that triples name.
  uint64_t annotatedNodes = 0;
  /// Not 0 if only this many triples were looked at, since a side is a live store.
  uint64_t sampledTriples = 0;
  /// The URIs that several elements share. Live stores are not searched for them.
  Finding duplicateIds;
  /// The pointers that lead to no node, the most frequent cause first.
  std::vector<Finding> danglingPointers;
};

DataReport checkData(const Sources &sources, const StopSource &stop = {});

/// A sentence on each element, attribute, predicate or class that the query names and the data lacks. It
/// looks at files and store files only, stops after about `seconds`, and throws no Error.
std::vector<std::string> findUnknownNames(const Query &query, const Sources &sources, double seconds,
                                          const StopSource &stop = {});

/// While it lives, it keeps what the operators did in this thread's last run.
class RunObserver {
public:
  RunObserver();
  RunObserver(const RunObserver &) = delete;
  RunObserver &operator=(const RunObserver &) = delete;
  ~RunObserver();

  bool hadSolutions(const Plan &plan) const;

  /// Says which part of the plan that just ran left it without a solution, and what may mend that. It stops
  /// looking after about `seconds`, sends nothing to a live store, and throws no Error.
  std::vector<std::string> explainEmptyAnswer(const Plan &plan, double seconds,
                                              const StopSource &stop = {}) const;

  struct State;

private:
  std::unique_ptr<State> state_;
};

} // namespace xrqc

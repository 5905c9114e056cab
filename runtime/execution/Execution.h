#pragma once

#include "runtime/Executor.h"
#include "runtime/execution/BlankNodeCheck.h"
#include "runtime/execution/CommonBlankNodes.h"
#include "runtime/execution/FilterVerdicts.h"
#include "runtime/execution/Prefetch.h"
#include "runtime/expressions/Evaluator.h"

namespace xrqc::runtime {

/// The keys of one enclosing bind join. They only restrict: an operator must yield every row that joins with
/// one of them, and may yield others.
struct KeyFrame {
  const Table &keys;
  const KeyFrame *enclosing = nullptr;
  /// Those of the variables whose keys are all nodes of the default graph.
  ir::Variables graphNodes;
  /// Whether an EXISTS substitutes the keys for an end of the path that gets them.
  bool areSubstituted = false;
};

/// What an operator inherits from those above it.
struct Scope {
  const Cancellation *cancellation;
  const KeyFrame *frame = nullptr;
  /// The one row that a correlated EXISTS substitutes into its pattern.
  const Table *outer = nullptr;
  bool mayStopEarly = false;
  /// The nearest filter above. If its input is a join, that may leave out the pairs that fail it.
  const ir::Filter *filter = nullptr;

  /// For a part that keys from above must not restrict.
  Scope withoutKeys() const { return {cancellation, nullptr, outer, mayStopEarly}; }
  /// For an input that is read to its end.
  Scope exhaustive() const { return {cancellation, frame, outer, false, filter}; }

  /// The nearest frame that has some of the variables, or null.
  const KeyFrame *frameOver(const ir::Variables &variables) const;
  /// The distinct keys of that frame, over those variables.
  std::optional<Table> keysOver(const ir::Variables &variables) const;
};

/// The distinct rows over those of the variables that every row binds.
Table distinctKeys(const Table &rows, const ir::Variables &variables);

/// One run of a plan. Operators push batches up to their parent's sink, and return false if it wanted no
/// more. Each group of operators is defined in a file of its own.
class Execution {
public:
  /// For the operators under `root`: the plan's own, or the body of a service.
  Execution(const ir::Plan &plan, ir::OpId root, const RunContext &context);

  bool run(ir::OpId id, const Scope &scope, RowSink sink);
  /// Gives the last warnings.
  Profile finish();

private:
  // Execution.cpp
  Table collect(ir::OpId id, const Scope &scope, Reservation &room);
  /// Hands over all the rows at once, or in growing chunks if `piecemeal`.
  bool runInChunks(ir::OpId id, const Scope &scope, bool piecemeal, RowSink sink);
  /// Null unless the operator waits for a remote store, and few others are running ahead.
  std::unique_ptr<Prefetch> startAhead(ir::OpId id, const Scope &scope);
  void record(ir::OpId id, llvm::function_ref<void(OperatorProfile &)> update);
  const ir::Variables &outputsOf(ir::OpId id) const { return outputs_.find(id)->second; }
  bool hasStableBlankNodes() const { return context_.stores.rdf.hasStableBlankNodes(); }

  // Fetches.cpp
  bool perform(ir::OpId id, const ir::FetchXml &fetch, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::FetchRdf &fetch, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Values &values, const Scope &scope, RowSink sink);
  template <typename Store, typename Fetch>
  bool fetchFrom(Store &store, ir::OpId id, const Fetch &fetch, bool distinct, const Scope &scope,
                 RowSink sink);

  // Matcher.cpp
  class Matcher;

  // Joins.cpp
  struct JoinTask;
  bool perform(ir::OpId id, const ir::OrderedJoin &join, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::LeftJoin &join, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Minus &minus, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Union &branches, const Scope &scope, RowSink sink);
  bool runJoin(const JoinTask &task, const Scope &scope, RowSink sink);
  bool runRightSide(const JoinTask &task, Matcher &left, const Scope &scope, Prefetch *ahead, RowSink sink);
  bool joinChunk(const JoinTask &task, const Table &left, const Scope &scope, Prefetch *ahead, RowSink sink);

  // Filters.cpp
  bool perform(ir::OpId id, const ir::Filter &filter, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Extend &extend, const Scope &scope, RowSink sink);
  bool runForExpression(ir::OpId input, const ir::Expression &expression, const Scope &scope, RowSink sink);
  std::vector<Value> evaluate(const ir::Expression &expression, const Table &rows, const Scope &scope);
  std::vector<uint32_t> passingRows(const ir::Expression &condition, const Table &rows, const Scope &scope);

  // Exists.cpp
  class ExistsBatch;
  ExistsResults testPatterns(const ir::Expression &expression, const Table &rows, const Scope &scope);
  std::vector<bool> testPattern(const ir::Exists &exists, const Table &rows, const Scope &scope);
  std::vector<bool> testEachRow(ir::OpId pattern, const Table &rows, const Scope &scope);

  // Modifiers.cpp
  bool perform(ir::OpId id, const ir::Project &project, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Distinct &distinct, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Order &order, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Slice &slice, const Scope &scope, RowSink sink);
  bool perform(ir::OpId id, const ir::Group &group, const Scope &scope, RowSink sink);
  std::vector<Value> aggregateGroups(const ir::Aggregate &aggregate, const Table &rows,
                                     llvm::ArrayRef<uint32_t> groupOfRow, size_t groups, const Scope &scope);

  // Closure.cpp
  class PathWalk;
  bool perform(ir::OpId id, const ir::Closure &closure, const Scope &scope, RowSink sink);

  // Prune.cpp
  bool perform(ir::OpId id, const ir::Prune &prune, const Scope &scope, RowSink sink);

  // XQueryFilters.cpp
  bool perform(ir::OpId id, const ir::DocumentFilter &filter, const Scope &scope, RowSink sink);
  std::vector<uint32_t> passingXQuery(const ir::Call &call, const Table &rows, const Scope &scope);
  FilterReply askEngine(const FilterRequest &request, const Cancellation &cancellation);
  void scanDocuments(const ir::XQuery &xquery, const Cancellation &cancellation);
  std::optional<Table> passingKeys(const ir::DocumentFilter &filter, const Scope &scope, Prefetch &scan);
  void warnOfFailedSolution(const std::string &cause);

  // Services.cpp
  bool perform(ir::OpId id, const ir::Service &service, const Scope &scope, RowSink sink);
  bool runAtEndpoint(ir::OpId id, const ir::Service &service, const Scope &scope, RowSink sink);

  const ir::Plan &plan_;
  const RunContext &context_;
  Allowance allowance_;
  Evaluator evaluator_;
  CommonBlankNodes commonBlankNodes_;
  BlankNodeCheck blankNodes_;
  llvm::DenseMap<ir::OpId, ir::Variables> outputs_;
  /// For each ORDER BY, the columns of its SELECT.
  llvm::DenseMap<ir::OpId, ir::Variables> tieBreakers_;
  /// The operators at or above one that asks a remote store, and those at or above a path.
  llvm::DenseSet<ir::OpId> remote_, walking_;
  std::atomic<size_t> runningAhead_ = 0;
  /// Each XQueryFILTER's operator, and what is known of it.
  std::map<const ir::XQuery *, std::pair<ir::OpId, FilterVerdicts>> filters_;
  std::atomic<bool> hasWarnedOfFilter_ = false;
  /// The silent services that have failed. The mutex guards it too.
  llvm::DenseSet<ir::OpId> failedServices_;
  std::mutex profileMutex_;
  Profile profile_;
};

/// The rows that are compatible with the scope's outer row, and joined with it on their own columns.
Table substituteOuter(Table rows, const Scope &scope);

/// Appends the batch to rows that are kept, and grows their reservation.
void keepRows(Table &kept, const Table &batch, Reservation &room);

/// Hands over a large table a batch at a time.
bool emitInBatches(const Table &rows, RowSink sink);

} // namespace xrqc::runtime

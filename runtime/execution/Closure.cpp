#include "ir/Analysis.h"
#include "ir/PathStart.h"
#include "runtime/execution/Execution.h"
#include "runtime/expressions/ValueHash.h"

#include <utility>

namespace xrqc::runtime {
namespace {

/// How many paths with `?`, `*` or `+` lie inside one another, at or below the operator.
size_t closureDepth(const ir::Plan &plan, ir::OpId id) {
  size_t below = 0;
  for (ir::OpId input : ir::inputsOf(plan[id]))
    below = std::max(below, closureDepth(plan, input));
  return below + (plan.getIf<ir::Closure>(id) ? 1 : 0);
}

/// Whether keys for the variable would restrict a fetch or a path at or below the operator.
bool takesKeysFor(const ir::Plan &plan, ir::OpId id, ir::VarId variable) {
  return llvm::any_of(ir::postOrder(plan, id), [&](ir::OpId part) {
    const auto *fetch = plan.getIf<ir::FetchRdf>(part);
    return fetch ? fetch->keys.variables.contains(variable)
                 : plan.getIf<ir::Closure>(part) && ir::outputsOf(plan, part).contains(variable);
  });
}

bool readsDefaultGraph(const ir::Plan &plan, ir::OpId id) {
  return llvm::all_of(ir::postOrder(plan, id), [&](ir::OpId part) {
    const auto *fetch = plan.getIf<ir::FetchRdf>(part);
    const auto *triples = plan.getIf<ir::Triples>(part);
    return fetch ? readsDefaultGraph(plan, fetch->body) : !triples || triples->isEntailed();
  });
}

} // namespace

/// Walks a path from one of its ends. It fetches the steps a frontier at a time, or all at once where nothing
/// says where to start. Under `GRAPH ?g` it fetches for all graphs together, and walks each on its own.
class Execution::PathWalk {
public:
  PathWalk(Execution &execution, const ir::Closure &closure, const Scope &scope)
      : execution_(execution), closure_(closure), scope_(scope), room_(execution.context_.memory),
        successorRoom_(execution.context_.memory) {
    ir::Variables keyed;
    for (const ir::TermOrVariable *end : {&closure.subject, &closure.object})
      if (keysOf(*end))
        keyed.insert(std::get<ir::VarId>(*end));
    const bool forward = ir::startOf(closure, keyed) != ir::PathStart::Object;
    near_ = forward ? &closure.subject : &closure.object;
    far_ = forward ? &closure.object : &closure.subject;
    from_ = forward ? closure.from : closure.to;
    to_ = forward ? closure.to : closure.from;
  }

  bool run(const ir::Variables &outputs, RowSink sink) {
    const std::vector<Node> starts = findStarts();
    explore(starts);
    BatchWriter writer(outputs, sink);
    return writePaths(starts, outputs, writer) && writePaths(substitutedStarts(starts), outputs, writer);
  }

private:
  /// A term, and under `GRAPH ?g` the graph in which it is walked.
  using Node = std::pair<Value, Value>;

  bool writePaths(llvm::ArrayRef<Node> starts, const ir::Variables &outputs, BatchWriter &writer) const {
    const auto *farTerm = std::get_if<ir::Term>(far_);
    const Value target = farTerm ? execution_.context_.pool.intern(*farTerm) : Value();
    auto isGraph = [&](const ir::TermOrVariable &end) {
      return closure_.graph && end == ir::TermOrVariable(*closure_.graph);
    };
    llvm::SmallVector<Value, 3> row(outputs.size());
    for (const auto &[start, graph] : starts) {
      scope_.cancellation->check();
      for (Value end : reachableFrom(start, graph)) {
        if ((farTerm ? end != target : *near_ == *far_ && end != start) ||
            (isGraph(*near_) && start != graph) || (isGraph(*far_) && end != graph))
          continue;
        for (size_t column = 0; column < outputs.size(); ++column)
          row[column] = isGraph(outputs[column])                        ? graph
                        : *near_ == ir::TermOrVariable(outputs[column]) ? start
                                                                        : end;
        if (!writer.add(row))
          return false;
      }
    }
    return writer.flush();
  }

  Node nodeAt(const Table &rows, size_t row, ir::VarId variable) const {
    return {rows.at(row, *rows.columnOf(variable)),
            closure_.graph ? rows.at(row, *rows.columnOf(*closure_.graph)) : Value()};
  }

  std::vector<Node> distinctNodes(const Table &rows, ir::VarId variable) const {
    std::vector<Node> nodes;
    llvm::DenseSet<Node> seen;
    for (size_t row = 0; row < rows.size(); ++row)
      if (const Node node = nodeAt(rows, row, variable); seen.insert(node).second)
        nodes.push_back(node);
    return nodes;
  }

  std::optional<Table> keysOf(const ir::TermOrVariable &end) const {
    const auto *variable = std::get_if<ir::VarId>(&end);
    // No store is sent a place.
    return variable && !execution_.plan_[*variable].mayBePlace ? scope_.keysOver(ir::variablesOf(*variable))
                                                               : std::nullopt;
  }

  Table fetch(ir::OpId id, ir::VarId keyed, const std::optional<std::vector<Value>> &values) {
    if (!values)
      return execution_.collect(id, {scope_.cancellation}, room_);
    const Table keys(ir::variablesOf(keyed), {*values}, values->size());
    const KeyFrame frame{keys, nullptr};
    return execution_.collect(id, {scope_.cancellation, &frame}, room_);
  }

  Table fetchSteps(const std::optional<std::vector<Value>> &frontier) {
    // Each frontier walks the paths inside the step anew, which is exponential in their depth.
    constexpr size_t deepestWalkedAnew = 3;
    hasAllSteps_ = !frontier || closureDepth(execution_.plan_, closure_.step) > deepestWalkedAnew ||
                   !takesKeysFor(execution_.plan_, closure_.step, from_);
    Table steps = fetch(closure_.step, from_, hasAllSteps_ ? std::nullopt : frontier);
    successorRoom_.growToRows(stepCount_ += steps.size(), 3);
    const llvm::ArrayRef<Value> ends = steps.column(*steps.columnOf(to_));
    for (size_t row = 0; row < steps.size(); ++row)
      successors_[nodeAt(steps, row, from_)].push_back(ends[row]);
    if (frontier)
      for (Value term : *frontier)
        fetched_.insert(term);
    return steps;
  }

  std::vector<Node> startsAt(Value constant) {
    if (!closure_.graph)
      return {{constant, Value()}};
    if (closure_.nodes)
      return distinctNodes(fetch(*closure_.nodes, closure_.from, std::nullopt), closure_.from);
    std::vector<Node> starts = distinctNodes(fetchSteps(std::vector{constant}), from_);
    llvm::erase_if(starts, [&](const Node &start) { return start.first != constant; });
    return starts;
  }

  /// Null unless the near end has keys, and a path of length zero between variables is possible.
  const KeyFrame *frameOfStarts() const {
    const auto *variable = std::get_if<ir::VarId>(near_);
    return variable && closure_.nodes && !closure_.graph ? scope_.frameOver(ir::variablesOf(*variable))
                                                         : nullptr;
  }

  /// Whether each of the near end's keys is a term that the path of length zero matches.
  bool reachThemselves(llvm::ArrayRef<Value> keys) const {
    const KeyFrame *frame = frameOfStarts();
    if (!frame || llvm::any_of(keys, [](Value key) { return ir::isFromXml(key.kind()); }))
      return false;
    return frame->areSubstituted || (frame->graphNodes.contains(std::get<ir::VarId>(*near_)) &&
                                     readsDefaultGraph(execution_.plan_, *closure_.nodes));
  }

  std::vector<Node> findStarts() {
    if (const auto *term = std::get_if<ir::Term>(near_))
      return startsAt(execution_.context_.pool.intern(*term));
    std::optional<std::vector<Value>> keys;
    if (const std::optional<Table> table = keysOf(*near_))
      keys = table->column(0).vec();
    if (keys && reachThemselves(*keys))
      return distinctNodes({ir::variablesOf(from_), {*keys}, keys->size()}, from_);
    // Keys from XML are strings: the store tells which terms they stand for.
    const ir::VarId column = closure_.nodes ? closure_.from : from_;
    const Table found = closure_.nodes ? fetch(*closure_.nodes, column, keys) : fetchSteps(keys);
    if (closure_.nodes && !keys)
      fetchSteps(std::nullopt);
    return distinctNodes(found, column);
  }

  /// Unbound unless an EXISTS substitutes a value for this end.
  Value substitutedFor(const ir::TermOrVariable &end) const {
    const auto *variable = std::get_if<ir::VarId>(&end);
    const auto column = variable && scope_.outer ? scope_.outer->columnOf(*variable) : std::nullopt;
    return column ? scope_.outer->at(0, *column) : Value();
  }

  /// The keys from XML that stand for none of the terms.
  static std::vector<Node> keysBesides(llvm::ArrayRef<Node> terms, llvm::ArrayRef<Value> keys) {
    llvm::DenseSet<StringId> strings;
    for (const Node &node : terms)
      if (node.first.kind() != ir::TermKind::Blank)
        strings.insert(node.first.string());
    std::vector<Node> others;
    for (Value key : keys)
      if (ir::isFromXml(key.kind()) && !strings.contains(key.string()))
        others.emplace_back(key, Value());
    return others;
  }

  /// A value that EXISTS substitutes is a constant, and so reaches itself even where it is in no triple.
  std::vector<Node> substitutedStarts(llvm::ArrayRef<Node> found) {
    if (const KeyFrame *frame = frameOfStarts(); frame && frame->areSubstituted)
      return keysBesides(found, frame->keys.column(0));
    const Value constant = substitutedFor(*near_);
    if (!closure_.nodes || !constant.isBound() || constant.kind() == ir::TermKind::Place)
      return {};
    llvm::DenseSet<Value> graphs;
    for (const auto &[term, graph] : found)
      if (joins(term, constant))
        graphs.insert(graph);
    if (graphs.contains(closure_.graph ? execution_.context_.pool.shown(substitutedFor(*closure_.graph))
                                       : Value()))
      return {};
    if (!closure_.graph)
      return {{constant, Value()}};
    std::vector<Node> starts;
    const Table all = fetch(*closure_.nodes, closure_.from, std::nullopt);
    for (Value graph : all.column(*all.columnOf(*closure_.graph)))
      if (graphs.insert(graph).second)
        starts.emplace_back(constant, graph);
    return starts;
  }

  /// Fetches the steps of all that the starts reach.
  void explore(std::vector<Node> frontier) {
    llvm::DenseSet<Node> known(frontier.begin(), frontier.end());
    while (!hasAllSteps_ && !frontier.empty()) {
      std::vector<Value> terms;
      for (const Node &node : frontier)
        if (fetched_.insert(node.first).second)
          terms.push_back(node.first);
      if (!terms.empty())
        fetchSteps(std::move(terms));
      if (closure_.repeat == ir::Closure::Repeat::ZeroOrOne)
        return;
      for (const Node &node : std::exchange(frontier, {}))
        for (Value next : successorsOf(node))
          if (known.insert({next, node.second}).second)
            frontier.emplace_back(next, node.second);
    }
  }

  llvm::ArrayRef<Value> successorsOf(const Node &node) const {
    const auto found = successors_.find(node);
    return found == successors_.end() ? llvm::ArrayRef<Value>() : found->second;
  }

  std::vector<Value> reachableFrom(Value start, Value graph) const {
    std::vector<Value> reached;
    llvm::SmallDenseSet<Value, 16> seen;
    auto reach = [&](Value node) {
      if (seen.insert(node).second)
        reached.push_back(node);
    };
    auto stepFrom = [&](Value term) { llvm::for_each(successorsOf({term, graph}), reach); };
    if (closure_.repeat != ir::Closure::Repeat::OneOrMore)
      reach(start);
    stepFrom(start);
    if (closure_.repeat != ir::Closure::Repeat::ZeroOrOne)
      for (size_t next = 0; next < reached.size(); ++next)
        stepFrom(reached[next]);
    return reached;
  }

  Execution &execution_;
  const ir::Closure &closure_;
  const Scope &scope_;
  Reservation room_, successorRoom_;
  const ir::TermOrVariable *near_, *far_;
  ir::VarId from_, to_;
  llvm::DenseMap<Node, llvm::SmallVector<Value, 1>> successors_;
  /// The terms whose steps have been asked for.
  llvm::DenseSet<Value> fetched_;
  size_t stepCount_ = 0;
  bool hasAllSteps_ = false;
};

bool Execution::perform(ir::OpId id, const ir::Closure &closure, const Scope &scope, RowSink sink) {
  return PathWalk(*this, closure, scope).run(outputsOf(id), [&](Table rows) {
    return sink(substituteOuter(std::move(rows), scope));
  });
}

} // namespace xrqc::runtime

#pragma once

#include "engine/match/GraphView.h"
#include "engine/match/Sieves.h"
#include "engine/match/Ticker.h"
#include "ir/Operators.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::engine {

/// A basic graph pattern as a pipeline of index joins. Each step finds the triples that agree with all that
/// is bound as one range of a sorted order; where those look-ups ascend, it is a merge join.
class TripleJoin {
public:
  /// Takes the terms of `variables()`, and says whether to go on.
  using Sink = llvm::function_ref<bool(llvm::ArrayRef<TermId>)>;

  /// The terms that are of use for variables; it may yield others too. None of them is a key.
  using Restrictions = std::vector<std::pair<ir::VarId, NodeSieve>>;

  /// With `outputs`, solutions that differ only in other variables may be left out. If the triples have a
  /// graph, the view must be one of the stated triples.
  TripleJoin(const GraphView &view, const ir::Triples &triples, const ir::Variables &keys,
             const ir::Variables *outputs, Restrictions &&restrictions, Ticker &ticker);

  /// The keys come first.
  const ir::Variables &variables() const { return variables_; }

  /// Yields each solution with these terms for the keys once. False if the sink has said no.
  bool run(llvm::ArrayRef<TermId> key, Sink sink);

private:
  /// A pattern with its places as indexes into `terms_`, where the constants follow the variables.
  struct Pattern {
    std::array<unsigned, 3> places;
    uint64_t count;
    const PredicateRecord *predicate;
  };

  struct Step {
    Order order;
    /// In that order. The first `known` are bound before this step.
    std::array<unsigned, 3> places;
    unsigned known;
    /// A variable that the pattern has twice is bound at its first place, and compared at the others.
    std::array<bool, 3> repeats;
    /// Nothing later needs what it binds, so one triple is enough.
    bool takesOne;
    /// It binds the graph's name, or the name was bound before it. If neither, one of its places is the name.
    bool bindsGraph, knowsGraph;
    /// In the SPO order, for the positions of its triples.
    size_t positionCursor;
    std::array<size_t, 2> cursors;
    /// Set if it looks up subjects of one predicate. Once the failed look-ups have cost as much as a scan of
    /// the predicate's triples, it gathers `subjects`.
    const PredicateRecord *predicate;
    uint64_t failures;
    std::optional<NumberSieve> subjects;
  };

  enum class Flow : uint8_t { GoOn, NextOutput, Stop };

  /// Triples are read so many at a time.
  static constexpr size_t piece = 256;
  using Selection = llvm::SmallVector<uint8_t, piece>;

  double fanOut(const Pattern &pattern, const std::vector<bool> &bound) const;
  void addStep(const Pattern &pattern, std::vector<bool> &bound);
  void markShortcuts(const ir::Variables &outputs);
  void noteFailure(Step &step);
  /// The indexes of the triples that pass the sieves.
  Selection sift(const Step &step, llvm::ArrayRef<Triple> triples) const;
  bool bind(const Step &step, const Triple &triple);
  Flow runFrom(size_t index, Sink sink);
  /// Goes on with what the step has bound. Says how the step ends, unless it should try its next triple.
  std::optional<Flow> runAfter(size_t index, Sink sink);
  /// `runFrom` for a view that has only some graphs, or for triples that have a graph.
  Flow runInGraphs(size_t index, Sink sink);
  std::optional<Flow> tryTriple(size_t index, const Triple &triple, size_t position,
                                std::optional<GraphId> graph, Sink sink);
  /// With no pattern, each graph is a solution.
  bool listGraphs(Sink sink);

  const GraphView &view_;
  Ticker &ticker_;
  ir::Variables variables_;
  std::vector<TermId> terms_;
  /// Like `terms_`.
  std::vector<std::optional<NodeSieve>> sieves_;
  std::vector<Step> steps_;
  /// From this step on, no output is bound: one solution of the rest is enough.
  std::optional<size_t> outputsKnownAt_;
  /// In `terms_`, the name of the graph that all patterns match in.
  std::optional<unsigned> graph_;
  bool isEmpty_ = false, isGraphGiven_ = false;
};

} // namespace xrqc::engine

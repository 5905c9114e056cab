#include "engine/match/TripleJoin.h"

#include "ir/Analysis.h"

#include <numeric>

namespace xrqc::engine {

TripleJoin::TripleJoin(const GraphView &view, const ir::Triples &triples, const ir::Variables &keys,
                       const ir::Variables *outputs, Restrictions &&restrictions, Ticker &ticker)
    : view_(view), ticker_(ticker), variables_(ir::unite(keys, ir::variablesOf(triples))),
      terms_(variables_.size()) {
  std::vector<Pattern> rest;
  for (const ir::TriplePattern &pattern : triples.patterns) {
    Pattern &resolved = rest.emplace_back(Pattern{.count = view.count(pattern)});
    if (resolved.count == 0) {
      isEmpty_ = true;
      return;
    }
    for (unsigned place = 0; place < 3; ++place) {
      if (const auto *variable = std::get_if<ir::VarId>(placesOf(pattern)[place])) {
        resolved.places[place] = llvm::find(variables_, *variable) - variables_.begin();
      } else {
        resolved.places[place] = terms_.size();
        terms_.push_back(*view.data.findTerm(std::get<ir::Term>(*placesOf(pattern)[place])));
      }
    }
    if (std::holds_alternative<ir::Term>(pattern.predicate))
      resolved.predicate = view.predicates.find(terms_[resolved.places[1]]);
  }

  if (const auto *variable = triples.graph ? std::get_if<ir::VarId>(&*triples.graph) : nullptr) {
    graph_ = llvm::find(variables_, *variable) - variables_.begin();
  } else if (triples.graph) {
    const std::optional<TermId> name = view.data.findTerm(std::get<ir::Term>(*triples.graph));
    isEmpty_ = !name;
    graph_ = terms_.size();
    terms_.push_back(name.value_or(0));
  }

  sieves_.resize(terms_.size());
  for (auto &[variable, sieve] : restrictions)
    if (variables_.contains(variable))
      sieves_[llvm::find(variables_, variable) - variables_.begin()] = std::move(sieve);

  std::vector<bool> bound(terms_.size(), true);
  std::fill(bound.begin() + keys.size(), bound.begin() + variables_.size(), false);
  isGraphGiven_ = graph_ && bound[*graph_];
  while (!rest.empty()) {
    const auto next =
        std::min_element(rest.begin(), rest.end(), [&](const Pattern &left, const Pattern &right) {
          return fanOut(left, bound) < fanOut(right, bound);
        });
    addStep(*next, bound);
    rest.erase(next);
  }
  if (outputs)
    markShortcuts(*outputs);
}

/// How many triples of the pattern go with one solution so far.
double TripleJoin::fanOut(const Pattern &pattern, const std::vector<bool> &bound) const {
  const auto count = static_cast<double>(pattern.count);
  const auto terms = static_cast<double>(view_.data.graph.terms.size());
  const std::array<double, 3> distinct = {pattern.predicate ? pattern.predicate->subjects : terms / 2,
                                          static_cast<double>(view_.predicates.records.size()),
                                          pattern.predicate ? pattern.predicate->objects : terms / 2};
  constexpr double restrictedShare = 0.1;
  double triples = count;
  bool bindsAny = false;
  for (unsigned place = 0; place < 3; ++place) {
    const unsigned term = pattern.places[place];
    bindsAny |= !bound[term];
    if (!bound[term] && sieves_[term])
      triples *= restrictedShare;
    if (bound[term] && term < variables_.size())
      triples /= std::max(1.0, std::min(count, distinct[place]));
  }
  // A mere test can only drop solutions, and the rarer its triples the more.
  return bindsAny ? triples : -1 / count;
}

void TripleJoin::addStep(const Pattern &pattern, std::vector<bool> &bound) {
  const auto [order, known] =
      orderFor({bound[pattern.places[0]], bound[pattern.places[1]], bound[pattern.places[2]]});
  Step step = {.order = order,
               .places = pattern.places,
               .known = known,
               .predicate = order == Spo && known >= 2 ? pattern.predicate : nullptr};
  std::rotate(step.places.begin(), step.places.begin() + order, step.places.end());
  step.knowsGraph = graph_ && bound[*graph_];
  for (unsigned place = known; place < 3; ++place) {
    step.repeats[place] = bound[step.places[place]];
    bound[step.places[place]] = true;
  }
  if (graph_) {
    step.bindsGraph = !bound[*graph_];
    bound[*graph_] = true;
  }
  steps_.push_back(std::move(step));
}

void TripleJoin::markShortcuts(const ir::Variables &outputs) {
  std::vector<bool> usedLater(terms_.size());
  for (size_t index = steps_.size(); index-- > 0;) {
    Step &step = steps_[index];
    llvm::SmallVector<unsigned, 4> binds(step.places.begin() + step.known, step.places.end());
    if (step.bindsGraph)
      binds.push_back(*graph_);
    const bool bindsOutput =
        llvm::any_of(binds, [&](unsigned term) { return outputs.contains(variables_[term]); });
    if (bindsOutput && !outputsKnownAt_)
      outputsKnownAt_ = index + 1;
    step.takesOne =
        !bindsOutput && llvm::none_of(binds, [&](unsigned term) { return bool(usedLater[term]); });
    for (const unsigned term : step.places)
      usedLater[term] = true;
    if (graph_)
      usedLater[*graph_] = true;
  }
  outputsKnownAt_ = outputsKnownAt_.value_or(0);
}

bool TripleJoin::run(llvm::ArrayRef<TermId> key, Sink sink) {
  llvm::copy(key, terms_.begin());
  if (isEmpty_)
    return true;
  return graph_ && steps_.empty() ? listGraphs(sink) : runFrom(0, sink) != Flow::Stop;
}

bool TripleJoin::listGraphs(Sink sink) {
  if (isGraphGiven_)
    return !view_.findGraph(terms_[*graph_]) || sink(terms_);
  const Column<GraphRecord> &records = view_.data.graph.named.records;
  for (size_t index = 0; index < (view_.graphs ? view_.graphs->size() : records.size()); ++index) {
    ticker_.tick();
    terms_[*graph_] = records[view_.graphs ? (*view_.graphs)[index] : index].name;
    if (!sink(terms_))
      return false;
  }
  return true;
}

void TripleJoin::noteFailure(Step &step) {
  constexpr uint64_t triplesWorthALookUp = 96;
  if (!step.predicate || step.subjects || ++step.failures * triplesWorthALookUp < step.predicate->triples)
    return;
  NumberSieve &subjects = step.subjects.emplace(step.predicate->subjects, view_.data.graph.terms.size());
  for (const TripleSet *set : view_.sets) {
    const Range range = set->withPrefix(Pos, {step.predicate->predicate}, 1);
    for (const Triple &triple : set->orders[Pos].slice(range.first, range.last))
      subjects.add(triple[2]);
  }
}

TripleJoin::Selection TripleJoin::sift(const Step &step, llvm::ArrayRef<Triple> triples) const {
  Selection selection;
  selection.resize_for_overwrite(triples.size());
  uint8_t *const indexes = selection.data();
  size_t count = triples.size();
  std::iota(indexes, indexes + count, 0);
  for (unsigned place = step.known; place < 3; ++place) {
    if (!sieves_[step.places[place]])
      continue;
    const NodeSieve &sieve = *sieves_[step.places[place]];
    auto termAt = [&](size_t at) { return triples[indexes[at]][place]; };
    size_t kept = 0;
    auto keepIf = [&](size_t at, bool passes) {
      indexes[kept] = indexes[at];
      kept += passes ? 1 : 0;
    };
    for (size_t at = 0; at < count; ++at)
      keepIf(at, sieve.mayPass(termAt(at)));
    forEachPrepared(
        std::exchange(kept, 0), blockPrefetchDistance, [&](size_t at) { sieve.prefetch(termAt(at)); },
        [&](size_t at) { keepIf(at, sieve.passes(termAt(at))); });
    count = kept;
  }
  selection.truncate(count);
  return selection;
}

/// False if a variable that the pattern has twice would get two terms.
bool TripleJoin::bind(const Step &step, const Triple &triple) {
  for (unsigned place = step.known; place < 3; ++place) {
    if (step.repeats[place] && terms_[step.places[place]] != triple[place])
      return false;
    terms_[step.places[place]] = triple[place];
  }
  return true;
}

inline std::optional<TripleJoin::Flow> TripleJoin::runAfter(size_t index, Sink sink) {
  const Flow flow = runFrom(index + 1, sink);
  if (flow == Flow::Stop || (flow == Flow::NextOutput && index >= *outputsKnownAt_))
    return flow;
  return steps_[index].takesOne ? std::optional(Flow::GoOn) : std::nullopt;
}

TripleJoin::Flow TripleJoin::runFrom(size_t index, Sink sink) {
  if (index == steps_.size())
    return !sink(terms_) ? Flow::Stop : outputsKnownAt_ ? Flow::NextOutput : Flow::GoOn;
  ticker_.tick(8);
  if (graph_ || view_.graphs)
    return runInGraphs(index, sink);
  Step &step = steps_[index];
  const Triple key = {terms_[step.places[0]], terms_[step.places[1]], terms_[step.places[2]]};
  if (step.subjects && !step.subjects->passes(key[0]))
    return Flow::GoOn;
  bool hasTriples = false;
  for (size_t set = 0; set < view_.sets.size(); ++set) {
    const TripleSet &all = *view_.sets[set];
    for (Range range = all.withPrefix(step.order, key, step.known, step.cursors[set]); !range.empty();
         range.first += piece) {
      const llvm::ArrayRef<Triple> triples =
          all.orders[step.order].slice(range.first, std::min(range.first + piece, range.last));
      ticker_.tick(triples.size());
      hasTriples = true;
      for (const uint8_t selected : sift(step, triples)) {
        if (!bind(step, triples[selected]))
          continue;
        if (const std::optional<Flow> end = runAfter(index, sink))
          return *end;
      }
    }
  }
  if (!hasTriples)
    noteFailure(step);
  return Flow::GoOn;
}

TripleJoin::Flow TripleJoin::runInGraphs(size_t index, Sink sink) {
  Step &step = steps_[index];
  const TripleSet &stated = view_.data.graph.stated;
  const NamedGraphs &named = view_.data.graph.named;
  const std::optional<GraphId> graph = step.knowsGraph ? view_.findGraph(terms_[*graph_]) : std::nullopt;
  if (step.knowsGraph && !graph)
    return Flow::GoOn;
  const Triple key = {terms_[step.places[0]], terms_[step.places[1]], terms_[step.places[2]]};
  const Range range = stated.withPrefix(step.order, key, step.known, step.cursors[0]);

  // A small graph is read through its list. Testing a triple of another order takes a search, and so costs
  // more.
  constexpr size_t readsWorthASearch = 8;
  std::optional<Range> list = graph ? named.listOf(*graph) : std::nullopt;
  if (list && step.order == Spo) {
    list->first = named.lists.search(*list, [&](uint32_t position) { return position < range.first; });
    list->last = named.lists.gallop(*list, [&](uint32_t position) { return position < range.last; });
  }
  const bool readsList = list && list->size() <= readsWorthASearch * range.size();
  for (Range rest = readsList ? *list : range; !rest.empty(); ++rest.first) {
    ticker_.tick(4);
    size_t position = readsList ? named.lists[rest.first] : rest.first;
    Triple triple = stated.orders[readsList ? Spo : step.order][position];
    if (readsList)
      std::rotate(triple.begin(), triple.begin() + step.order, triple.end());
    else if (step.order != Spo && !named.homes.empty())
      position = stated.positionOf(step.order, triple, step.positionCursor);
    if (std::equal(key.begin(), key.begin() + step.known, triple.begin()))
      if (const std::optional<Flow> end = tryTriple(index, triple, position, graph, sink))
        return *end;
  }
  return Flow::GoOn;
}

std::optional<TripleJoin::Flow> TripleJoin::tryTriple(size_t index, const Triple &triple, size_t position,
                                                      std::optional<GraphId> graph, Sink sink) {
  const Step &step = steps_[index];
  const Graph &all = view_.data.graph;
  if (!bind(step, triple))
    return std::nullopt;
  if (!graph_)
    return view_.admitsTriple(position) ? runAfter(index, sink) : std::nullopt;
  if (!step.bindsGraph) {
    if (!step.knowsGraph)
      graph = view_.findGraph(terms_[*graph_]);
    return graph && all.named.holds(*graph, position, all.stated.size()) ? runAfter(index, sink)
                                                                         : std::nullopt;
  }
  std::optional<Flow> end;
  all.named.forEachGraphOf(position, all.stated.size(), [&](GraphId each) {
    terms_[*graph_] = all.named.records[each].name;
    return !view_.admits(each) || !(end = runAfter(index, sink));
  });
  return end;
}

} // namespace xrqc::engine

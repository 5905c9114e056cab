#include "engine/match/TripleJoin.h"

#include "ir/Analysis.h"
#include "ir/Views.h"

#include <numeric>

namespace xrqc::engine {
namespace {

/// The order in which the known places come first, and their number.
std::pair<Order, unsigned> orderFor(const std::array<bool, 3> &known) {
  const auto count = static_cast<unsigned>(llvm::count(known, true));
  for (const Order order : {Pos, Osp})
    if (known[order] && !known[(order + 2) % 3])
      return {order, count};
  return {Spo, count};
}

std::array<const ir::TermOrVariable *, 3> placesOf(const ir::TriplePattern &pattern) {
  return {&pattern.subject, &pattern.predicate, &pattern.object};
}

} // namespace

GraphView::GraphView(const StoreData &data, bool entailed)
    : data(data), sets{&data.graph.stated},
      predicates(entailed && data.graph.entailed.size() > 0 ? data.graph.allPredicates
                                                            : data.graph.statedPredicates) {
  if (entailed && data.graph.entailed.size() > 0)
    sets.push_back(&data.graph.entailed);
}

uint64_t GraphView::count(const ir::TriplePattern &pattern) const {
  Triple key{};
  std::array<bool, 3> known{};
  for (unsigned place = 0; place < 3; ++place) {
    if (const auto *constant = std::get_if<ir::Term>(placesOf(pattern)[place])) {
      const std::optional<TermId> term = data.findTerm(*constant);
      if (!term)
        return 0;
      key[place] = *term;
      known[place] = true;
    }
  }
  const auto [order, length] = orderFor(known);
  std::rotate(key.begin(), key.begin() + order, key.end());
  if (order == Pos && length == 1) {
    const PredicateRecord *record = predicates.find(key[0]);
    return record ? record->triples : 0;
  }
  uint64_t triples = 0;
  for (const TripleSet *set : sets)
    triples += set->withPrefix(order, key, length).size();
  return triples;
}

TripleJoin::TripleJoin(const GraphView &view, llvm::ArrayRef<ir::TriplePattern> patterns,
                       const ir::Variables &keys, const ir::Variables *outputs, Restrictions &&restrictions,
                       Ticker &ticker)
    : view_(view), ticker_(ticker), variables_(ir::unite(keys, ir::variablesOf(patterns))),
      terms_(variables_.size()) {
  std::vector<Pattern> rest;
  for (const ir::TriplePattern &pattern : patterns) {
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

  sieves_.resize(terms_.size());
  for (auto &[variable, sieve] : restrictions)
    if (variables_.contains(variable))
      sieves_[llvm::find(variables_, variable) - variables_.begin()] = std::move(sieve);

  std::vector<bool> bound(terms_.size(), true);
  std::fill(bound.begin() + keys.size(), bound.begin() + variables_.size(), false);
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
  for (unsigned place = known; place < 3; ++place) {
    step.repeats[place] = bound[step.places[place]];
    bound[step.places[place]] = true;
  }
  steps_.push_back(std::move(step));
}

void TripleJoin::markShortcuts(const ir::Variables &outputs) {
  std::vector<bool> usedLater(terms_.size());
  for (size_t index = steps_.size(); index-- > 0;) {
    Step &step = steps_[index];
    const llvm::ArrayRef<unsigned> binds = ir::viewOf(step.places).drop_front(step.known);
    const bool bindsOutput =
        llvm::any_of(binds, [&](unsigned term) { return outputs.contains(variables_[term]); });
    if (bindsOutput && !outputsKnownAt_)
      outputsKnownAt_ = index + 1;
    step.takesOne =
        !bindsOutput && llvm::none_of(binds, [&](unsigned term) { return bool(usedLater[term]); });
    for (const unsigned term : step.places)
      usedLater[term] = true;
  }
  outputsKnownAt_ = outputsKnownAt_.value_or(0);
}

bool TripleJoin::run(llvm::ArrayRef<TermId> key, Sink sink) {
  llvm::copy(key, terms_.begin());
  return isEmpty_ || runFrom(0, sink) != Flow::Stop;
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

TripleJoin::Flow TripleJoin::runFrom(size_t index, Sink sink) {
  if (index == steps_.size())
    return !sink(terms_) ? Flow::Stop : outputsKnownAt_ ? Flow::NextOutput : Flow::GoOn;
  ticker_.tick(8);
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
        const Flow flow = runFrom(index + 1, sink);
        if (flow == Flow::Stop || (flow == Flow::NextOutput && index >= *outputsKnownAt_))
          return flow;
        if (step.takesOne)
          return Flow::GoOn;
      }
    }
  }
  if (!hasTriples)
    noteFailure(step);
  return Flow::GoOn;
}

} // namespace xrqc::engine

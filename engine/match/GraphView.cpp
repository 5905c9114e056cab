#include "engine/match/GraphView.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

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

bool GraphView::admitsTriple(size_t position) const {
  return !data.graph.named.forEachGraphOf(position, data.graph.stated.size(),
                                          [&](GraphId graph) { return !admits(graph); });
}

std::optional<GraphId> GraphView::findGraph(TermId name) const {
  const std::optional<GraphId> graph = data.graph.named.find(name);
  return graph && admits(*graph) ? graph : std::nullopt;
}

} // namespace xrqc::engine

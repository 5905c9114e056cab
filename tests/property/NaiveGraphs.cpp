// Datasets, GRAPH and DESCRIBE.

#include "property/Naive.h"

namespace xrqc::property {

Naive::Naive(const Instance &instance, const Dataset &dataset, bool entailment)
    : instance_(instance), outermost_(*this), remote_(new Naive(*this, instance.remote)) {
  const bool reachesAll = dataset.named.empty() && (dataset.byOptions || !dataset.isChosen());
  for (const auto &[name, triples] : instance.graphs) {
    if (!dataset.isChosen() || std::ranges::count(dataset.merged, name))
      for (const Triple &triple : triples)
        addOnce(stated_, triple);
    if (!triples.empty() && (reachesAll || std::ranges::count(dataset.named, name)))
      named_.emplace_back(name, std::shared_ptr<Naive>(new Naive(*this, triples)));
  }
  graph_ = entailment ? closure(stated_) : stated_;
}

Naive::Naive(const Naive &outermost, const std::vector<Triple> &stated)
    : instance_(outermost.instance_), outermost_(outermost) {
  for (const Triple &triple : stated)
    addOnce(graph_, triple);
}

Rows Naive::inGraphs(const Nested &nested) const {
  Rows rows;
  for (const auto &[name, inside] : namedGraphs())
    if (const Rows named = unify(nested.graph, {name}); !named.empty())
      std::ranges::copy(join(inside->solutions(nested.groups[0]), named), std::back_inserter(rows));
  return rows;
}

std::vector<Triple> describe(const Query &query, const Rows &solutions, const std::vector<Triple> &stated) {
  std::vector<Term> resources{query.described};
  for (const Row &row : solutions)
    for (const Variable variable : query.head) {
      const auto &[term, origin] = row.of[variable];
      // The language does not say whether a text that spells an IRI is that resource.
      if (origin > Value::NodeUri && term->text.starts_with("http"))
        throw Unsuitable{};
      addOnce(resources, term);
    }
  std::vector<Triple> triples;
  for (size_t i = 0; i < resources.size(); ++i)
    for (const Triple &triple : stated)
      if (triple[0] == resources[i]) {
        triples.push_back(triple);
        if (triple[2]->kind == TermData::Blank)
          addOnce(resources, triple[2]);
      }
  return triples;
}

} // namespace xrqc::property

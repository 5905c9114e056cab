#include "engine/match/Datasets.h"

#include "engine/match/Ticker.h"
#include "engine/rdf/Saturation.h"
#include "engine/rdf/TripleIndexing.h"

namespace xrqc::engine {
namespace {

RdfsTerms rdfsTermsOf(const StoreData &data) {
  std::array<TermId, rdfsIris.size()> terms{};
  for (size_t index = 0; index < terms.size(); ++index) {
    const std::optional<TermId> term = data.findTerm(ir::Term::iri(rdfsIris[index]));
    data.graph.terms.require(term.has_value());
    terms[index] = term.value_or(0);
  }
  return {terms[0], terms[1], terms[2], terms[3], terms[4]};
}

/// Without a triple of the schema, nothing is entailed.
bool hasSchema(const GraphView &view) {
  const TripleSet &stated = view.data.graph.stated;
  const RdfsTerms rdfs = rdfsTermsOf(view.data);
  size_t cursor = 0;
  for (const TermId predicate : {rdfs.subClassOf, rdfs.subPropertyOf, rdfs.domain, rdfs.range})
    for (Range range = stated.withPrefix(Pos, {predicate}, 1); !range.empty(); ++range.first)
      if (view.admitsTriple(stated.positionOf(Pos, stated.orders[Pos][range.first], cursor)))
        return true;
  return false;
}

TripleSet triplesOfGraphs(const Graph &graph, llvm::ArrayRef<GraphId> graphs,
                          const runtime::Cancellation &cancellation) {
  Ticker ticker(cancellation);
  Buffer<Triple> triples;
  for (const GraphId each : graphs) {
    graph.forEachPositionIn(each, [&](size_t position) {
      ticker.tick();
      const Triple &triple = graph.stated.orders[Spo][position];
      // Indexing counts by term, and a store file may hold any numbers.
      for (const TermId term : triple)
        graph.terms.require(graph.terms[term].tag() < graph.tags.size());
      triples.push(triple);
    });
  }
  return indexTriples(std::move(triples), graph.terms.size());
}

} // namespace

struct Datasets::Merge {
  Merge(const StoreData &data, const std::vector<GraphId> &graphs, bool isEntailed,
        const runtime::Cancellation &cancellation)
      : graphs(graphs), isEntailed(isEntailed), stated(triplesOfGraphs(data.graph, graphs, cancellation)),
        predicates(gatherPredicates(data.graph, stated)), view(data, {&stated}, predicates) {
    if (!isEntailed)
      return;
    entailed = indexTriples(deriveTriples(data.graph, stated, predicates, rdfsTermsOf(data), cancellation),
                            data.graph.terms.size(), stated);
    if (entailed.size() == 0)
      return;
    cancellation.check();
    predicates = gatherPredicates(data.graph, stated, entailed);
    view.sets.push_back(&entailed);
  }

  std::vector<GraphId> graphs;
  bool isEntailed;
  TripleSet stated, entailed;
  PredicateCatalog predicates;
  GraphView view;
};

std::vector<GraphId> Datasets::findGraphs(const std::vector<std::string> &names) const {
  std::vector<GraphId> graphs;
  for (const std::string &name : names)
    if (const std::optional<TermId> term = data_.findTerm(ir::Term::iri(name)))
      if (const std::optional<GraphId> graph = data_.graph.named.find(*term))
        graphs.push_back(*graph);
  llvm::sort(graphs);
  graphs.erase(std::unique(graphs.begin(), graphs.end()), graphs.end());
  return graphs;
}

std::shared_ptr<const GraphView> Datasets::mergeOf(const std::vector<GraphId> &graphs, bool entailed,
                                                   const runtime::Cancellation &cancellation) {
  constexpr size_t remembered = 4;
  std::unique_lock lock(mutex_);
  const auto known = llvm::find_if(
      merges_, [&](const auto &merge) { return merge->graphs == graphs && merge->isEntailed == entailed; });
  if (known != merges_.end()) {
    merges_.splice(merges_.begin(), merges_, known);
  } else {
    // Other queries must not wait for this one, whose time limit is not theirs.
    lock.unlock();
    auto merge = std::make_shared<const Merge>(data_, graphs, entailed, cancellation);
    lock.lock();
    merges_.push_front(std::move(merge));
    merges_.resize(std::min(merges_.size(), remembered));
  }
  return {merges_.front(), &merges_.front()->view};
}

std::shared_ptr<const GraphView> Datasets::viewFor(const ir::Triples &triples, const ir::Dataset &dataset,
                                                   bool entailed, const runtime::Cancellation &cancellation) {
  if (triples.graph || dataset.isSpecified())
    data_.requireGraphs();
  entailed = entailed && triples.isEntailed();
  const auto &names = triples.graph ? dataset.namedGraphs : dataset.defaultGraphs;
  const NamedGraphs &named = data_.graph.named;
  const std::vector<GraphId> graphs = names ? findGraphs(*names) : std::vector<GraphId>();
  if (!names || graphs.size() == named.records.size())
    return std::make_shared<GraphView>(data_, entailed);

  auto filtered = std::make_shared<GraphView>(data_, false);
  filtered->graphs = graphs;
  if (triples.graph)
    return filtered;
  // Small graphs are quicker to copy than to sift out of all triples at each look-up.
  uint64_t size = 0;
  for (const GraphId graph : graphs)
    size += named.records[graph].triples;
  if (size * NamedGraphs::largeShare < data_.graph.stated.size() || (entailed && hasSchema(*filtered)))
    return mergeOf(graphs, entailed, cancellation);
  return filtered;
}

} // namespace xrqc::engine

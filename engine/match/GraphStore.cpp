#include "engine/match/GraphStore.h"

#include "engine/match/TripleJoin.h"
#include "ir/Analysis.h"
#include "ir/Views.h"

namespace xrqc::engine {
namespace {

ir::PredicateStatistics statisticsOf(const GraphView &view, const ir::Term &predicate) {
  const std::optional<TermId> term = view.data.findTerm(predicate);
  const PredicateRecord *record = term ? view.predicates.find(*term) : nullptr;
  if (!record)
    return {};
  ir::PredicateStatistics statistics = {record->triples, record->subjects, record->objects,
                                        (record->flags & PredicateRecord::iriObjects) != 0,
                                        (record->flags & PredicateRecord::blankObjects) != 0};
  for (const runtime::TagId tag :
       view.predicates.tags.slice(record->firstTag, record->firstTag + record->tagCount))
    statistics.literalTags.emplace_back(view.data.graph.tags[tag]);
  return statistics;
}

/// Outside services.
bool usesGraphs(const ir::Plan &plan) {
  return llvm::any_of(ir::postOrder(plan, plan.root), [&](ir::OpId id) {
    const auto *fetch = plan.getIf<ir::FetchRdf>(id);
    const auto *triples = fetch ? plan.getIf<ir::Triples>(fetch->body) : nullptr;
    return triples && (triples->graph || plan.dataset.isSpecified());
  });
}

using TermRow = llvm::SmallVector<TermId, 4>;

/// For the elements with this name. Absent where it would cost more than to return the triples.
std::optional<NodeSieve> sieveOfElements(const StoreData &data, std::string_view name, uint64_t triples) {
  const Forest &forest = data.forest;
  const std::optional<uint32_t> localName = forest.names.find(name);
  // Where IDs repeat, an element's URI may go by the number of an element with another name.
  if (!localName || !forest.aliases.empty())
    return std::nullopt;
  const Range list = forest.listOf(labelOf(StoredKind::Element, *localName));
  if (list.size() > 64 * triples)
    return std::nullopt;
  return NodeSieve(data.graph, forest.lists.slice(list.first, list.last));
}

TripleJoin::Restrictions restrictionsOf(const ir::FetchRdf &fetch, llvm::ArrayRef<ir::TriplePattern> patterns,
                                        const GraphView &view) {
  TripleJoin::Restrictions restrictions;
  uint64_t fewest = patterns.empty() ? 0 : ~uint64_t{0};
  for (const ir::TriplePattern &pattern : patterns)
    fewest = std::min(fewest, view.count(pattern));
  for (const ir::StringHint &hint : fetch.hints)
    if (auto sieve = hint.element.empty() ? std::nullopt : sieveOfElements(view.data, hint.element, fewest))
      restrictions.emplace_back(hint.variable, std::move(*sieve));
  return restrictions;
}

/// Adds the rows of stored terms that join one row of keys.
void expandKey(const Graph &graph, const runtime::Table &keys, size_t key, TermRow &row,
               std::vector<TermRow> &rows, size_t &cursor) {
  if (row.size() == keys.width()) {
    rows.push_back(row);
    return;
  }
  for (Range terms = graph.termsJoining(keys.at(key, row.size()), cursor); !terms.empty(); ++terms.first) {
    row.push_back(terms.first);
    expandKey(graph, keys, key, row, rows, cursor);
    row.pop_back();
  }
}

/// The keys as a sorted relation over stored terms, so that joining it is a merge. It has no duplicates,
/// though two keys may join one term.
std::vector<TermRow> storedKeys(const Graph &graph, const runtime::Table &keys) {
  std::vector<TermRow> rows;
  TermRow row;
  size_t cursor = 0;
  for (size_t key = 0; key < keys.size(); ++key)
    expandKey(graph, keys, key, row, rows, cursor);
  llvm::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

} // namespace

ir::RdfCatalog GraphStore::describe(const ir::Plan &plan, bool withStatistics,
                                    const runtime::Cancellation &) {
  if (usesGraphs(plan))
    view_.data.requireGraphs();
  ir::RdfCatalog catalog = {.remote = false,
                            .takesTemporaryData = true,
                            .evaluatesAlgebra = false,
                            .costs = {.request = 0.005, .row = 0.0002, .key = 0.0008, .visit = 0.00001},
                            .batchLimit = 1 << 20,
                            .triples = view_.count({})};
  if (!withStatistics)
    return catalog;
  for (uint32_t index = 0; index < plan.operatorCount(); ++index) {
    const auto *triples = plan.getIf<ir::Triples>({index});
    for (const ir::TriplePattern &pattern :
         triples ? ir::viewOf(triples->patterns) : llvm::ArrayRef<ir::TriplePattern>()) {
      catalog.matches[ir::shapeOf(pattern)] = view_.count(pattern);
      if (const auto *predicate = std::get_if<ir::Term>(&pattern.predicate))
        catalog.predicates[predicate->text] = statisticsOf(view_, *predicate);
    }
  }
  return catalog;
}

void GraphStore::fetch(const ir::FetchRdf &fetch, const runtime::FetchContext &context,
                       runtime::RowSink sink) {
  const Graph &graph = view_.data.graph;
  const auto &triples = std::get<ir::Triples>(context.plan[fetch.body]);
  const std::shared_ptr<const GraphView> view =
      datasets_.viewFor(triples, context.plan.dataset, isEntailed_, context.cancellation);
  const ir::Variables variables = ir::variablesOf(triples);
  const runtime::Table keys = context.keys
                                  ? context.keys->project(ir::intersect(context.keys->variables(), variables))
                                  : runtime::Table({}, {}, 1);
  Ticker ticker(context.cancellation);
  TripleJoin join(*view, triples, keys.variables(), fetch.distinct ? &fetch.outputs : nullptr,
                  context.keys ? TripleJoin::Restrictions() : restrictionsOf(fetch, triples.patterns, *view),
                  ticker);

  llvm::SmallVector<std::pair<size_t, size_t>, 8> columnsAndTerms;
  for (size_t column = 0; column < fetch.outputs.size(); ++column)
    if (variables.contains(fetch.outputs[column]))
      columnsAndTerms.emplace_back(column, llvm::find(join.variables(), fetch.outputs[column]) -
                                               join.variables().begin());
  runtime::BatchWriter writer(fetch.outputs, sink);
  llvm::SmallVector<runtime::Value, 8> row(fetch.outputs.size());
  auto addRow = [&](llvm::ArrayRef<TermId> terms) {
    for (const auto &[column, term] : columnsAndTerms)
      row[column] = graph.valueOf(terms[term]);
    return writer.add(row);
  };

  // An index join evaluates the pattern key by key, whatever the batch; the count is that of the batches.
  context.traffic.requests +=
      fetch.keys.batchSize == 0 ? 1 : llvm::divideCeil(keys.size(), fetch.keys.batchSize);
  if (context.keys)
    context.traffic.noteKeys(context.keys->variables(), context.keys->size());
  if (context.keys && fetch.keys.access == ir::Access::ByData)
    context.traffic.materialized += keys.size();
  for (const TermRow &key : storedKeys(graph, keys))
    if (!join.run(key, addRow))
      break;
  writer.flush();
}

} // namespace xrqc::engine

#include "engine/rdf/NamedGraphs.h"

namespace xrqc::engine {

std::optional<GraphId> NamedGraphs::find(TermId name) const {
  const size_t at =
      records.search({0, records.size()}, [&](const GraphRecord &record) { return record.name < name; });
  return at < records.size() && records[at].name == name ? std::optional<GraphId>(at) : std::nullopt;
}

std::optional<Range> NamedGraphs::listOf(GraphId graph) const {
  const GraphRecord &record = records[graph];
  if (record.listStart == GraphRecord::noList)
    return std::nullopt;
  return Range{record.listStart, size_t{record.listStart} + record.triples};
}

llvm::ArrayRef<GraphId> NamedGraphs::graphsOf(size_t position, size_t triples, GraphId &only) const {
  only = 0;
  if (!homes.empty()) {
    const size_t width = homes.size() == triples ? 1 : homes.size() == 2 * triples ? 2 : 4;
    std::memcpy(&only, homes.slice(position * width, (position + 1) * width).data(), width);
  }
  if (only < records.size())
    return {&only, 1};
  const size_t set = only - records.size();
  return sets.slice(setStarts[set], setStarts[set + 1]);
}

bool NamedGraphs::forEachGraphOf(size_t position, size_t triples,
                                 llvm::function_ref<bool(GraphId)> visit) const {
  GraphId only = 0;
  for (const GraphId graph : graphsOf(position, triples, only)) {
    sets.require(graph < records.size());
    if (!visit(graph))
      return false;
  }
  return true;
}

bool NamedGraphs::holds(GraphId graph, size_t position, size_t triples) const {
  GraphId only = 0;
  const llvm::ArrayRef<GraphId> graphs = graphsOf(position, triples, only);
  return std::binary_search(graphs.begin(), graphs.end(), graph);
}

} // namespace xrqc::engine

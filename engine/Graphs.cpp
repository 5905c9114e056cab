#include "engine/Graphs.h"

#include "engine/storage/StoreData.h"

namespace xrqc::engine {

Graphs::Graphs(const StoreData &data) : graph_(data.graph) {
  data.requireGraphs();
}

uint32_t Graphs::size() const {
  return graph_.named.records.size();
}

TermId Graphs::nameOf(uint32_t graph) const {
  return graph_.named.records[graph].name;
}

std::optional<uint32_t> Graphs::find(TermId name) const {
  return graph_.named.find(name);
}

uint64_t Graphs::tripleCount(uint32_t graph) const {
  return graph_.named.records[graph].triples;
}

void Graphs::forEachTriple(uint32_t graph, llvm::function_ref<void(const Triple &)> visit) const {
  graph_.forEachPositionIn(graph, [&](size_t position) { visit(graph_.stated.orders[Spo][position]); });
}

} // namespace xrqc::engine

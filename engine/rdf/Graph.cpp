#include "engine/rdf/Graph.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

Range TripleSet::withPrefix(Order order, const Triple &key, unsigned length, size_t &cursor) const {
  const Column<Triple> &triples = orders[order];
  if (length == 0)
    return {0, triples.size()};
  auto numberOf = [](const Triple &triple) {
    return __uint128_t{triple[0]} << 64 | (uint64_t{triple[1]} << 32 | triple[2]);
  };
  const __uint128_t unknown = (__uint128_t{1} << 32 * (3 - length)) - 1;
  const __uint128_t lowest = numberOf(key) & ~unknown, highest = lowest | unknown;
  const size_t first = triples.seek({0, triples.size()}, cursor,
                                    [&](const Triple &triple) { return numberOf(triple) < lowest; });
  return {first, triples.gallop({first, triples.size()},
                                [&](const Triple &triple) { return numberOf(triple) <= highest; })};
}

size_t TripleSet::positionOf(Order order, Triple triple, size_t &cursor) const {
  std::rotate(triple.begin(), triple.end() - order, triple.end());
  return orders[Spo].seek({0, size()}, cursor, [&](const Triple &other) { return other < triple; });
}

const PredicateRecord *PredicateCatalog::find(TermId predicate) const {
  const size_t at = records.search(
      {0, records.size()}, [&](const PredicateRecord &record) { return record.predicate < predicate; });
  return at < records.size() && records[at].predicate == predicate ? &records[at] : nullptr;
}

runtime::Value Graph::valueOf(TermId term) const {
  const StoredTerm stored = terms[term];
  terms.require(stored.tag() < tags.size() && stored <= terms[terms.size() - 1]);
  if (stored.kind() == StoredTerm::Kind::Literal)
    return {ir::TermKind::Literal, stored.string(), stored.tag()};
  return {stored.kind() == StoredTerm::Kind::Iri ? ir::TermKind::Iri : ir::TermKind::Blank, stored.string()};
}

void Graph::forEachPositionIn(GraphId graph, llvm::function_ref<void(size_t)> visit) const {
  if (const std::optional<Range> list = named.listOf(graph)) {
    llvm::for_each(named.lists.slice(list->first, list->last), visit);
    return;
  }
  for (size_t position = 0; position < stated.size(); ++position)
    if (named.holds(graph, position, stated.size()))
      visit(position);
}

std::optional<TermId> Graph::find(StoredTerm term) const {
  const size_t at = terms.search({0, terms.size()}, [&](StoredTerm other) { return other < term; });
  return at < terms.size() && terms[at] == term ? std::optional<TermId>(at) : std::nullopt;
}

Range Graph::termsJoining(runtime::Value value, size_t &cursor) const {
  const StoredTerm::Kind kind = value.kind() == ir::TermKind::Iri     ? StoredTerm::Kind::Iri
                                : value.kind() == ir::TermKind::Blank ? StoredTerm::Kind::Blank
                                                                      : StoredTerm::Kind::Literal;
  StoredTerm lowest = StoredTerm::of(kind, value.string(), value.tag());
  StoredTerm beyond = {lowest.bits + 1};
  if (ir::isFromXml(value.kind())) {
    // No text has the string id of a blank node.
    lowest = StoredTerm::of(StoredTerm::Kind::Iri, value.string());
    beyond = StoredTerm::of(StoredTerm::Kind::Iri, value.string() + 1);
  }
  const size_t first = terms.seek({0, terms.size()}, cursor, [&](StoredTerm term) { return term < lowest; });
  return {first, terms.gallop({first, terms.size()}, [&](StoredTerm term) { return term < beyond; })};
}

} // namespace xrqc::engine

#include "stores/embedded/rdf/Graph.h"

namespace xrqc::stores::embedded {

Range TripleSet::withPrefix(Order order, const Triple &key, unsigned length, size_t &cursor) const {
  const Column<Triple> &triples = orders[order];
  auto firstDifference = [&](const Triple &triple) {
    unsigned place = 0;
    while (place < length && triple[place] == key[place])
      ++place;
    return place;
  };
  if (length == 0)
    return {0, triples.size()};
  const size_t first = triples.seek({0, triples.size()}, cursor, [&](const Triple &triple) {
    const unsigned place = firstDifference(triple);
    return place < length && triple[place] < key[place];
  });
  return {first, triples.gallop({first, triples.size()},
                                [&](const Triple &triple) { return firstDifference(triple) == length; })};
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

std::optional<TermId> Graph::find(StoredTerm term) const {
  const size_t at = terms.search({0, terms.size()}, [&](StoredTerm other) { return other < term; });
  return at < terms.size() && terms[at] == term ? std::optional<TermId>(at) : std::nullopt;
}

Range Graph::termsJoining(runtime::Value value) const {
  if (ir::isFromXml(value.kind())) {
    // No text has the string id of a blank node.
    const size_t first =
        terms.search({0, terms.size()}, [&](StoredTerm term) { return term.string() < value.string(); });
    return {first, terms.gallop({first, terms.size()},
                                [&](StoredTerm term) { return term.string() == value.string(); })};
  }
  const StoredTerm::Kind kind = value.kind() == ir::TermKind::Iri     ? StoredTerm::Kind::Iri
                                : value.kind() == ir::TermKind::Blank ? StoredTerm::Kind::Blank
                                                                      : StoredTerm::Kind::Literal;
  const std::optional<TermId> term = find(StoredTerm::of(kind, value.string(), value.tag()));
  return term ? Range{*term, size_t{*term} + 1} : Range{};
}

} // namespace xrqc::stores::embedded

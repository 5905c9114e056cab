#include "stores/embedded/rdf/TripleIndexing.h"

#include <llvm/ADT/DenseMap.h>

#include <numeric>

namespace xrqc::stores::embedded {
namespace {

/// A stable counting sort by the last place, which becomes the first. So it turns SPO into OSP and that into
/// POS, and three rounds sort any triples.
Buffer<Triple> sortByLastPlace(const Buffer<Triple> &triples, size_t termCount) {
  Buffer<Triple> sorted;
  if (triples.empty())
    return sorted;
  Buffer<uint32_t> starts(termCount + 1);
  for (const Triple &triple : triples)
    ++starts[triple[2] + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sorted.extend(triples.size());
  for (const Triple &triple : triples)
    sorted[starts[triple[2]]++] = {triple[2], triple[0], triple[1]};
  return sorted;
}

void dropKnown(Buffer<Triple> &sorted, llvm::ArrayRef<Triple> known) {
  size_t kept = 0;
  for (const Triple triple : sorted) {
    while (!known.empty() && known.front() < triple)
      known = known.drop_front();
    if ((known.empty() || known.front() != triple) && (kept == 0 || sorted[kept - 1] != triple))
      sorted[kept++] = triple;
  }
  sorted.truncate(kept);
  sorted.shrinkToFit();
}

/// Visits the triples of both in order, and says which are the first with their first two places.
template <typename Visit>
void forEachMerged(llvm::ArrayRef<Triple> left, llvm::ArrayRef<Triple> right, Visit visit) {
  const Triple *previous = nullptr;
  while (!left.empty() || !right.empty()) {
    llvm::ArrayRef<Triple> &side =
        right.empty() || (!left.empty() && left.front() < right.front()) ? left : right;
    const Triple &triple = side.front();
    visit(triple, !previous || (*previous)[0] != triple[0] || (*previous)[1] != triple[1]);
    previous = &triple;
    side = side.drop_front();
  }
}

} // namespace

TripleSet indexTriples(Buffer<Triple> triples, size_t termCount, const TripleSet &known) {
  for (int round = 0; round < 3; ++round)
    triples = sortByLastPlace(triples, termCount);
  dropKnown(triples, known.orders[Spo].all());
  Buffer<Triple> byObject = sortByLastPlace(triples, termCount);
  Buffer<Triple> byPredicate = sortByLastPlace(byObject, termCount);
  return {{std::move(triples), std::move(byPredicate), std::move(byObject)}};
}

PredicateCatalog gatherPredicates(const Graph &graph, const TripleSet &some, const TripleSet &others) {
  Buffer<PredicateRecord> records;
  Buffer<runtime::TagId> tags;
  llvm::DenseMap<TermId, uint32_t> recordOf;
  // For each tag, how many records there were when it was last listed.
  std::vector<uint32_t> listedAt(graph.tags.size());
  forEachMerged(some.orders[Pos].all(), others.orders[Pos].all(),
                [&](const Triple &triple, bool isNewObject) {
                  if (records.empty() || records[records.size() - 1].predicate != triple[0]) {
                    recordOf[triple[0]] = records.size();
                    records.push({.predicate = triple[0], .firstTag = static_cast<uint32_t>(tags.size())});
                  }
                  PredicateRecord &record = records[records.size() - 1];
                  ++record.triples;
                  if (!isNewObject)
                    return;
                  ++record.objects;
                  const StoredTerm object = graph.terms[triple[1]];
                  if (object.kind() != StoredTerm::Kind::Literal) {
                    record.flags |= object.kind() == StoredTerm::Kind::Iri ? PredicateRecord::iriObjects
                                                                           : PredicateRecord::blankObjects;
                  } else if (std::exchange(listedAt[object.tag()], records.size()) != records.size()) {
                    tags.push(object.tag());
                    ++record.tagCount;
                  }
                });
  forEachMerged(some.orders[Spo].all(), others.orders[Spo].all(),
                [&](const Triple &triple, bool isNewSubject) {
                  if (isNewSubject)
                    ++records[recordOf.lookup(triple[1])].subjects;
                });
  return {std::move(records), std::move(tags)};
}

} // namespace xrqc::stores::embedded

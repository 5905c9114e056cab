#include "engine/rdf/TripleIndexing.h"

#include <llvm/ADT/DenseMap.h>

#include <numeric>

namespace xrqc::engine {
namespace {

/// A stable counting sort by one place, which becomes the first. By the last place, it turns SPO into OSP and
/// that into POS. It reuses the memory of `sorted`.
template <unsigned Place>
Buffer<Triple> sortByPlace(const Buffer<Triple> &triples, size_t termCount, Buffer<Triple> sorted = {}) {
  sorted.truncate(0);
  auto rotated = [](const Triple &triple) {
    return Triple{triple[Place], triple[(Place + 1) % 3], triple[(Place + 2) % 3]};
  };
  // A small graph of a large store must not pay for counting all terms.
  if (triples.size() * 64 <= termCount) {
    std::transform(triples.begin(), triples.end(), sorted.extend(triples.size()), rotated);
    std::stable_sort(sorted.begin(), sorted.end(),
                     [](const Triple &left, const Triple &right) { return left[0] < right[0]; });
    return sorted;
  }
  Buffer<uint32_t> starts(termCount + 1);
  auto startOf = [&](size_t index) { return &starts[triples[index][Place]]; };
  forEachPrefetched(triples.size(), startOf, [&](size_t index) { ++startOf(index)[1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sorted.extend(triples.size());
  forEachPrefetched(
      triples.size(),
      [&](size_t index) {
        prefetchLine(startOf(std::min(index + prefetchDistance, triples.size() - 1)));
        return &sorted[*startOf(index)];
      },
      [&](size_t index) { sorted[(*startOf(index))++] = rotated(triples[index]); });
  return sorted;
}

/// A subject has few triples, and they are in the cache together.
void sortWithinSubjects(Buffer<Triple> &triples) {
  auto restOf = [](const Triple &triple) { return uint64_t{triple[1]} << 32 | triple[2]; };
  for (Triple *first = triples.begin(), *last = first; first != triples.end(); first = last) {
    while (last != triples.end() && (*last)[0] == (*first)[0])
      ++last;
    if (last - first > 1)
      std::sort(first, last,
                [&](const Triple &left, const Triple &right) { return restOf(left) < restOf(right); });
  }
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
  Buffer<Triple> bySubject = sortByPlace<0>(triples, termCount);
  sortWithinSubjects(bySubject);
  dropKnown(bySubject, known.orders[Spo].all());
  return indexSortedTriples(std::move(bySubject), termCount, std::move(triples));
}

TripleSet indexSortedTriples(Buffer<Triple> bySubject, size_t termCount, Buffer<Triple> spare) {
  Buffer<Triple> byObject = sortByPlace<2>(bySubject, termCount, std::move(spare));
  byObject.shrinkToFit();
  Buffer<Triple> byPredicate = sortByPlace<2>(byObject, termCount);
  return {{std::move(bySubject), std::move(byPredicate), std::move(byObject)}};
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

} // namespace xrqc::engine

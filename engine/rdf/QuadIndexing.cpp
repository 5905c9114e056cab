#include "engine/rdf/QuadIndexing.h"

#include "engine/load/Limits.h"
#include "engine/rdf/TripleIndexing.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace xrqc::engine {
namespace {

/// A statement among those of its subject, in as many bytes as a triple.
struct QuadRest {
  TermId predicate, object;
  GraphId graph;

  auto operator<=>(const QuadRest &) const = default;
};

class QuadIndexer {
public:
  QuadIndexer(llvm::ArrayRef<GraphRun> runs, size_t termCount) : runs_(runs), termCount_(termCount) {
    for (const GraphRun run : runs)
      if (numbers_.try_emplace(run.graph).second)
        records_.push({run.graph, 0, GraphRecord::noList});
    std::sort(records_.begin(), records_.end(),
              [](const GraphRecord &left, const GraphRecord &right) { return left.name < right.name; });
    for (GraphId graph = 0; graph < records_.size(); ++graph)
      numbers_[records_[graph].name] = graph;
    setStarts_.push(0);
  }

  void index(Buffer<Triple> triples, Graph &graph) && {
    if (records_.size() > 1) {
      graph.stated = indexSortedTriples(sortAndMerge(std::move(triples)), termCount_);
      graph.named.lists = listSmallGraphs();
      graph.named.homes = packHomes();
    } else {
      graph.stated = indexTriples(std::move(triples), termCount_);
      for (GraphRecord &only : records_)
        only.triples = graph.stated.size();
    }
    graph.named.records = std::move(records_);
    graph.named.sets = std::move(sets_);
    graph.named.setStarts = std::move(setStarts_);
  }

private:
  /// A counting sort. `ends` gets the end of each subject's statements.
  Buffer<QuadRest> groupBySubject(const Buffer<Triple> &triples, Buffer<uint32_t> &ends) const {
    auto counterOf = [&](size_t index) { return &ends[triples[index][0]]; };
    forEachPrefetched(triples.size(), counterOf, [&](size_t index) { ++counterOf(index)[1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Buffer<QuadRest> rests;
    rests.extend(triples.size());
    const GraphRun *run = runs_.begin();
    GraphId graph = 0;
    forEachPrefetched(
        triples.size(),
        [&](size_t index) {
          prefetchLine(counterOf(std::min(index + prefetchDistance, triples.size() - 1)));
          return &rests[*counterOf(index)];
        },
        [&](size_t index) {
          for (; run != runs_.end() && run->first <= index; ++run)
            graph = numbers_.lookup(run->graph);
          rests[(*counterOf(index))++] = {triples[index][1], triples[index][2], graph};
        });
    return rests;
  }

  /// The distinct triples in the SPO order. Notes the home of each.
  Buffer<Triple> sortAndMerge(Buffer<Triple> triples) {
    Buffer<uint32_t> ends(termCount_ + 1);
    Buffer<QuadRest> rests = groupBySubject(triples, ends);
    triples.truncate(0);
    llvm::SmallVector<GraphId, 8> graphs;
    QuadRest *next = rests.begin();
    for (TermId subject = 0; next != rests.end(); ++subject) {
      QuadRest *const last = rests.begin() + ends[subject];
      if (last - next > 1)
        std::sort(next, last);
      while (next != last) {
        const QuadRest first = *next;
        for (graphs.clear();
             next != last && next->predicate == first.predicate && next->object == first.object; ++next)
          if (graphs.empty() || graphs.back() != next->graph)
            graphs.push_back(next->graph);
        triples.push({subject, first.predicate, first.object});
        homes_.push(homeOf(graphs));
      }
    }
    triples.shrinkToFit();
    return triples;
  }

  llvm::ArrayRef<GraphId> membersOf(uint32_t set) const {
    return {sets_.begin() + setStarts_[set], sets_.begin() + setStarts_[set + 1]};
  }

  uint32_t homeOf(llvm::ArrayRef<GraphId> graphs) {
    for (const GraphId graph : graphs)
      ++records_[graph].triples;
    if (graphs.size() == 1)
      return graphs.front();
    const uint32_t hash =
        hashText({reinterpret_cast<const char *>(graphs.data()), graphs.size() * sizeof(GraphId)});
    std::optional<uint32_t> set =
        setSlots_.find(hash, [&](uint32_t known) { return membersOf(known) == graphs; });
    if (!set) {
      set = setStarts_.size() - 1;
      limits::checkCount(records_.size() + *set, limits::items, "graphs and sets of graphs");
      setSlots_.insert(hash, *set);
      sets_.append(graphs.data(), graphs.size());
      setStarts_.push(sets_.size());
    }
    return records_.size() + *set;
  }

  Buffer<uint32_t> listSmallGraphs() {
    uint32_t listed = 0;
    std::vector<uint32_t> next;
    next.reserve(records_.size());
    for (GraphRecord &record : records_) {
      if (record.triples * NamedGraphs::largeShare < homes_.size())
        record.listStart = std::exchange(listed, listed + record.triples);
      next.push_back(record.listStart);
    }
    Buffer<uint32_t> lists(listed);
    for (uint32_t position = 0; position < homes_.size(); ++position) {
      const uint32_t &home = homes_[position];
      for (const GraphId graph :
           home < records_.size() ? llvm::ArrayRef<GraphId>(home) : membersOf(home - records_.size()))
        if (next[graph] != GraphRecord::noList)
          lists[next[graph]++] = position;
    }
    return lists;
  }

  Buffer<uint8_t> packHomes() {
    const Buffer<uint32_t> homes = std::move(homes_);
    const size_t count = records_.size() + setStarts_.size() - 1;
    const size_t width = count <= 1 << 8 ? 1 : count <= 1 << 16 ? 2 : 4;
    Buffer<uint8_t> packed;
    uint8_t *byte = packed.extend(width * homes.size());
    for (const uint32_t home : homes)
      for (size_t index = 0; index < width; ++index)
        *byte++ = home >> 8 * index;
    return packed;
  }

  llvm::ArrayRef<GraphRun> runs_;
  size_t termCount_;
  llvm::DenseMap<TermId, GraphId> numbers_;
  Buffer<GraphRecord> records_;
  Buffer<uint32_t> homes_, setStarts_;
  Buffer<GraphId> sets_;
  SlotTable setSlots_;
};

} // namespace

void indexQuads(Buffer<Triple> triples, llvm::ArrayRef<GraphRun> runs, Graph &graph) {
  QuadIndexer(runs, graph.terms.size()).index(std::move(triples), graph);
}

} // namespace xrqc::engine

#include "stores/sparql/Fetcher.h"

#include "ir/Analysis.h"
#include "stores/sparql/InParallel.h"
#include "stores/sparql/KeyPlanning.h"
#include "stores/sparql/TemporaryGraph.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::stores::sparql {

using backends::sparql::KeyBlock;
using backends::sparql::Selection;

namespace {

bool hasBlankNode(llvm::ArrayRef<runtime::Value> row) {
  return llvm::any_of(row, [](runtime::Value value) { return value.kind() == ir::TermKind::Blank; });
}

class Fetcher {
public:
  Fetcher(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context,
          runtime::RowSink sink)
      : session_(session), fetch_(fetch), context_(context), requester_(session, fetch, context),
        out_(fetch.outputs, sink) {}

  void run() {
    if (context_.keys && fetch_.keys.access == ir::Access::ByData && !session_.graphStore())
      throw ir::Error(ir::Fault::Usage, "this strategy stores a temporary graph in the SPARQL endpoint: give "
                                        "its Graph Store Protocol address with --rdf-write");
    std::optional<std::vector<KeyBlock>> blocks =
        planKeyBlocks(fetch_, context_, session_.targetFor(context_.plan), requester_);
    if (!blocks) {
      const bool asksForOneRow = fetch_.distinct && fetch_.outputs.empty();
      if (!context_.mayStopEarly || asksForOneRow || previewsLeaveWork())
        fetchSelections({Selection()});
      return;
    }
    if (!blocks->empty()) {
      const ir::VarId keyed = blocks->front().variable;
      context_.traffic.noteKeys(ir::variablesOf(keyed), distinctValues(*context_.keys, keyed).size());
    }
    std::optional<TemporaryGraph> graph;
    if (fetch_.keys.access == ir::Access::ByData && !blocks->empty())
      graph.emplace(session_, context_).store(*blocks);
    std::vector<Selection> selections;
    for (KeyBlock &batch : cutIntoBatches(std::move(*blocks), fetch_.keys.batchSize, context_.mayStopEarly))
      selections.push_back({.keys = std::move(batch)});
    fetchSelections(selections);
  }

private:
  /// Which rows of a reply go to the sink.
  enum class Part : uint8_t { All, WithoutBlankNodes, WithBlankNodes };

  bool labelsLast() const { return session_.has(Trait::NamesBlankNodes); }

  /// Asks for a few rows, then for more. False if that was all, or enough.
  bool previewsLeaveWork() {
    for (uint64_t limit : {100, 4000}) {
      const Rows rows = requester_.first({.limit = limit}, context_.cancellation);
      const bool isWhole = rows.size < limit && !rows.isCut;
      const Part part = isWhole || labelsLast() ? Part::All : Part::WithoutBlankNodes;
      if (!deliver(rows, part) || isWhole)
        return false;
      // The sink has had at least these; what an earlier preview gave beyond them is still counted.
      for (size_t row = 0; row < rows.size; ++row)
        if (isIn(part, rows[row]))
          ++previewed_[bytesOf(rows[row])];
    }
    return true;
  }

  void fetchSelections(const std::vector<Selection> &selections) {
    // Labels mean nothing across replies, so rows with blank nodes wait until no second reply can have any.
    std::optional<Rows> waiting;
    std::vector<size_t> withBlankNodes;
    size_t index = 0;
    bool wanted = true;
    auto request = [&](size_t each, const runtime::Cancellation &stop) {
      return requester_.all(selections[each], stop);
    };
    inParallel(selections.size(), context_.mayStopEarly, context_.cancellation, request,
               [&](std::vector<Rows> replies) {
                 const bool isOnlyReply = selections.size() == 1 && replies.size() == 1;
                 for (Rows &rows : replies) {
                   const bool mustWait = rows.hasBlankNodes && !isOnlyReply && !labelsLast();
                   wanted = wanted && deliver(rows, mustWait ? Part::WithoutBlankNodes : Part::All);
                   if (mustWait) {
                     withBlankNodes.push_back(index);
                     waiting = std::move(rows);
                   }
                 }
                 ++index;
                 return wanted;
               });
    if (wanted && waiting)
      deliver(withBlankNodes.size() == 1 ? *waiting : blankRowsAtOnce(selections, withBlankNodes),
              Part::WithBlankNodes);
  }

  /// The rows with blank nodes of these selections, and maybe others, in one reply.
  Rows blankRowsAtOnce(const std::vector<Selection> &selections, std::vector<size_t> indices) {
    constexpr size_t mostKeys = 10 * keysPerRequest;
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    Selection merged = selections[indices.front()];
    merged.onlyRowsWithBlankNodes = true;
    for (size_t index : llvm::drop_begin(indices)) {
      const std::optional<KeyBlock> &keys = selections[index].keys;
      if (merged.keys && merged.keys->match == keys->match && merged.keys->keys.size() < mostKeys)
        llvm::append_range(merged.keys->keys, keys->keys);
      else
        merged.keys.reset();
    }
    Rows rows;
    try {
      rows = requester_.first(merged, context_.cancellation);
    } catch (const RequestTooLarge &) {
      rows = requester_.first({.onlyRowsWithBlankNodes = true}, context_.cancellation);
    }
    if (rows.isCut)
      throw session_.failure("has more rows with blank nodes than its row cap lets into one reply, and their "
                             "labels cannot be compared across replies");
    return rows;
  }

  static bool isIn(Part part, llvm::ArrayRef<runtime::Value> row) {
    return part == Part::All || hasBlankNode(row) == (part == Part::WithBlankNodes);
  }

  /// Passes over the rows that previews have given. False once no more are wanted.
  bool deliver(const Rows &rows, Part part) {
    for (size_t row = 0; row < rows.size; ++row) {
      if (!isIn(part, rows[row]))
        continue;
      const auto given = previewed_.empty() ? previewed_.end() : previewed_.find(bytesOf(rows[row]));
      if (given != previewed_.end() && given->second > 0)
        --given->second;
      else if (!out_.add(rows[row]))
        return false;
    }
    return out_.flush();
  }

  Session &session_;
  const ir::FetchRdf &fetch_;
  const runtime::FetchContext &context_;
  Requester requester_;
  runtime::BatchWriter out_;
  /// How often each row has reached the sink ahead of the reply that holds it.
  llvm::StringMap<uint32_t> previewed_;
};

} // namespace

void runFetch(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context,
              runtime::RowSink sink) {
  Fetcher(session, fetch, context, sink).run();
}

ir::TermRows fetchTerms(Session &session, const ir::Plan &plan, ir::OpId body,
                        const runtime::Cancellation &cancellation) {
  const ir::FetchRdf fetch{.body = body, .outputs = ir::outputsOf(plan, body)};
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  runtime::Table all(fetch.outputs);
  runFetch(session, fetch, {plan, nullptr, pool, cancellation, traffic}, [&](const runtime::Table &batch) {
    all.append(batch);
    return true;
  });
  return runtime::termRows(all, pool);
}

} // namespace xrqc::stores::sparql

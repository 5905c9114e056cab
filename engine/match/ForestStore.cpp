#include "engine/match/ForestStore.h"

#include "engine/match/TwigMatcher.h"

namespace xrqc::engine {
namespace {

/// The forest's summary also tells prefixes and namespaces apart, and has comments.
ir::PathSummary summaryByLocalNames(const Forest &forest) {
  constexpr std::array kinds = {ir::NodeKind::Document, ir::NodeKind::Element, ir::NodeKind::Attribute,
                                ir::NodeKind::Text};
  const llvm::ArrayRef<PathRecord> paths = forest.summary();
  ir::PathSummary summary = {.isCurrent = true};
  summary.entries.reserve(paths.size());
  summary.entries.push_back({.count = paths[0].nodes, .distinctValues = paths[0].distinctValues});
  std::vector<uint32_t> entryOf(paths.size());
  llvm::DenseMap<std::pair<uint32_t, uint64_t>, uint32_t> children(paths.size());
  for (size_t number = 1; number < paths.size(); ++number) {
    const PathRecord &path = paths[number];
    if (!path.hasUri())
      continue;
    const uint32_t parent = entryOf[path.parent];
    const auto [child, isNew] = children.try_emplace({parent, path.label()}, summary.entries.size());
    if (isNew)
      summary.entries.push_back(
          {parent, kinds[static_cast<size_t>(path.kind)], std::string(forest.names[path.localName])});
    ir::PathSummary::Entry &entry = summary.entries[entryOf[number] = child->second];
    entry.count += path.nodes;
    entry.distinctValues += path.distinctValues;
  }
  return summary;
}

/// Turns the twig's solutions into rows.
class TwigRowWriter {
public:
  TwigRowWriter(const Twig &twig, const ir::Variables &outputs, runtime::RowSink sink)
      : twig_(twig), writer_(outputs, sink), row_(outputs.size()) {
    for (const ir::VarId output : outputs)
      variables_.push_back(twig.numberOf(output));
  }

  bool add(llvm::ArrayRef<runtime::StringId> values) {
    bool isNew = std::exchange(isFirst_, false);
    for (size_t column = 0; column < row_.size(); ++column) {
      if (const std::optional<unsigned> variable = variables_[column]) {
        const runtime::Value value(twig_.variables[*variable].kind, values[*variable]);
        isNew |= std::exchange(row_[column], value) != value;
      }
    }
    // Without a column there is no second row.
    return (!isNew || writer_.add(row_)) && !row_.empty();
  }

  void flush() { writer_.flush(); }

private:
  const Twig &twig_;
  runtime::BatchWriter writer_;
  llvm::SmallVector<std::optional<unsigned>, 8> variables_;
  llvm::SmallVector<runtime::Value, 8> row_;
  bool isFirst_ = true;
};

} // namespace

ir::XmlCatalog ForestStore::describe(const ir::Plan &, bool withStatistics, const runtime::Cancellation &) {
  return {.remote = false,
          .takesTemporaryData = true,
          .joinsValuesFaster = false,
          .costs = {.request = 0.005, .row = 0.0004, .key = 0.0015, .visit = 0.0002},
          .uriCost = 0,
          .paths = withStatistics ? summaryByLocalNames(forest_) : ir::PathSummary()};
}

void ForestStore::fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context,
                        runtime::RowSink sink) {
  assert(fetch.patterns.size() == 1);
  const runtime::Table *keys = context.keys;
  const size_t keyCount = keys ? keys->size() : 1;
  const size_t batchSize =
      fetch.keys.batchSize == 0 ? keyCount : std::min<size_t>(fetch.keys.batchSize, keyCount);
  const Twig twig(fetch.patterns.front(), fetch.outputs, keys ? keys->variables() : ir::Variables(), forest_);
  const Anchor anchor = chooseAnchor(twig, forest_, fetch.keys.access, batchSize, context.cancellation);
  const Route route = planRoute(twig, anchor);

  TwigRowWriter writer(twig, fetch.outputs, sink);
  Ticker ticker(context.cancellation);
  NodeValues values(forest_, naming_, context.cancellation);
  for (size_t first = 0; first < keyCount; first += batchSize) {
    context.cancellation.check();
    TwigKeys batch;
    if (keys) {
      const runtime::Table rows = keys->slice(first, batchSize);
      const bool materializes = fetch.keys.access == ir::Access::ByData;
      batch = TwigKeys(rows, twig, context.pool, materializes);
      context.traffic.materialized += materializes ? rows.size() : 0;
      context.traffic.noteKeys(rows.variables(), rows.size());
    }
    ++context.traffic.requests;
    TwigMatcher matcher(forest_, twig, route, batch, values, context.pool, ticker);
    if (!matcher.run(anchor, [&](llvm::ArrayRef<runtime::StringId> row) { return writer.add(row); }))
      break;
  }
  writer.flush();
}

} // namespace xrqc::engine

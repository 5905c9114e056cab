#include "stores/shards/Shards.h"

#include "stores/shards/Filters.h"
#include "stores/shards/Gather.h"
#include "stores/support/AtOnce.h"

#include <mutex>

namespace xrqc::stores::shards {
namespace {

/// Empty if a shard's paths are unknown.
ir::PathSummary mergePaths(const std::vector<ir::XmlCatalog> &catalogs) {
  ir::PathSummary merged;
  std::map<std::tuple<uint32_t, ir::NodeKind, std::string>, uint32_t> known;
  for (const ir::XmlCatalog &catalog : catalogs) {
    if (catalog.paths.entries.empty())
      return {};
    std::vector<uint32_t> places;
    for (const ir::PathSummary::Entry &entry : catalog.paths.entries) {
      const uint32_t parent = places.empty() ? 0 : places[entry.parent];
      const auto [place, isNew] = known.try_emplace({parent, entry.kind, entry.localName}, known.size());
      if (isNew)
        merged.entries.push_back({parent, entry.kind, entry.localName});
      ir::PathSummary::Entry &sum = merged.entries[place->second];
      sum.count += entry.count;
      sum.distinctValues = std::max(sum.distinctValues, entry.distinctValues);
      places.push_back(place->second);
    }
  }
  return merged;
}

ir::XmlCatalog mergeCatalogs(const std::vector<ir::XmlCatalog> &catalogs) {
  // No shard sees the others' values, so each fetch is of one pattern.
  ir::XmlCatalog merged{.joinsValuesFaster = false, .costs = {}, .uriCost = 0, .paths = mergePaths(catalogs)};
  const auto shards = static_cast<double>(catalogs.size());
  for (const ir::XmlCatalog &catalog : catalogs) {
    merged.takesTemporaryData &= catalog.takesTemporaryData;
    // The slowest sets the pace. They share the work, but all rows pass through this process.
    merged.costs = {.request = std::max(merged.costs.request, catalog.costs.request),
                    .row = std::max(merged.costs.row, catalog.costs.row),
                    .key = std::max(merged.costs.key, catalog.costs.key / shards),
                    .visit = std::max(merged.costs.visit, catalog.costs.visit / shards)};
    merged.uriCost = std::max(merged.uriCost, catalog.uriCost / shards);
  }
  return merged;
}

void addTraffic(runtime::Traffic &sum, const std::vector<runtime::Traffic> &parts) {
  for (const runtime::Traffic &part : parts)
    sum += part;
}

class ShardedStore : public LiveXmlStore {
public:
  ShardedStore(std::vector<std::unique_ptr<LiveXmlStore>> shards, runtime::Warn warn)
      : shards_(std::move(shards)), warn_(std::move(warn)) {}

  std::string name() const override {
    std::string names;
    for (const auto &shard : shards_)
      names += (names.empty() ? "" : ", ") + shard->name();
    return names;
  }

  std::string base(const runtime::Cancellation &cancellation) override {
    return shards_.front()->base(cancellation);
  }

  ir::XmlCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override {
    const std::vector<ir::XmlCatalog> catalogs =
        askAll(cancellation, [&](LiveXmlStore &shard, const runtime::Cancellation &own) {
          return shard.describe(plan, withStatistics, own);
        });
    refreshDirectory(cancellation);
    return mergeCatalogs(catalogs);
  }

  void fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context,
             runtime::RowSink sink) override {
    // Not an assertion, which a release would drop: the matches that span shards would be missing.
    if (fetch.patterns.size() != 1)
      throw std::logic_error("shards cannot join tree patterns");
    const std::vector<Errand> errands = directory(context.cancellation)->route(fetch.patterns[0], context);
    std::vector<runtime::Traffic> traffic(errands.size());
    auto fetchPart = [&](size_t index, const runtime::Cancellation &own, runtime::RowSink rows) {
      const auto &[shard, keys] = errands[index];
      shards_[shard]->fetch(
          fetch,
          {context.plan, keys ? &*keys : nullptr, context.pool, own, traffic[index], context.mayStopEarly},
          rows);
    };
    gather(errands.size(), context.cancellation, fetchPart, sink);
    addTraffic(context.traffic, traffic);
  }

  std::optional<std::string> queryText(const ir::Plan &plan, const ir::FetchXml &fetch) override {
    return "(: The first of " + std::to_string(shards_.size()) +
           " shards gets this, and the others its like. :)\n" +
           shards_.front()->queryText(plan, fetch).value_or("");
  }

  runtime::FilterReply filter(const runtime::FilterRequest &request,
                              const runtime::Cancellation &cancellation, runtime::Traffic &sum) override {
    const std::vector<FilterErrand> errands = routeFilter(request, *directory(cancellation), shards_.size());
    std::vector<runtime::FilterReply> replies(errands.size());
    std::vector<runtime::Traffic> traffic(errands.size());
    atOnce(errands.size(), cancellation, [&](size_t index, const runtime::Cancellation &own) {
      replies[index] = shards_[errands[index].shard]->filter(errands[index].request, own, traffic[index]);
    });
    addTraffic(sum, traffic);
    return mergeReplies(request, errands, std::move(replies));
  }

  std::optional<runtime::FilterFault> checkFilter(const runtime::FilterRequest &request,
                                                  const runtime::Cancellation &cancellation) override {
    return shards_.front()->checkFilter(request, cancellation);
  }

  std::optional<std::string> filterText(const runtime::FilterRequest &request) override {
    return shards_.front()->filterText(request);
  }

  Holdings holdings(const runtime::Cancellation &cancellation) override {
    return {directory(cancellation)->documents()};
  }

  std::vector<engine::RdfElement> rdfElements(const runtime::Cancellation &cancellation) override {
    std::vector<engine::RdfElement> all;
    for (std::vector<engine::RdfElement> &part :
         askAll(cancellation, std::mem_fn(&LiveXmlStore::rdfElements)))
      llvm::move(part, std::back_inserter(all));
    directory(cancellation);
    return all;
  }

private:
  template <typename Ask, typename Reply = std::invoke_result_t<Ask, LiveXmlStore &, runtime::Cancellation &>>
  std::vector<Reply> askAll(const runtime::Cancellation &cancellation, Ask ask) {
    std::vector<Reply> replies(shards_.size());
    atOnce(shards_.size(), cancellation, [&](size_t index, const runtime::Cancellation &own) {
      replies[index] = ask(*shards_[index], own);
    });
    return replies;
  }

  std::shared_ptr<const Directory> directory(const runtime::Cancellation &cancellation) {
    if (const std::lock_guard lock(mutex_); directory_)
      return directory_;
    return refreshDirectory(cancellation);
  }

  std::shared_ptr<const Directory> refreshDirectory(const runtime::Cancellation &cancellation) {
    const std::vector<Holdings> all = askAll(cancellation, std::mem_fn(&LiveXmlStore::holdings));
    auto fresh = std::make_shared<Directory>();
    for (size_t index = 0; index < all.size(); ++index)
      fresh->add(shards_[index]->name(), all[index].documents);
    warnOfMissingShards(all);
    const std::lock_guard lock(mutex_);
    return directory_ = std::move(fresh);
  }

  void warnOfMissingShards(const std::vector<Holdings> &all) {
    for (size_t index = 0; index < all.size(); ++index) {
      const Spread &spread = all[index].spread;
      const size_t given = llvm::count_if(
          all, [&](const Holdings &each) { return each.spread.collection == spread.collection; });
      if (given < spread.shards && !hasWarned_.exchange(true))
        warn_(missingShardsWarning(shards_[index]->name(), spread, given));
    }
  }

  const std::vector<std::unique_ptr<LiveXmlStore>> shards_;
  const runtime::Warn warn_;
  std::mutex mutex_;
  std::shared_ptr<const Directory> directory_;
  std::atomic<bool> hasWarned_ = false;
};

} // namespace

std::unique_ptr<LiveXmlStore> combine(std::vector<std::unique_ptr<LiveXmlStore>> shards, runtime::Warn warn) {
  return std::make_unique<ShardedStore>(std::move(shards), std::move(warn));
}

} // namespace xrqc::stores::shards

#include "stores/sparql/Endpoint.h"

#include "ir/Analysis.h"
#include "stores/sparql/Describe.h"
#include "stores/sparql/Fetcher.h"
#include "stores/sparql/KeyPlanning.h"

namespace xrqc::stores::sparql {
namespace {

/// Those that match the default graph.
std::vector<ir::TriplePattern> triplePatternsOf(const ir::Plan &plan) {
  std::vector<ir::TriplePattern> patterns;
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
      for (ir::OpId part : ir::postOrder(plan, fetch->body))
        if (const auto *triples = plan.getIf<ir::Triples>(part); triples && !triples->graph)
          llvm::append_range(patterns, triples->patterns);
  return patterns;
}

class Endpoint final : public runtime::RdfStore {
public:
  explicit Endpoint(const EndpointOptions &options) : session_(options) {}

  ir::RdfCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override {
    ir::RdfCatalog catalog{.takesTemporaryData = session_.graphStore() != nullptr};
    const std::vector<ir::TriplePattern> patterns = triplePatternsOf(plan);
    if (!patterns.empty()) {
      if (session_.options().entailment)
        catalog.schema = readSchema(session_, plan, cancellation);
      session_.learnDialect(cancellation);
      warnOfSystemGraphs(plan);
      if (withStatistics)
        addStatistics(session_, plan.dataset, patterns, catalog, cancellation);
    } else if (llvm::any_of(ir::postOrder(plan, plan.root),
                            [&](ir::OpId id) { return plan.getIf<ir::FetchRdf>(id); })) {
      session_.learnDialect(cancellation);
    }
    catalog.dialect = session_.dialect();
    catalog.batchLimit = takesLongQueries() ? keysPerRequest : keysPerShortRequest;
    session_.noteStatistics(catalog);
    // The cost of a row is measured in JSON.
    constexpr double csvSaving = 5;
    if (llvm::any_of(ir::postOrder(plan, plan.root), [&](ir::OpId id) {
          const auto *fetch = plan.getIf<ir::FetchRdf>(id);
          return fetch && session_.expectsIris(plan, *fetch);
        }))
      catalog.costs.row /= csvSaving;
    return catalog;
  }

  void fetch(const ir::FetchRdf &fetch, const runtime::FetchContext &context,
             runtime::RowSink sink) override {
    session_.learnDialect(context.cancellation);
    runFetch(session_, fetch, context, sink);
  }

  std::optional<std::string> queryText(const ir::Plan &plan, const ir::FetchRdf &fetch) override {
    return backends::sparql::generate(plan, fetch, session_.targetFor(plan), nullptr,
                                      session_.expectsIris(plan, fetch));
  }

  bool hasStableBlankNodes() override { return session_.has(Trait::NamesBlankNodes); }

private:
  /// As far as is known. One that takes no form may take nothing but a GET.
  bool takesLongQueries() {
    constexpr size_t longQuery = 64'000;
    return !session_.habits().refuses(Delivery::Form, longQuery);
  }

  void warnOfSystemGraphs(const ir::Plan &plan) {
    if (session_.has(Trait::HasSystemGraphs) && !session_.datasetOf(plan).defaultGraphs &&
        !hasWarned_.exchange(true))
      session_.options().warn("Virtuoso answers from all its graphs at once, its own system graphs among "
                              "them; name yours with --graph");
  }

  Session session_;
  std::atomic<bool> hasWarned_ = false;
};

} // namespace

std::unique_ptr<runtime::RdfStore> open(const EndpointOptions &options) {
  return std::make_unique<Endpoint>(options);
}

} // namespace xrqc::stores::sparql

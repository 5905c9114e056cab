#include "driver/OneQuery.h"
#include "driver/XQueryFilters.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "passes/Pipeline.h"

#include <llvm/ADT/StringExtras.h>

#include <future>

namespace xrqc {
namespace {

passes::Strategy strategyNamed(const std::string &name) {
  if (std::optional<passes::Strategy> strategy = passes::findStrategy(name))
    return *strategy;
  throw ir::Error(ir::Fault::Usage,
                  "there is no strategy '" + name + "'; there are " + llvm::join(strategyNames(), ", "));
}

/// What a plan will ask of the stores.
struct StoreUse {
  bool xml = false, rdf = false;
  /// Whether there are joins to plan.
  bool hasChoices = false;
  /// Whether an XQueryFILTER opens documents.
  bool filtersDocuments = false;
};

StoreUse storeUseOf(const ir::Plan &plan) {
  StoreUse use;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    use.xml |= plan.getIf<ir::FetchXml>(id) != nullptr;
    use.rdf |= plan.getIf<ir::FetchRdf>(id) != nullptr;
    use.hasChoices |= (ir::inputsOf(plan[id]).size() > 1 && !plan.getIf<ir::Union>(id)) ||
                      !ir::existsPatternsOf(plan[id]).empty();
  }
  for (const ir::XQuery *xquery : ir::xqueriesOf(plan)) {
    use.hasChoices |= xquery->testsOneDocument;
    use.filtersDocuments |=
        llvm::any_of(xquery->body, [](const ir::XQuery::Piece &piece) { return piece.text == "doc"; });
  }
  return use;
}

ir::Catalog describeSources(const Query &query, Sources::State &sources, const CompileOptions &options,
                            const runtime::Cancellation &cancellation) {
  const ir::Plan &lowered = query.state().plan;
  ir::Catalog catalog;
  catalog.rdf.dialect = driver::toInternal(options.rdfDialect);
  if (!sources.hasXml() && !sources.hasRdf())
    return catalog;
  // A store whose patterns are unsatisfiable is not even asked for its catalog.
  const bool mayFold = !llvm::is_contained(options.disabledPasses, "fold-empty");
  const ir::Plan plan = mayFold ? passes::foldEmpty(lowered, {catalog}) : lowered;
  const StoreUse use = storeUseOf(plan);
  const bool withStatistics = use.hasChoices || options.withEstimates;
  const runtime::Stores stores = sources.stores(cancellation);

  const bool atOnce = use.xml && use.rdf && stores.xmlIsRemote && stores.rdfIsRemote;
  auto xml = std::async(atOnce ? std::launch::async : std::launch::deferred,
                        [&] { return stores.xml.describe(plan, withStatistics, cancellation); });
  if (use.rdf)
    catalog.rdf = stores.rdf.describe(plan, withStatistics, cancellation);
  if (use.xml)
    catalog.xml = xml.get();
  else if (query.usesXQueryFilter())
    catalog.xml = stores.xml.describe(plan, false, cancellation);
  driver::checkFilters(query, sources, cancellation);
  if (strategyNamed(options.strategy).isAuto() || options.withEstimates)
    catalog.filters = driver::describeFilters(query, sources, cancellation);
  return catalog;
}

} // namespace

Plan Plan::compile(const Query &query, const Sources &sources, const CompileOptions &options,
                   const StopSource &stop) {
  return driver::withPublicErrors([&] {
    auto state = std::make_shared<State>(State{query, sources, options, strategyNamed(options.strategy)});
    state->options.afterPass = nullptr;
    if (!options.warn)
      state->options.warn = sources.state().options.warn;
    state->catalog = describeSources(query, sources.state(), options, stop.state().cancellation);
    passes::PipelineOptions pipeline{options.disabledPasses};
    pipeline.afterPass = [&](const passes::Pass &pass, const ir::Plan &plan) {
      stop.state().cancellation.check();
      if (options.afterPass)
        options.afterPass(pass.name, ir::formatPlan(plan));
    };
    state->plan = passes::runPipeline(query.state().plan, {state->catalog, state->strategy}, pipeline);
    if (std::optional<ir::Plan> single = driver::planAsOneQuery(*state))
      state->plan = std::move(*single);
    Plan plan;
    plan.state_ = std::move(state);
    return plan;
  });
}

const Query &Plan::query() const {
  return state_->query;
}

std::string Plan::algebra() const {
  return ir::formatPlan(state_->plan);
}

namespace driver {

void warnOfMissingSides(const Plan::State &plan) {
  const Sources::State &sources = plan.sources.state();
  const StoreUse use = storeUseOf(plan.query.state().plan);
  if (use.xml && !sources.hasXml())
    plan.options.warn("the query has XML patterns, but no documents are given; add --xml");
  else if (use.filtersDocuments && !sources.hasXml())
    plan.options.warn("an XQueryFILTER opens documents, but none are given; add --xml");
  if (use.rdf && !sources.hasRdf())
    plan.options.warn("the query has triple patterns, but no triples are given; add --rdf");
}

} // namespace driver
} // namespace xrqc

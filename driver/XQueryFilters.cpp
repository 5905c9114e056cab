#include "driver/XQueryFilters.h"

#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "stores/support/Json.h"
#include "stores/support/StatisticsCache.h"
#include "stores/xquery/basex/PrivateEngine.h"

#include <llvm/Support/FormatVariadic.h>

#include <ctime>

namespace xrqc {

runtime::XmlStore &Sources::State::xqueryEngine(const runtime::Cancellation &cancellation) {
  if (liveXml)
    return *liveXml;
  engine::Instance &instance = files(cancellation);
  const std::lock_guard lock(mutex_);
  if (!privateEngine_)
    privateEngine_ = stores::xquery::basex::withPrivateEngine(instance);
  return *privateEngine_;
}

namespace driver {
namespace {

constexpr uint64_t sampledDocuments = 32;

/// With triples that are at hand, SPARQL first costs nothing extra and spares the most documents.
bool hasSeveralPlans(const Query &query, const Sources::State &sources, const ir::XQuery &xquery) {
  return xquery.testsOneDocument && (sources.liveRdf || query.usesService());
}

/// Figures on one filter of one query over the same sources, by name.
class FilterHistory {
public:
  FilterHistory(const Query &query, const SourceOptions &sources, const ir::XQuery &xquery)
      : cache_(identityOf(query, sources, xquery)),
        figures_(stores::jsonObjectOf(cache_.read().value_or(""))) {
    // A plan that lost is not measured again, so all figures go after a day, however often some are renewed.
    constexpr double day = 24 * 60 * 60;
    const auto now = static_cast<double>(std::time(nullptr));
    if (now - get("since").value_or(0) > day)
      figures_ = {{"since", now}};
  }

  std::optional<double> get(const char *name) const {
    const std::optional<double> figure = stores::memberOf<double>(figures_, name);
    return figure && *figure >= 0 ? figure : std::nullopt;
  }
  void set(const char *name, double figure) { figures_[name] = figure; }
  void save() const { cache_.write(stores::jsonTextOf(figures_)); }

  void noteTime(double milliseconds, uint64_t requests, uint64_t evaluations) {
    const double fixed = static_cast<double>(requests) * get("requestCost").value_or(0);
    set("documentCost", std::max(0.0, milliseconds - fixed) / std::max<double>(1, evaluations));
  }

private:
  static std::string identityOf(const Query &query, const SourceOptions &sources, const ir::XQuery &xquery) {
    std::string identity = llvm::formatv("filter {0} {1} {2} {3} {4}", xquery.place, xquery.text,
                                         query.algebra(), sources.store, sources.graph);
    for (const std::vector<std::string> *side : {&sources.xml, &sources.rdf})
      for (const std::string &source : *side)
        identity += " " + (isAddress(source) ? source.substr(source.rfind('@') + 1) : fileUri(source));
    return identity;
  }

  stores::StatisticsCache cache_;
  nlohmann::json figures_;
};

void sampleFilter(runtime::XmlStore &engine, const ir::Plan &plan, const ir::XQuery &xquery,
                  const runtime::Cancellation &cancellation, FilterHistory &history) {
  runtime::FilterReply reply;
  auto timeOf = [&](const runtime::FilterRequest &request) {
    const auto start = std::chrono::steady_clock::now();
    runtime::Traffic traffic;
    reply = engine.filter(request, cancellation, traffic);
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  };
  // A scan of one document shows what does not grow with their number. The first also warms the engine up.
  const runtime::FilterRequest smallest{plan, xquery, {}, 1};
  const double cold = timeOf(smallest);
  const double milliseconds = timeOf({plan, xquery, {}, sampledDocuments});
  const size_t sampled = reply.verdicts.size();
  const auto passed = llvm::count_if(reply.verdicts, [](const runtime::Verdict &each) {
    return each.kind == runtime::Verdict::Kind::Holds;
  });
  history.set("documents", static_cast<double>(reply.documents));
  // That none of a sample passes does not show that none will.
  history.set("selectivity", (static_cast<double>(passed) + 0.5) / static_cast<double>(sampled + 1));
  history.set("requestCost", std::min(cold, timeOf(smallest)));
  history.noteTime(milliseconds, 1, sampled);
  history.save();
}

void noteRun(const Plan::State &state, ir::OpId id, const runtime::Profile &profile, FilterHistory &history) {
  const auto *scanning = state.plan.getIf<ir::DocumentFilter>(id);
  const runtime::OperatorProfile own = profile.lookup(id),
                                 input = profile.lookup(ir::inputsOf(state.plan[id]).front());
  if (own.evaluations >= sampledDocuments) {
    history.noteTime(own.storeMilliseconds, own.traffic.requests, own.evaluations);
    if (scanning) {
      history.set("documents", static_cast<double>(own.evaluations));
      history.set("selectivity", static_cast<double>(own.passed) / static_cast<double>(own.evaluations));
    }
  }
  if (!scanning || scanning->schedule == ir::DocumentFilter::Schedule::Parallel) {
    history.set("inputCost", input.milliseconds);
    history.set("inputDocuments", static_cast<double>(own.arguments));
  } else if (state.strategy.access == ir::Access::ByValue) {
    history.set("keyedInputCost", input.milliseconds);
  }
  history.save();
}

} // namespace

runtime::FilterRequest sampleRequest(const ir::Plan &plan, const ir::XQuery &xquery) {
  return {plan, xquery, {std::vector<std::string>(xquery.parameters.size(), "sample.xml")}};
}

void checkFilters(const Query &query, Sources::State &sources, const runtime::Cancellation &cancellation) {
  const ir::Plan &plan = query.state().plan;
  std::vector<Diagnostic> errors;
  for (const ir::XQuery *xquery : ir::xqueriesOf(plan))
    if (const auto fault =
            sources.xqueryEngine(cancellation).checkFilter(sampleRequest(plan, *xquery), cancellation))
      errors.push_back(publicDiagnostic(
          frontend::diagnose(query.state().source, fault->place, "in XQuery: " + fault->message)));
  if (!errors.empty())
    throw QueryError(std::move(errors));
}

std::map<uint32_t, ir::FilterStatistics> describeFilters(const Query &query, Sources::State &sources,
                                                         const runtime::Cancellation &cancellation) {
  std::map<uint32_t, ir::FilterStatistics> described;
  for (const ir::XQuery *xquery : ir::xqueriesOf(query.state().plan)) {
    if (!hasSeveralPlans(query, sources, *xquery))
      continue;
    FilterHistory history(query, sources.options, *xquery);
    if (!history.get("documents"))
      sampleFilter(sources.xqueryEngine(cancellation), query.state().plan, *xquery, cancellation, history);
    described[xquery->place] = {history.get("documents").value_or(0),
                                history.get("selectivity").value_or(1),
                                history.get("requestCost").value_or(0),
                                history.get("documentCost").value_or(0),
                                history.get("inputCost"),
                                history.get("inputDocuments"),
                                history.get("keyedInputCost")};
  }
  return described;
}

void rememberFilters(const Plan::State &state, const runtime::Profile &profile) {
  const ir::Plan &plan = state.plan;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    if ((!plan.getIf<ir::Filter>(id) && !plan.getIf<ir::DocumentFilter>(id)) || profile.lookup(id).runs != 1)
      continue;
    for (const ir::XQuery *xquery : ir::xqueriesOf(*ir::expressionsOf(plan[id]).front())) {
      if (!hasSeveralPlans(state.query, state.sources.state(), *xquery))
        continue;
      FilterHistory history(state.query, state.sources.state().options, *xquery);
      noteRun(state, id, profile, history);
    }
  }
}

} // namespace driver
} // namespace xrqc

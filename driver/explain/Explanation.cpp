#include "driver/explain/Explanation.h"

#include "backends/sparql/Generate.h"
#include "backends/xquery/Filter.h"
#include "driver/OneQuery.h"
#include "driver/XQueryFilters.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "passes/Pipeline.h"
#include "passes/cost/CostModel.h"

#include <llvm/Support/SaveAndRestore.h>

namespace xrqc {
namespace driver {
namespace {

class Explainer {
public:
  Explainer(const Plan::State &state, const runtime::Profile *profile)
      : state_(state), sources_(state.sources.state()), plan_(state.plan), profile_(profile) {}

  Explanation explain() {
    explanation_.strategy = state_.strategy.name;
    const bool hasSources = sources_.hasXml() || sources_.hasRdf();
    explanation_.sendsXQuery = !hasSources || sources_.liveXml;
    explanation_.sendsSparql = !hasSources || sources_.liveRdf;
    explanation_.root = describe(plan_.root, false);
    return std::move(explanation_);
  }

private:
  /// Whether the join's right side gets keys: as planned or, after a run, as it turned out.
  bool binds(ir::OpId id, const ir::JoinMethod &method) const {
    return (method.kind == ir::JoinMethod::Kind::Bind) != (profile_ && profile_->lookup(id).switchedMethod);
  }

  PlanNode describe(ir::OpId id, bool getsKeys) {
    // The fetch of an adaptive join is ready for keys that it may never get. It is shown as it is sent.
    std::visit(
        [&](auto &op) {
          if constexpr (requires { op.keys.access; })
            op.keys = getsKeys ? op.keys : ir::KeyInput();
        },
        plan_[id]);
    PlanNode node{ir::formatOperator(plan_, id)};
    node.isPrune = plan_.getIf<ir::Prune>(id);
    if (auto estimate = plan_.estimates.find(id); estimate != plan_.estimates.end())
      node.estimate = estimate->second;
    if (profile_)
      node.actual = profile_->lookup(id);
    if (std::optional<GeneratedQuery> query = generate(id)) {
      node.query = query->number = explanation_.queries.size() + 1;
      node.label = "fetch " + sidesOf(id) + " #" + std::to_string(node.query) +
                   node.label.substr(std::string_view("fetch.xml").size());
      if (isInService_ || (query->isXQuery && plan_.getIf<ir::FetchRdf>(id)))
        explanation_.alwaysSent.insert(node.query);
      explanation_.queries.push_back(std::move(*query));
    }
    addFilterQueries(id, node);
    if (const auto *service = plan_.getIf<ir::Service>(id)) {
      const llvm::SaveAndRestore inside(isInService_, true);
      node.inputs.push_back(describe(service->body, getsKeys));
    }
    const llvm::SmallVector<ir::OpId, 2> passing = passes::inputsThatTakeKeys(plan_[id]);
    for (ir::OpId input : ir::inputsOf(plan_[id])) {
      const bool isBoundHere = std::visit(
          [&](const auto &op) {
            if constexpr (requires { op.method; })
              return input == op.right && binds(id, op.method);
            if constexpr (requires { op.schedule; })
              return input == op.input && op.schedule == ir::DocumentFilter::Schedule::XQueryFirst;
            return std::is_same_v<decltype(op), const ir::Closure &>;
          },
          plan_[id]);
      node.inputs.push_back(describe(input, isBoundHere || (getsKeys && llvm::is_contained(passing, input))));
    }
    for (ir::OpId pattern : ir::existsPatternsOf(plan_[id]))
      node.inputs.push_back({.label = "exists", .inputs = {describe(pattern, true)}});
    return node;
  }

  std::string sidesOf(ir::OpId id) const {
    const auto *fetch = plan_.getIf<ir::FetchRdf>(id);
    auto isXml = [&](ir::OpId part) { return plan_.getIf<ir::FetchXml>(part) != nullptr; };
    return !fetch ? "xml" : llvm::any_of(ir::postOrder(plan_, fetch->body), isXml) ? "xml and rdf" : "rdf";
  }

  std::optional<GeneratedQuery> generate(ir::OpId id) const {
    if (const auto *fetch = plan_.getIf<ir::FetchXml>(id)) {
      std::optional<std::string> text =
          sources_.liveXml ? sources_.liveXml->queryText(plan_, *fetch) : std::nullopt;
      return GeneratedQuery{0, true,
                            text ? *text : backends::xquery::generate(plan_, *fetch, assumedXmlStore())};
    }
    if (const auto *fetch = plan_.getIf<ir::FetchRdf>(id)) {
      std::optional<std::string> text =
          sources_.liveRdf && !isInService_ ? sources_.liveRdf->queryText(plan_, *fetch) : std::nullopt;
      const backends::sparql::Target target{static_cast<ir::RdfDialect>(state_.options.rdfDialect)};
      return GeneratedQuery{0, text && keepsTriplesAsXml(sources_.options),
                            text ? *text : backends::sparql::generate(plan_, *fetch, target)};
    }
    return std::nullopt;
  }

  void addFilterQueries(ir::OpId id, PlanNode &node) {
    for (const ir::Expression *expression : ir::expressionsOf(plan_[id])) {
      for (const ir::XQuery *xquery : ir::xqueriesOf(*expression)) {
        node.query = explanation_.queries.size() + 1;
        node.label += " #" + std::to_string(node.query);
        explanation_.alwaysSent.insert(node.query);
        explanation_.queries.push_back(
            {node.query, true,
             filterText(plan_.getIf<ir::DocumentFilter>(id) ? runtime::FilterRequest{plan_, *xquery}
                                                            : sampleRequest(plan_, *xquery))});
      }
    }
  }

  std::string filterText(const runtime::FilterRequest &request) const {
    const std::optional<std::string> text =
        sources_.hasXml() ? sources_.xqueryEngine(runtime::Cancellation()).filterText(request) : std::nullopt;
    return text
               ? *text
               : backends::xquery::generateFilter(plan_, request.xquery, assumedXmlStore(), request.arguments)
                     .text;
  }

  backends::xquery::Target assumedXmlStore() const {
    const std::string &base = sources_.options.base;
    backends::xquery::Target target{.dialect = static_cast<ir::XmlDialect>(state_.options.xmlDialect),
                                    .base =
                                        base.empty() ? plan_.base.substr(0, plan_.base.rfind('/') + 1) : base,
                                    .idAttributes = sources_.options.idAttributes};
    target.collection = target.dialect == ir::XmlDialect::BaseX9 ? "database" : "";
    target.keyCollection = "xrqc-temporary-sample";
    return target;
  }

  const Plan::State &state_;
  Sources::State &sources_;
  ir::Plan plan_;
  const runtime::Profile *profile_;
  Explanation explanation_;
  bool isInService_ = false;
};

std::vector<Alternative> estimateAlternatives(const Plan::State &state) {
  std::vector<Alternative> alternatives;
  for (const passes::Strategy &strategy : passes::allStrategies()) {
    Alternative &alternative = alternatives.emplace_back(Alternative{std::string(strategy.name)});
    try {
      const ir::Plan plan = passes::runPipeline(state.query.state().plan, {state.catalog, strategy},
                                                {state.options.disabledPasses});
      if (auto estimate = plan.estimates.find(plan.root); estimate != plan.estimates.end())
        alternative.milliseconds = estimate->second.milliseconds;
    } catch (const ir::Error &error) {
      alternative.obstacle = error.what();
    }
  }
  return alternatives;
}

} // namespace
} // namespace driver

std::vector<GeneratedQuery> Plan::generatedQueries() const {
  return driver::withPublicErrors([&] { return driver::Explainer(*state_, nullptr).explain().queries; });
}

std::string Plan::explain(const ExplainOptions &options, const StopSource &stop) const {
  return driver::withPublicErrors([&] {
    std::optional<runtime::Profile> profile;
    if (options.analyze)
      profile = driver::Run(*state_, stop).execute([](const runtime::Table &) { return true; });
    driver::Explanation explanation = driver::Explainer(*state_, profile ? &*profile : nullptr).explain();
    if (options.alternatives)
      explanation.alternatives = driver::estimateAlternatives(*state_);
    if (options.format == ExplainFormat::Text)
      return driver::renderText(explanation);
    return options.format == ExplainFormat::Json ? driver::renderJson(explanation)
                                                 : driver::renderDot(explanation);
  });
}

} // namespace xrqc

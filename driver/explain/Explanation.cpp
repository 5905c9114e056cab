#include "driver/explain/Explanation.h"

#include "backends/sparql/Generate.h"
#include "backends/xquery/Filter.h"
#include "driver/OneQuery.h"
#include "driver/XQueryFilters.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "ir/RdfAnalysis.h"
#include "passes/Pipeline.h"
#include "passes/cost/CostModel.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace xrqc {
namespace driver {
namespace {

/// Whether the line is part of a list of values, in XQuery or in SPARQL.
bool listsKeys(llvm::StringRef line) {
  const std::string_view text = line.ltrim(" ([");
  return text == ")," || ((text.starts_with('"') || text.starts_with('<')) && !text.ends_with('.'));
}

std::string withFewKeys(llvm::StringRef query, bool isXQuery) {
  constexpr size_t longestWhole = 40, kept = 10;
  llvm::SmallVector<llvm::StringRef> lines;
  query.rtrim().split(lines, '\n');
  std::string text;
  for (llvm::ArrayRef<llvm::StringRef> rest = lines; !rest.empty();) {
    const size_t run = std::max<size_t>(rest.take_while(listsKeys).size(), 1);
    text += llvm::join(rest.take_front(run > longestWhole ? kept : run), "\n") + "\n";
    if (run > longestWhole) {
      const std::string omission = std::to_string(run - kept) + " more lines of keys";
      text += std::string(rest[0].find_first_not_of(' '), ' ') +
              (isXQuery ? "(: " + omission + " :)\n" : "# " + omission + "\n");
    }
    rest = rest.drop_front(run);
  }
  return text;
}

class Explainer {
public:
  Explainer(const Plan::State &state, const runtime::Profile *profile)
      : state_(state), sources_(state.sources.state()), plan_(state.plan), profile_(profile) {}

  Explanation explain() {
    explanation_.strategy = state_.strategy.name;
    explanation_.root = describe(plan_.root, false);
    return std::move(explanation_);
  }

private:
  /// Whether the join's right side gets keys: as planned or, after a run, as it turned out.
  bool binds(ir::OpId id, const ir::JoinMethod &method) const {
    return (method.kind == ir::JoinMethod::Kind::Bind) != (profile_ && profile_->lookup(id).switchedMethod);
  }

  PlanNode describe(ir::OpId id, bool getsKeys) {
    // The fetch of an adaptive join is ready for keys that it may never get, and a store may leave keys out.
    const ir::Variables sent = profile_ ? profile_->lookup(id).traffic.keyVariables : ir::Variables();
    bool hasKeys = false;
    std::visit(
        [&](auto &op) {
          if constexpr (requires { op.keys.access; }) {
            if (profile_ || !getsKeys)
              op.keys.variables = ir::intersect(op.keys.variables, sent);
            hasKeys = !op.keys.variables.empty();
            op.keys = hasKeys ? op.keys : ir::KeyInput();
          }
        },
        plan_[id]);
    PlanNode node{ir::formatOperator(plan_, id)};
    node.isPrune = plan_.getIf<ir::Prune>(id);
    if (auto estimate = plan_.estimates.find(id); estimate != plan_.estimates.end())
      node.estimate = estimate->second;
    if (profile_)
      node.actual = profile_->lookup(id);
    if (std::optional<GeneratedQuery> query = generate(id)) {
      node.query = add(std::move(*query), isSentAnywhere(id), hasKeys, node.actual);
      node.label = "fetch " + sidesOf(id) + " #" + std::to_string(node.query) +
                   node.label.substr(std::string_view("fetch.xml").size());
    }
    addFilterQueries(id, node);
    if (const auto *service = plan_.getIf<ir::Service>(id)) {
      const llvm::SaveAndRestore inside(isInService_, true);
      if (service->written) {
        const ir::FetchRdf fetch = ir::fetchAsWritten(plan_, id);
        node.query = add({0, false, backends::sparql::generate(plan_, fetch, {})}, true,
                         !fetch.keys.variables.empty(), node.actual);
        node.label += " #" + std::to_string(node.query);
      } else {
        node.inputs.push_back(describe(service->body, getsKeys));
      }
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

  bool isSentAnywhere(ir::OpId fetch) const {
    if (isInService_ || (!sources_.hasXml() && !sources_.hasRdf()))
      return true;
    return plan_.getIf<ir::FetchXml>(fetch) ? sources_.liveXml != nullptr : sources_.liveRdf != nullptr;
  }

  /// Returns the query's number. After a run, the text that a store got takes the place of the planned one.
  unsigned add(GeneratedQuery planned, bool isSent, bool hasSample,
               const std::optional<runtime::OperatorProfile> &actual) {
    ExplainedQuery query{std::move(planned), isSent};
    query.number = explanation_.queries.size() + 1;
    const bool hasRun = actual && (sources_.hasXml() || sources_.hasRdf() || isInService_);
    if (actual && !actual->traffic.firstQuery.empty()) {
      query.text = actual->traffic.firstQuery;
      if (actual->traffic.requests > 1)
        query.remark = "the first of " + std::to_string(actual->traffic.requests) + " requests";
    } else if (!isSent) {
      query.remark = "as a live store would get it";
    } else if (hasRun && actual->traffic.requests == 0) {
      query.isSent = false;
      query.remark = "not sent in this run";
    } else if (hasSample) {
      query.remark = "with a sample in place of its keys";
    }
    query.shown =
        withFewKeys(query.isXQuery ? backends::xquery::queryProper(query.text) : query.text, query.isXQuery);
    return explanation_.queries.emplace_back(std::move(query)).number;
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
      const backends::sparql::Target target{.dialect = toInternal(state_.options.rdfDialect),
                                            .namedGraphs =
                                                isInService_ ? std::nullopt : plan_.dataset.namedGraphs};
      return GeneratedQuery{0, text && keepsTriplesAsXml(sources_.options),
                            text ? *text : backends::sparql::generate(plan_, *fetch, target)};
    }
    return std::nullopt;
  }

  void addFilterQueries(ir::OpId id, PlanNode &node) {
    std::vector<const ir::XQuery *> xqueries;
    for (const ir::Expression *expression : ir::expressionsOf(plan_[id]))
      llvm::append_range(xqueries, ir::xqueriesOf(*expression));
    const bool scans = plan_.getIf<ir::DocumentFilter>(id);
    for (const ir::XQuery *xquery : xqueries) {
      const std::string text =
          filterText(scans ? runtime::FilterRequest{plan_, *xquery} : sampleRequest(plan_, *xquery));
      // An operator's traffic does not tell its filters apart.
      node.query = add({0, true, text}, true, !scans, xqueries.size() == 1 ? node.actual : std::nullopt);
      node.label += " #" + std::to_string(node.query);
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
    backends::xquery::Target target{.dialect = toInternal(state_.options.xmlDialect),
                                    .base =
                                        base.empty() ? plan_.base.substr(0, plan_.base.rfind('/') + 1) : base,
                                    .idAttributes = sources_.options.idAttributes,
                                    .dropsExtension = sources_.options.dropExtension};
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
  return driver::withPublicErrors([&] {
    const driver::Explanation explanation = driver::Explainer(*state_, nullptr).explain();
    return std::vector<GeneratedQuery>(explanation.queries.begin(), explanation.queries.end());
  });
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

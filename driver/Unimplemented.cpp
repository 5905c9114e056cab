#include "driver/Unimplemented.h"

#include "driver/OneQuery.h"
#include "ir/Analysis.h"

#include <set>

namespace xrqc::driver {
namespace {

enum class Feature : uint8_t {
  Navigation,
  TextTests,
  Without,
  Pointers,
  Places,
  Functions,
  OrderedConcat,
  Duplicates,
  NestedTemplate,
  Graph,
  PathInGraphs,
  SliceInGraphs,
  Dataset,
  Describe,
  WrittenService,
};

/// Where a feature is missing.
enum Lack : uint8_t {
  XmlFiles = 1,
  LiveXml = 2,
  RdfFiles = 4,
  Endpoint = 8,
  TriplesAsXml = 16,
  StandaloneQuery = 32,
  AnyRdf = RdfFiles | Endpoint | TriplesAsXml | StandaloneQuery,
  Everywhere = 63,
};

struct Gap {
  Feature feature;
  int lacks;
  const char *name;
};

constexpr Gap gaps[] = {
    {Feature::Navigation, LiveXml | TriplesAsXml | StandaloneQuery,
     "axes, alternatives, node(), count and positions after conditions"},

    {Feature::TextTests, LiveXml | TriplesAsXml | StandaloneQuery, "ends-with, matches and contains text"},

    {Feature::Without, LiveXml | TriplesAsXml | StandaloneQuery, "'without'"},

    {Feature::Pointers, LiveXml | TriplesAsXml | StandaloneQuery, "idref and href"},

    {Feature::Places, LiveXml | TriplesAsXml | StandaloneQuery, "{order …}"},

    {Feature::Duplicates, TriplesAsXml | StandaloneQuery, "duplicate rows"},

    {Feature::Graph, TriplesAsXml | StandaloneQuery, "GRAPH"},

    {Feature::Dataset, TriplesAsXml | StandaloneQuery, "FROM and FROM NAMED"},

    {Feature::Describe, TriplesAsXml | StandaloneQuery, "DESCRIBE"},

    {Feature::WrittenService, StandaloneQuery, "a SERVICE that must be sent as written"},
};

class FeatureFinder {
public:
  explicit FeatureFinder(const ir::Plan &plan) : plan_(plan) {
    for (uint32_t index = 0; index < plan.operatorCount(); ++index)
      look(ir::OpId{index});
    for (const ir::TemplateNode &tree : plan.construct.trees)
      look(tree);
    const auto *slice = plan.getIf<ir::Slice>(plan.root);
    note(Feature::Duplicates,
         plan.form == ir::QueryForm::Select && !plan.getIf<ir::Distinct>(slice ? slice->input : plan.root));
    note(Feature::Dataset, plan.dataset.isSpecified());
    note(Feature::Describe, plan.describes);
  }

  bool has(Feature feature) const { return found_.contains(feature); }

private:
  void note(Feature feature, bool isUsed) {
    if (isUsed)
      found_.insert(feature);
  }

  void look(ir::OpId id) {
    if (const auto *fetch = plan_.getIf<ir::FetchXml>(id))
      for (const ir::TreePattern &pattern : fetch->patterns)
        ir::forEachStep(
            pattern, [&](llvm::ArrayRef<const ir::Step *> chain) { look(*chain.back(), chain.size() == 1); });
    if (const auto *triples = plan_.getIf<ir::Triples>(id))
      note(Feature::Graph, triples->graph.has_value());
    if (const auto *closure = plan_.getIf<ir::Closure>(id))
      note(Feature::PathInGraphs, closure->graph.has_value());
    if (const auto *slice = plan_.getIf<ir::Slice>(id))
      note(Feature::SliceInGraphs, slice->graph.has_value());
    if (const auto *service = plan_.getIf<ir::Service>(id))
      note(Feature::WrittenService, service->written.has_value());
    if (const auto *group = plan_.getIf<ir::Group>(id))
      for (const ir::Aggregate &aggregate : group->aggregates)
        note(Feature::OrderedConcat, !aggregate.order.empty());
    for (const ir::Expression *expression : ir::expressionsOf(plan_[id]))
      ir::forEachSubexpression(*expression, [&](const ir::Expression &part) {
        const auto *call = std::get_if<ir::Call>(&part.node);
        note(Feature::Functions,
             call && (call->function == ir::Function::Fold || call->function > ir::Function::ToDateTime));
      });
  }

  void look(const ir::Step &step, bool isStart) {
    const bool isHere =
        step.axis == ir::Axis::Self && step.test.kind == ir::NodeKind::Any && !step.bindings.empty();
    const bool isDown = (step.axis == ir::Axis::Child || step.axis == ir::Axis::Descendant) &&
                        step.test.kind != ir::NodeKind::Any;
    const bool isAnyAttribute =
        step.test.kind == ir::NodeKind::Attribute && step.test.localName && !step.test.namespaceUri;
    note(Feature::Navigation, !(isStart || isDown || (isHere && inFormula_.contains(&step))) ||
                                  isAnyAttribute || !step.test.alternatives.empty() ||
                                  !step.selections.empty());
    for (const ir::Binding &binding : step.bindings) {
      note(Feature::Without, !binding.without.empty());
      note(Feature::Pointers,
           binding.kind == ir::BindingKind::Idref || binding.kind == ir::BindingKind::Href);
      note(Feature::Places, binding.kind == ir::BindingKind::Order);
    }
    for (const ir::Condition &condition : step.conditions)
      look(condition);
  }

  void look(const ir::Condition &condition) {
    note(Feature::Navigation, condition.kind == ir::Condition::Kind::Count);
    note(Feature::TextTests, condition.value.comparison > ir::Comparison::StartsWith);
    for (const ir::Condition &operand : condition.operands) {
      inFormula_.insert(operand.path.data());
      look(operand);
    }
  }

  void look(const ir::TemplateNode &node) {
    note(Feature::NestedTemplate, !node.each.empty());
    for (const ir::TemplateNode &child : node.children)
      look(child);
  }

  const ir::Plan &plan_;
  std::set<Feature> found_;
  /// The first steps of paths under `not` and `or`.
  std::set<const ir::Step *> inFormula_;
};

} // namespace

void refuseUnimplemented(const ir::Plan &lowered, const Sources::State &sources, bool standalone) {
  const bool isForAnyStore = !sources.hasXml() && !sources.hasRdf();
  const Lack xml = sources.liveXml || isForAnyStore ? LiveXml : XmlFiles;
  const Lack rdf = keepsTriplesAsXml(sources.options) ? TriplesAsXml
                   : sources.liveRdf || isForAnyStore ? Endpoint
                                                      : RdfFiles;
  const FeatureFinder features(lowered);
  for (const Gap &gap : gaps)
    requireOfUsage(
        !features.has(gap.feature) || (gap.lacks & (standalone ? StandaloneQuery : xml | rdf)) == 0,
        std::string(standalone ? "a standalone query" : "these stores") + " cannot evaluate " + gap.name);
}

} // namespace xrqc::driver

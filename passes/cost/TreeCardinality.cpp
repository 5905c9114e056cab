#include "ir/Views.h"
#include "passes/SummaryPaths.h"
#include "passes/cost/Cardinality.h"

#include <cmath>

namespace xrqc::passes {
namespace {

// Guesses for a store of which nothing is known.
constexpr double guessedDocuments = 100, guessedNodes = 100'000;
constexpr double guessedChildren = 2, guessedDescendants = 30, guessedAncestors = 4, guessedSiblings = 10;
/// The share of values that pass a test other than equality.
constexpr double rangeSelectivity = 0.3, phraseSelectivity = 0.01;

/// What it takes a server to enter a document and number its nodes.
constexpr double visitsPerDocument = 1000;

/// The nodes that a step reaches, before any condition.
struct Candidates {
  llvm::BitVector entries;
  double nodes = 1;
  double distinctValues = 1;
};

class TreeEstimator {
public:
  TreeEstimator(const ir::Variables &needed, const ir::XmlCatalog &catalog)
      : needed_(needed), catalog_(catalog), summary_(catalog.paths) {}

  Scan estimate(const ir::TreePattern &pattern) {
    scan_.result.rows = matchesPerNode(pattern.steps, {allEntries(summary_)});
    if (startsAtConstant(pattern))
      scan_.visits = scan_.result.rows;
    else if (catalog_.remote && walksAllNodes(pattern))
      scan_.visits += candidatesOf({.axis = ir::Axis::Self}, {allEntries(summary_)}).nodes;
    else if (catalog_.remote && !summary_.entries.empty())
      scan_.visits += visitsPerDocument * summary_.entries.front().count;
    scan_.result = scan_.result.scaled(1);
    return scan_;
  }

private:
  static bool startsAtConstant(const ir::TreePattern &pattern) {
    return llvm::any_of(pattern.steps.front().bindings, [](const ir::Binding &binding) {
      return binding.kind == ir::BindingKind::Uri && std::holds_alternative<std::string>(binding.target);
    });
  }

  /// An XQuery engine has no list of nodes by name: `//` near the root visits about everything.
  static bool walksAllNodes(const ir::TreePattern &pattern) {
    return llvm::any_of(ir::viewOf(pattern.steps).take_front(3),
                        [](const ir::Step &step) { return step.axis == ir::Axis::Descendant; });
  }

  static double guessNodes(const ir::Step &step, double contextNodes) {
    switch (step.axis) {
    case ir::Axis::Self:
      return step.test.kind == ir::NodeKind::Document ? guessedDocuments : guessedNodes;
    case ir::Axis::Child:
      return std::min(guessedNodes,
                      contextNodes * (step.test.kind == ir::NodeKind::Element ? guessedChildren : 1));
    case ir::Axis::Descendant:
    case ir::Axis::DescendantInOrder:
    case ir::Axis::DescendantOrSelf:
    case ir::Axis::Following:
    case ir::Axis::Preceding:
      return std::min(guessedNodes, contextNodes * guessedDescendants);
    case ir::Axis::Parent:
    case ir::Axis::Ancestor:
    case ir::Axis::AncestorOrSelf:
    case ir::Axis::FollowingSibling:
    case ir::Axis::PrecedingSibling:
      return contextNodes;
    }
    llvm_unreachable("no such axis");
  }

  /// How many nodes the step finds from one context node. Only downwards do two contexts seldom share one.
  double fanOutOf(const ir::Step &step, const Candidates &context, const Candidates &reached) const {
    const double documents = summary_.entries.empty() ? guessedDocuments : summary_.entries.front().count;
    const double ratio = reached.nodes / context.nodes;
    double all = 1;
    switch (step.axis) {
    case ir::Axis::Descendant:
      return ratio;
    case ir::Axis::Self:
    case ir::Axis::Child:
    case ir::Axis::DescendantInOrder:
    case ir::Axis::DescendantOrSelf:
      all = ratio;
      break;
    case ir::Axis::Parent:
      break;
    case ir::Axis::Ancestor:
    case ir::Axis::AncestorOrSelf:
      all = step.test.localName ? 1 : guessedAncestors;
      break;
    case ir::Axis::FollowingSibling:
    case ir::Axis::PrecedingSibling:
      all = std::min(guessedSiblings, reached.nodes);
      break;
    case ir::Axis::Following:
    case ir::Axis::Preceding:
      all = reached.nodes / std::max(1.0, documents) / 2;
    }
    return step.hasPosition() ? std::min(1.0, all) : all;
  }

  Candidates candidatesOf(const ir::Step &step, const Candidates &context) const {
    if (summary_.entries.empty()) {
      const double nodes = guessNodes(step, context.nodes);
      return {{}, nodes, nodes / 2};
    }
    Candidates reached{reachableEntries(summary_, context.entries, step), 0, 0};
    for (unsigned index : reached.entries.set_bits()) {
      const ir::PathSummary::Entry &entry = summary_.entries[index];
      reached.nodes += entry.count;
      const double values = entry.distinctValues ? entry.distinctValues : entry.count / 2.0;
      // Values that repeat much come from a vocabulary, which other paths are likely to share.
      reached.distinctValues = 4 * values < entry.count ? std::max(reached.distinctValues, values)
                                                        : reached.distinctValues + values;
    }
    // A stale summary may lack the path, so nothing is ever estimated at zero.
    reached.nodes = std::max(1.0, reached.nodes);
    reached.distinctValues = std::max(1.0, reached.distinctValues);
    return reached;
  }

  double matchesPerNode(llvm::ArrayRef<ir::Step> path, Candidates context) {
    double matches = 1;
    for (const ir::Step &step : path) {
      const bool isRepeatedSelf = step.axis == ir::Axis::Self && scan_.visits > 0;
      Candidates reached = isRepeatedSelf ? context : candidatesOf(step, context);
      scan_.visits += reached.nodes;
      matches *= fanOutOf(step, context, reached);
      for (const ir::Binding &binding : step.bindings)
        matches *= noteBinding(binding, step.test, reached);
      for (const ir::Condition &condition : step.conditions)
        matches *= conditionFactor(condition, reached);
      context = std::move(reached);
    }
    return matches;
  }

  /// Returns the share of the nodes that pass.
  double noteBinding(const ir::Binding &binding, const ir::NodeTest &test, const Candidates &nodes) {
    const bool isId = binding.kind == ir::BindingKind::Val && test.kind == ir::NodeKind::Attribute &&
                      test.localName == "id";
    const bool isPerNode = isId || binding.kind == ir::BindingKind::Uri ||
                           binding.kind == ir::BindingKind::Order ||
                           binding.kind == ir::BindingKind::Identity;
    const double values = isPerNode ? nodes.nodes : nodes.distinctValues;
    const auto *variable = std::get_if<ir::VarId>(&binding.target);
    if (!variable)
      return 1 / values;
    if (isPerNode && test.localName)
      scan_.identifying.insert(*variable);
    neededBindings_ += needed_.contains(*variable);
    const auto [entry, isNew] = scan_.result.distinct.try_emplace(*variable, values);
    return isNew ? 1 : 1 / std::max(values, entry->second);
  }

  static double shareThatPasses(ir::Comparison comparison, const Candidates &nodes) {
    switch (comparison) {
    case ir::Comparison::Equal:
      return 1 / nodes.distinctValues;
    case ir::Comparison::NotEqual:
      return 1;
    case ir::Comparison::ContainsText:
      return phraseSelectivity;
    case ir::Comparison::Less:
    case ir::Comparison::LessOrEqual:
    case ir::Comparison::Greater:
    case ir::Comparison::GreaterOrEqual:
    case ir::Comparison::Contains:
    case ir::Comparison::StartsWith:
    case ir::Comparison::EndsWith:
    case ir::Comparison::Matches:
      break;
    }
    return rangeSelectivity;
  }

  double conditionFactor(const ir::Condition &condition, const Candidates &nodes) {
    double share = condition.kind == ir::Condition::Kind::Or ? 0 : 1;
    switch (condition.kind) {
    case ir::Condition::Kind::Value:
      return shareThatPasses(condition.value.comparison, nodes);
    case ir::Condition::Kind::Path: {
      const unsigned before = neededBindings_;
      const double matches = matchesPerNode(condition.path, nodes);
      return neededBindings_ > before ? matches : std::min(1.0, matches);
    }
    case ir::Condition::Kind::Count:
      matchesPerNode(condition.path, nodes);
      return rangeSelectivity;
    case ir::Condition::Kind::Not:
      return std::max(0.1, 1 - conditionFactor(condition.operands.front(), nodes));
    case ir::Condition::Kind::And:
      for (const ir::Condition &operand : condition.operands)
        share *= conditionFactor(operand, nodes);
      break;
    case ir::Condition::Kind::Or:
      for (const ir::Condition &operand : condition.operands)
        share += conditionFactor(operand, nodes);
      break;
    }
    return std::min(1.0, share);
  }

  const ir::Variables &needed_;
  const ir::XmlCatalog &catalog_;
  const ir::PathSummary &summary_;
  Scan scan_;
  unsigned neededBindings_ = 0;
};

} // namespace

Scan estimateScan(const ir::TreePattern &pattern, const ir::Variables &needed,
                  const ir::XmlCatalog &catalog) {
  return TreeEstimator(needed, catalog).estimate(pattern);
}

} // namespace xrqc::passes

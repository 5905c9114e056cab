#include "ir/PathGuard.h"
#include "ir/Views.h"

namespace xrqc::ir {
namespace {

struct PathLabel {
  NodeKind kind;
  std::string_view name;
  uint32_t position;

  bool operator==(const PathLabel &) const = default;
};

llvm::SmallVector<PathLabel, 16> labelsOf(const NodeUri &uri) {
  llvm::SmallVector<PathLabel, 16> labels;
  for (const NodeUri::ElementStep &step : uri.path)
    labels.push_back({NodeKind::Element, step.localName, step.position});
  if (uri.kind == NodeKind::Attribute || uri.kind == NodeKind::Text)
    labels.push_back({uri.kind, uri.attributeName, uri.textPosition});
  return labels;
}

bool passesLink(const PathGuard::Link &link, const PathLabel &label) {
  const std::string_view localName = label.name.substr(label.name.find(':') + 1);
  const bool hasKind =
      link.kind == NodeKind::Any ? label.kind != NodeKind::Attribute : link.kind == label.kind;
  return hasKind && (!link.localName || *link.localName == localName);
}

using GuardLinks = std::vector<PathGuard::Link>;

PathGuard::Link linkDown(const Step &step) {
  return {step.axis == Axis::Child ? Axis::Child : Axis::Descendant, step.test.kind, step.test.localName};
}

/// The links from the document to the step's node, given those to its context.
std::optional<GuardLinks> linksAfter(std::optional<GuardLinks> links, const Step &step) {
  const PathGuard::Link anywhere{Axis::Descendant, step.test.kind, step.test.localName};
  switch (step.axis) {
  case Axis::Child:
  case Axis::Descendant:
  case Axis::DescendantInOrder:
    if (!links)
      break;
    links->push_back(linkDown(step));
    return links;
  case Axis::FollowingSibling:
  case Axis::PrecedingSibling:
    if (!links || links->empty())
      break;
    links->back() = {links->back().axis, step.test.kind, step.test.localName};
    return links;
  case Axis::Following:
  case Axis::Preceding:
    break;
  case Axis::Self:
    if (links)
      return links;
    [[fallthrough]];
  case Axis::DescendantOrSelf:
  case Axis::Parent:
  case Axis::Ancestor:
  case Axis::AncestorOrSelf:
    // Here `node()` may be a document or an attribute.
    if (step.test.kind == NodeKind::Any)
      return std::nullopt;
    if (step.test.kind == NodeKind::Document)
      return GuardLinks();
    break;
  }
  return GuardLinks{anywhere};
}

} // namespace

std::optional<std::vector<PathGuard::Link>> linksBelow(llvm::ArrayRef<const Step *> chain) {
  GuardLinks links;
  for (const Step *step : chain.drop_front()) {
    if (leadsDown(step->axis))
      links.push_back(linkDown(*step));
    else if (step->axis != Axis::Self)
      return std::nullopt;
  }
  return links;
}

std::optional<std::vector<PathGuard::Link>> linksFromDocument(llvm::ArrayRef<const Step *> chain) {
  std::optional<GuardLinks> links;
  for (const Step *step : chain)
    links = linksAfter(std::move(links), *step);
  return links;
}

bool mayLeadTo(llvm::ArrayRef<PathGuard::Link> links, const NodeUri *ancestor, const NodeUri &node) {
  if (!node.id.empty() || (ancestor && !ancestor->id.empty()))
    return true;
  const auto path = labelsOf(node);
  llvm::ArrayRef<PathLabel> labels = path;
  if (ancestor) {
    const auto prefix = labelsOf(*ancestor);
    if (labels.take_front(prefix.size()) != viewOf(prefix))
      return false;
    labels = labels.drop_front(prefix.size());
  }
  // reached[n]: the links so far can consume exactly the first n labels.
  llvm::SmallVector<bool, 16> reached(labels.size() + 1);
  reached[0] = true;
  for (const PathGuard::Link &link : links) {
    if (link.axis == Axis::Descendant)
      std::fill(llvm::find(reached, true), reached.end(), true);
    for (size_t n = labels.size(); n > 0; --n)
      reached[n] = reached[n - 1] && passesLink(link, labels[n - 1]);
    reached[0] = false;
  }
  return reached.back();
}

} // namespace xrqc::ir

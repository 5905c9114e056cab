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
  return link.kind == label.kind && (!link.localName || *link.localName == localName);
}

} // namespace

std::vector<PathGuard::Link> linksBelow(llvm::ArrayRef<const Step *> chain) {
  std::vector<PathGuard::Link> links;
  for (const Step *step : chain.drop_front())
    if (step->axis != Axis::Self)
      links.push_back({step->axis, step->test.kind, step->test.localName});
  return links;
}

std::optional<std::vector<PathGuard::Link>> linksFromDocument(llvm::ArrayRef<const Step *> chain) {
  std::vector<PathGuard::Link> links = linksBelow(chain);
  if (chain.front()->test.kind == NodeKind::Document)
    return links;
  if (links.empty())
    return std::nullopt;
  links.front().axis = Axis::Descendant;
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

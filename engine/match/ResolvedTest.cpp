#include "engine/match/ResolvedTest.h"

namespace xrqc::engine {
namespace {

constexpr unsigned bitOf(StoredKind kind) {
  return 1U << static_cast<unsigned>(kind);
}

std::optional<StoredKind> storedKindOf(ir::NodeKind kind) {
  switch (kind) {
  case ir::NodeKind::Document:
    return StoredKind::Document;
  case ir::NodeKind::Element:
    return StoredKind::Element;
  case ir::NodeKind::Attribute:
    return StoredKind::Attribute;
  case ir::NodeKind::Text:
    return StoredKind::Text;
  case ir::NodeKind::Any:
    break;
  }
  return std::nullopt;
}

/// Those that `node()` finds there.
unsigned kindsOn(ir::Axis axis) {
  constexpr unsigned content = bitOf(StoredKind::Element) | bitOf(StoredKind::Text);
  switch (axis) {
  case ir::Axis::Self:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::AncestorOrSelf:
    return content | bitOf(StoredKind::Document) | bitOf(StoredKind::Attribute);
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
    return bitOf(StoredKind::Document) | bitOf(StoredKind::Element);
  case ir::Axis::Child:
  case ir::Axis::Descendant:
  case ir::Axis::DescendantInOrder:
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    break;
  }
  return content;
}

} // namespace

ResolvedTest::ResolvedTest(const ir::NodeTest &test, ir::Axis axis, const Forest &forest)
    : kind(storedKindOf(test.kind)) {
  if (!test.alternatives.empty()) {
    for (const ir::NodeTest &each : test.alternatives) {
      if (ResolvedTest alternative(each, axis, forest); !alternative.isImpossible()) {
        kinds |= alternative.kinds;
        alternatives.push_back(std::move(alternative));
      }
    }
    return;
  }
  if (test.localName)
    localName = forest.names.find(*test.localName);
  if (test.namespaceUri)
    namespaceUri = forest.names.find(*test.namespaceUri);
  const bool namesExist = (localName || !test.localName) && (namespaceUri || !test.namespaceUri);
  if (namesExist)
    kinds = kind ? bitOf(*kind) : kindsOn(axis);
}

bool ResolvedTest::hasAlternativeFor(const PathRecord &path) const {
  return llvm::any_of(alternatives, [&](const ResolvedTest &each) { return each.accepts(path); });
}

llvm::SmallVector<Label, 2> ResolvedTest::listLabels() const {
  if (const std::optional<Label> label = listLabel())
    return {*label};
  llvm::SmallVector<Label, 2> labels;
  for (const ResolvedTest &each : alternatives) {
    const std::optional<Label> label = each.listLabel();
    if (!label)
      return {};
    if (!llvm::is_contained(labels, *label))
      labels.push_back(*label);
  }
  return labels;
}

} // namespace xrqc::engine

#pragma once

#include "engine/xml/Forest.h"
#include "ir/TreePattern.h"

namespace xrqc::engine {

/// A node test, with its names as numbers of one forest.
struct ResolvedTest {
  /// Absent if there are several.
  std::optional<StoredKind> kind;
  /// A bit for each kind that can pass.
  unsigned kinds = 0;
  std::optional<uint32_t> localName, namespaceUri;
  std::vector<ResolvedTest> alternatives;

  /// What `node()` accepts depends on the axis.
  ResolvedTest(const ir::NodeTest &test, ir::Axis axis, const Forest &forest);

  bool accepts(const PathRecord &path) const {
    return (kinds >> static_cast<unsigned>(path.kind) % 32 & 1) != 0 &&
           (!localName || path.localName == *localName) &&
           (!namespaceUri || path.namespaceUri == *namespaceUri) &&
           (alternatives.empty() || hasAlternativeFor(path));
  }
  bool isImpossible() const { return kinds == 0; }
  /// Of the list that has all its nodes, if there is one.
  std::optional<Label> listLabel() const {
    if (!localName || isImpossible() || (kind != StoredKind::Element && kind != StoredKind::Attribute))
      return std::nullopt;
    return labelOf(*kind, *localName);
  }
  /// Of the lists that together have all its nodes; none if some node is in no list.
  llvm::SmallVector<Label, 2> listLabels() const;
  /// Whether a node's position among the siblings that pass is the one in its URI.
  bool countsLikeUris() const {
    return kind == StoredKind::Text || (kind == StoredKind::Element && listLabel() && !namespaceUri);
  }

private:
  bool hasAlternativeFor(const PathRecord &path) const;
};

} // namespace xrqc::engine

#pragma once

#include "engine/Node.h"
#include "engine/storage/Strings.h"
#include "engine/xml/WordIndex.h"

namespace xrqc::engine {

/// Stands for the elements, or for the attributes, with one local name.
using Label = uint32_t;
inline constexpr Label textLabel = 0;

constexpr Label labelOf(StoredKind kind, uint32_t localName) {
  return 2 * localName + (kind == StoredKind::Attribute ? 1 : 0);
}

/// An entry of the path summary. Names are numbers in Forest::names, where 0 is the empty string.
struct PathRecord {
  /// Lower than the record's own number. The first record is the documents', and its own parent.
  uint32_t parent;
  StoredKind kind;
  uint32_t localName, namespaceUri, prefix;
  uint32_t nodes, distinctValues;
  uint32_t unused;

  Label label() const { return labelOf(kind, localName); }
  /// Comments and processing instructions have none.
  bool hasUri() const { return kind < StoredKind::Comment; }
};

struct NodePair {
  NodeId first, second;

  auto operator<=>(const NodePair &) const = default;
};

/// The children of one wide element that have one label. They end where the next group's start.
struct ChildGroup {
  NodeId parent;
  Label label;
  uint32_t start;
};

/// All documents, as columns with one item a node, and the indexes over them.
struct Forest {
  /// Of an element: it has an ID. Of an attribute: it is that ID.
  static constexpr uint32_t idFlag = 1U << 31;
  /// The element has more than `narrowLimit` children, which are therefore in `childGroups`.
  static constexpr uint32_t wideFlag = 1U << 30, narrowLimit = 32;
  static constexpr uint32_t ordinalMask = wideFlag - 1;

  Column<uint32_t> pathIds;
  Column<NodeId> parents;
  /// The first node after the subtree.
  Column<NodeId> ends;
  /// The flags above, and for an element or text its position as in its URI; for the rest, its number in
  /// `values`.
  Column<uint32_t> ordinals;
  /// How much of `text` lies before the node, modulo 2^32, with one more item for the end.
  Column<uint32_t> textStarts;
  /// The nodes at which `textStarts` wraps around.
  Column<NodeId> textWraps;
  /// All text nodes in order, so that an element's string value is one piece of it.
  Column<char> text;
  StringList values;

  StringTable names;
  Column<PathRecord> paths;
  /// The elements and attributes by label, in document order, and where each label's list starts.
  Column<NodeId> lists;
  Column<uint32_t> listStarts;
  /// The attributes by `bucketOf` their name and value, and where each bucket starts, with one more item for
  /// the end.
  Column<NodeId> attributesByValue;
  Column<uint32_t> valueStarts;
  /// By parent and label, with one more item for the end.
  Column<ChildGroup> childGroups;
  Column<NodeId> groupedChildren;

  Column<NodeId> documents;
  StringTable documentUris;
  /// The first element with each ID of each document, by `hashOfId`.
  Column<Slot> ids;
  /// Where IDs repeat: (node, first node with its URI), and the same pairs reversed. Both are sorted.
  Column<NodePair> aliases, sharers;

  WordIndex words;

  static uint32_t hashOfId(uint32_t document, std::string_view id) {
    return hashText(id) + document * 0x9E3779B1U;
  }

  static size_t bucketOf(Label label, std::string_view value, size_t buckets) {
    return uint64_t{hashText(value) + label * 0x9E3779B1U} * buckets >> 32;
  }

  size_t size() const { return pathIds.size(); }
  const PathRecord &pathOf(NodeId node) const { return paths[pathIds[node]]; }
  StoredKind kindOf(NodeId node) const { return pathOf(node).kind; }
  uint32_t ordinalOf(NodeId node) const { return ordinals[node] & ordinalMask; }
  bool hasIdFlag(NodeId node) const { return (ordinals[node] & idFlag) != 0; }
  bool isWide(NodeId node) const { return (ordinals[node] & wideFlag) != 0; }

  /// `noNode` for a document.
  NodeId parentOf(NodeId node) const {
    const NodeId parent = parents[node];
    parents.require(parent < node || parent == noNode);
    return parent;
  }
  NodeId endOf(NodeId node) const {
    const NodeId end = ends[node];
    ends.require(end > node);
    return end;
  }
  /// The first node after the element's attributes.
  NodeId attributesEnd(NodeId element) const;

  /// The number of the node's document.
  uint32_t documentOf(NodeId node) const;
  std::string_view stringValue(NodeId node) const;
  /// Of an element with the `idFlag`.
  std::string_view idOf(NodeId element) const;
  XmlName nameOf(const PathRecord &path) const {
    return {names[path.prefix], names[path.localName], names[path.namespaceUri]};
  }
  /// Appends the name as the document writes it.
  void appendQualifiedName(std::string &out, const PathRecord &path) const;

  /// The whole summary, with each parent before its children.
  llvm::ArrayRef<PathRecord> summary() const;
  /// In `lists`.
  Range listOf(Label label) const { return {listStarts[label], listStarts[label + 1]}; }
  /// In document order, the attributes with this label and one of the values, among a few others.
  std::vector<NodeId> attributesWith(Label label, llvm::ArrayRef<std::string_view> wanted) const;
  /// In `groupedChildren`; the parent is wide.
  Range groupOf(NodeId parent, Label label) const;
  /// The element or text at this position among the children with its label, or `noNode`.
  NodeId child(NodeId parent, Label label, uint64_t position) const;

private:
  uint64_t textStartOf(NodeId node) const;
};

} // namespace xrqc::engine

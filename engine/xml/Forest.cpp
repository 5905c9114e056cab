#include "engine/xml/Forest.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

NodeId Forest::attributesEnd(NodeId element) const {
  const NodeId end = endOf(element);
  NodeId node = element + 1;
  while (node < end && kindOf(node) == StoredKind::Attribute)
    ++node;
  return node;
}

uint32_t Forest::documentOf(NodeId node) const {
  return documents.search({0, documents.size()}, [&](NodeId document) { return document <= node; }) - 1;
}

uint64_t Forest::textStartOf(NodeId node) const {
  const uint64_t wraps = textWraps.search({0, textWraps.size()}, [&](NodeId wrap) { return wrap <= node; });
  return wraps << 32 | textStarts[node];
}

std::string_view Forest::stringValue(NodeId node) const {
  if (const PathRecord &path = pathOf(node); path.kind == StoredKind::Attribute || !path.hasUri())
    return values[ordinalOf(node)];
  const llvm::ArrayRef<char> value = text.slice(textStartOf(node), textStartOf(endOf(node)));
  return {value.data(), value.size()};
}

std::string_view Forest::idOf(NodeId element) const {
  NodeId attribute = element + 1;
  while (!hasIdFlag(attribute))
    ++attribute;
  return values[ordinalOf(attribute)];
}

void Forest::appendQualifiedName(std::string &out, const PathRecord &path) const {
  if (path.prefix != 0)
    out.append(names[path.prefix]).push_back(':');
  out += names[path.localName];
}

llvm::ArrayRef<PathRecord> Forest::summary() const {
  const llvm::ArrayRef<PathRecord> records = paths.all();
  paths.require(!records.empty());
  for (size_t path = 1; path < records.size(); ++path)
    paths.require(records[path].parent < path);
  return records;
}

std::vector<NodeId> Forest::attributesWith(Label label, llvm::ArrayRef<std::string_view> wanted) const {
  std::vector<size_t> buckets(wanted.size());
  std::vector<Range> ranges(wanted.size());
  forEachPrepared(
      wanted.size(), blockPrefetchDistance,
      [&](size_t index) {
        buckets[index] = bucketOf(label, wanted[index], valueStarts.size() - 1);
        valueStarts.prefetch(buckets[index]);
      },
      [&](size_t index) {
        ranges[index] = {valueStarts[buckets[index]], valueStarts[buckets[index] + 1]};
      });
  std::vector<NodeId> nodes;
  forEachPrepared(
      ranges.size(), blockPrefetchDistance,
      [&](size_t index) { attributesByValue.prefetch(ranges[index].first); },
      [&](size_t index) {
        llvm::append_range(nodes, attributesByValue.slice(ranges[index].first, ranges[index].last));
      });
  llvm::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

  // Most others in a bucket have another label, which the list tells in fewer blocks than their paths do.
  Range list = listOf(label);
  llvm::erase_if(nodes, [&](NodeId node) {
    list.first = lists.gallop(list, [&](NodeId listed) { return listed < node; });
    return list.empty() || lists[list.first] != node;
  });
  return nodes;
}

Range Forest::groupOf(NodeId parent, Label label) const {
  const size_t at = childGroups.search({0, childGroups.size()}, [&](const ChildGroup &group) {
    return std::pair(group.parent, group.label) < std::pair(parent, label);
  });
  const ChildGroup &group = childGroups[at];
  if (group.parent != parent || group.label != label)
    return {};
  return {group.start, childGroups[at + 1].start};
}

NodeId Forest::child(NodeId parent, Label label, uint64_t position) const {
  if (isWide(parent)) {
    const Range group = groupOf(parent, label);
    return position - 1 < group.size() ? groupedChildren[group.first + position - 1] : noNode;
  }
  for (NodeId node = parent + 1, end = endOf(parent); node < end; node = endOf(node))
    if (const PathRecord &path = pathOf(node); path.label() == label && path.hasUri() && --position == 0)
      return node;
  return noNode;
}

} // namespace xrqc::engine

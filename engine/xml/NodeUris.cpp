#include "engine/xml/NodeUris.h"

#include "ir/Iri.h"
#include "ir/NodeUri.h"

namespace xrqc::engine {
namespace {

size_t firstPairOf(const Column<NodePair> &pairs, NodeId node) {
  return pairs.search({0, pairs.size()}, [&](NodePair pair) { return pair.first < node; });
}

NodeId elementWithId(const Forest &forest, uint32_t document, std::string_view id) {
  const NodeId first = forest.documents[document];
  auto isWanted = [&](NodeId element) {
    return first < element && element < forest.endOf(first) && forest.idOf(element) == id;
  };
  return findInSlots(forest.ids, Forest::hashOfId(document, id), isWanted).value_or(noNode);
}

NodeId elementAtPath(const Forest &forest, NodeId node, llvm::ArrayRef<ir::NodeUri::ElementStep> path) {
  for (const ir::NodeUri::ElementStep &step : path) {
    const std::optional<uint32_t> name = forest.names.find(step.localName);
    node = name ? forest.child(node, labelOf(StoredKind::Element, *name), step.position) : noNode;
    if (node == noNode)
      return noNode;
  }
  // An element with an ID has no other spelling.
  return forest.hasIdFlag(node) ? noNode : node;
}

NodeId attributeOrTextOf(const Forest &forest, NodeId element, const ir::NodeUri &uri) {
  if (uri.kind == ir::NodeKind::Text)
    return forest.child(element, textLabel, uri.textPosition);
  std::string name;
  for (NodeId node = element + 1, end = forest.attributesEnd(element); node < end; ++node) {
    name.clear();
    forest.appendQualifiedName(name, forest.pathOf(node));
    if (name == uri.attributeName)
      return node;
  }
  return noNode;
}

void appendElementUri(std::string &out, const Forest &forest, NodeId element) {
  out += '#';
  if (forest.hasIdFlag(element)) {
    out += forest.idOf(element);
    return;
  }
  llvm::SmallVector<NodeId, 16> ancestry;
  for (NodeId node = element; node != noNode; node = forest.parentOf(node))
    ancestry.push_back(node);
  for (size_t level = ancestry.size(); level > 1; --level) {
    const NodeId node = ancestry[level - 2];
    ir::appendUriStep(out, forest.names[forest.pathOf(node).localName], forest.ordinalOf(node));
  }
}

} // namespace

NodeId dereference(const Forest &forest, std::string_view uri) {
  if (forest.documents.empty() || !ir::hasScheme(uri))
    return noNode;
  const std::optional<uint32_t> document = forest.documentUris.find(uri.substr(0, uri.find('#')));
  if (!document)
    return noNode;
  const std::optional<ir::NodeUri> parts = ir::parseNodeUri(uri);
  if (!parts)
    return noNode;
  if (parts->kind == ir::NodeKind::Document)
    return forest.documents[*document];
  const NodeId element = parts->id.empty() ? elementAtPath(forest, forest.documents[*document], parts->path)
                                           : elementWithId(forest, *document, parts->id);
  if (element == noNode || parts->kind == ir::NodeKind::Element)
    return element;
  if (const NodeId node = attributeOrTextOf(forest, element, *parts); node != noNode)
    return canonicalNode(forest, node);
  for (const NodeId twin : nodesWithUriOf(forest, element))
    if (const NodeId node = attributeOrTextOf(forest, twin, *parts); node != noNode)
      return canonicalNode(forest, node);
  return noNode;
}

void appendNodeUri(std::string &out, const Forest &forest, NodeId node) {
  out += forest.documentUris[forest.documentOf(node)];
  const PathRecord &path = forest.pathOf(node);
  if (path.kind == StoredKind::Document)
    return;
  appendElementUri(out, forest, path.kind == StoredKind::Element ? node : forest.parentOf(node));
  if (path.kind == StoredKind::Attribute)
    forest.appendQualifiedName(out.append("/@"), path);
  else if (path.kind == StoredKind::Text)
    ir::appendUriStep(out, "text()", forest.ordinalOf(node));
}

NodeId canonicalNode(const Forest &forest, NodeId node) {
  const size_t at = firstPairOf(forest.aliases, node);
  return at < forest.aliases.size() && forest.aliases[at].first == node ? forest.aliases[at].second : node;
}

llvm::SmallVector<NodeId, 2> nodesWithUriOf(const Forest &forest, NodeId canonical) {
  llvm::SmallVector<NodeId, 2> nodes = {canonical};
  for (size_t at = firstPairOf(forest.sharers, canonical);
       at < forest.sharers.size() && forest.sharers[at].first == canonical; ++at)
    nodes.push_back(forest.sharers[at].second);
  return nodes;
}

} // namespace xrqc::engine

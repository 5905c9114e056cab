#include "engine/xml/DocumentBuilder.h"

#include "engine/load/Limits.h"
#include "ir/NodeUri.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

DocumentBuilder::DocumentBuilder(const std::vector<std::string> &idAttributes) : pathStates_(1) {
  idAttributes_.push_back({"xml", "id"});
  for (const std::string_view name : idAttributes) {
    const size_t colon = name.find(':');
    idAttributes_.push_back(colon == std::string_view::npos
                                ? XmlName{{}, name}
                                : XmlName{name.substr(0, colon), name.substr(colon + 1)});
  }
  open_.push_back({addNode(0, 0), 0});
}

NodeId DocumentBuilder::addNode(uint32_t path, uint32_t ordinal) {
  const NodeId node = nodes_.size();
  limits::checkCount(node, limits::items, "nodes");
  nodes_.pathIds.push(path);
  nodes_.parents.push(open_.empty() ? noNode : open_.back().node);
  nodes_.ends.push(node + 1);
  nodes_.ordinals.push(ordinal);
  nodes_.textStarts.push(static_cast<uint32_t>(nodes_.text.size()));
  ++nodes_.paths.records[path].nodes;
  openTextBytes_ = 0;
  return node;
}

uint32_t DocumentBuilder::addValue(std::string_view value) {
  limits::checkCount(nodes_.values.size(), limits::values, "attributes and comments");
  return nodes_.values.add(value);
}

uint32_t DocumentBuilder::elementPath(const XmlName &name) {
  const uint32_t parent = open_.back().path;
  const uint32_t path = nodes_.paths.extend(parent, StoredKind::Element, name);
  if (path >= pathStates_.size()) {
    pathStates_.resize(path + 1);
    pathStates_[path].counter =
        counters_.try_emplace({parent, nodes_.paths.records[path].localName}, path).first->second;
  }
  return path;
}

uint32_t DocumentBuilder::nextPosition(uint32_t path) {
  PathState &counter = pathStates_[pathStates_[path].counter];
  if (std::exchange(counter.countedParent, open_.back().node) != open_.back().node)
    counter.count = 0;
  return ++counter.count;
}

void DocumentBuilder::startElement(const XmlStartTag &tag) {
  const uint32_t path = elementPath(tag.name);
  const NodeId element = addNode(path, nextPosition(path));
  ++open_.back().children;
  open_.push_back({element, path});
  for (const XmlAttribute &attribute : tag.attributes)
    addNode(nodes_.paths.extend(path, StoredKind::Attribute, attribute.name), addValue(attribute.value));
  if (!tag.attributes.empty())
    noteId(element, tag.attributes);
}

void DocumentBuilder::endElement(const XmlName &) {
  const OpenElement &element = open_.back();
  limits::checkCount(element.children, limits::values, "children of one element");
  nodes_.ends[element.node] = nodes_.size();
  if (element.children > Forest::narrowLimit)
    nodes_.ordinals[element.node] |= Forest::wideFlag;
  open_.pop_back();
  openTextBytes_ = 0;
}

void DocumentBuilder::text(std::string_view piece) {
  if (piece.empty() || open_.size() == 1)
    return;
  if (openTextBytes_ == 0) {
    OpenElement &parent = open_.back();
    uint32_t &path = pathStates_[parent.path].textPath;
    if (path == 0)
      path = nodes_.paths.extend(parent.path, StoredKind::Text, {});
    ++parent.children;
    addNode(path, ++parent.texts);
  }
  openTextBytes_ += piece.size();
  limits::checkCount(openTextBytes_, limits::textNodeBytes, "bytes in one text node");
  nodes_.text.append(piece.data(), piece.size());
}

void DocumentBuilder::addMarkup(StoredKind kind, std::string_view content) {
  ++open_.back().children;
  addNode(nodes_.paths.extend(open_.back().path, kind, {}), addValue(content));
}

void DocumentBuilder::noteId(NodeId element, llvm::ArrayRef<XmlAttribute> attributes) {
  for (const XmlName &name : idAttributes_) {
    const auto *attribute = llvm::find_if(attributes, [&](const XmlAttribute &candidate) {
      return candidate.name.localName == name.localName && candidate.name.prefix == name.prefix;
    });
    if (attribute == attributes.end())
      continue;
    if (!ir::isNodeId(attribute->value))
      return;
    nodes_.ordinals[element] |= Forest::idFlag;
    nodes_.ordinals[element + 1 + (attribute - attributes.begin())] |= Forest::idFlag;
    if (const uint32_t id = document_.ids.intern(attribute->value); id == document_.idOwners.size()) {
      document_.idOwners.push_back(element);
    } else {
      twins_.push_back({document_.idOwners[id], element});
      if (document_.repeatedIds++ == 0)
        document_.firstRepeatedId = attribute->value;
    }
    return;
  }
}

void DocumentBuilder::findAliases() {
  llvm::DenseMap<NodeId, NodeId> ownerOf;
  for (const NodePair twin : twins_)
    ownerOf[twin.first] = ownerOf[twin.second] = twin.first;
  // By the ID's owner and the last step: an attribute's local name and prefix, or a text's position.
  llvm::DenseMap<std::tuple<NodeId, uint32_t, uint32_t>, NodeId> firstWithUri;
  for (NodeId node = 1; node < nodes_.size(); ++node) {
    const PathRecord &path = nodes_.paths.records[nodes_.pathIds[node]];
    const auto owner = ownerOf.find(path.kind == StoredKind::Element ? node : nodes_.parents[node]);
    if (owner == ownerOf.end() || !path.hasUri())
      continue;
    NodeId first = owner->second;
    if (path.kind != StoredKind::Element) {
      const uint32_t detail = path.kind == StoredKind::Text ? nodes_.ordinals[node] : path.prefix;
      first = firstWithUri.try_emplace({first, path.localName, detail}, node).first->second;
    }
    if (first != node)
      nodes_.aliases.push({node, first});
  }
}

ParsedDocument DocumentBuilder::finish() && {
  nodes_.ends[0] = nodes_.size();
  if (!twins_.empty())
    findAliases();
  return std::move(document_);
}

} // namespace xrqc::engine

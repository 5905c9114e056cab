#include "engine/Corpus.h"

#include "engine/xml/NodeUris.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

uint32_t Corpus::documentCount() const {
  return forest_.documents.size();
}

std::string_view Corpus::documentUri(uint32_t document) const {
  return forest_.documentUris[document];
}

std::optional<uint32_t> Corpus::findDocument(std::string_view uri) const {
  return forest_.documentUris.find(uri);
}

NodeId Corpus::documentNode(uint32_t document) const {
  return forest_.documents[document];
}

uint32_t Corpus::documentOf(NodeId node) const {
  return forest_.documentOf(node);
}

StoredKind Corpus::kindOf(NodeId node) const {
  return forest_.kindOf(node);
}

XmlName Corpus::nameOf(NodeId node) const {
  return forest_.nameOf(forest_.pathOf(node));
}

std::string_view Corpus::stringValue(NodeId node) const {
  return forest_.stringValue(node);
}

bool Corpus::hasId(NodeId element) const {
  return forest_.hasIdFlag(element);
}

NodeId Corpus::parentOf(NodeId node) const {
  return forest_.parentOf(node);
}

NodeId Corpus::endOf(NodeId node) const {
  return forest_.endOf(node);
}

NodeId Corpus::attributesEnd(NodeId element) const {
  return forest_.attributesEnd(element);
}

NodeId Corpus::childNamed(NodeId parent, std::string_view localName) const {
  const std::optional<uint32_t> name = forest_.names.find(localName);
  return name ? forest_.child(parent, labelOf(StoredKind::Element, *name), 1) : noNode;
}

std::string Corpus::uriOf(NodeId node) const {
  std::string uri;
  appendNodeUri(uri, forest_, node);
  return uri;
}

NodeId Corpus::find(std::string_view uri) const {
  return dereference(forest_, uri);
}

size_t Corpus::countWithUriOf(NodeId node) const {
  return nodesWithUriOf(forest_, canonicalNode(forest_, node)).size();
}

std::vector<NodeId> Corpus::elementsWithRepeatedIds() const {
  std::vector<NodeId> elements;
  for (const NodePair pair : forest_.sharers.all())
    if (kindOf(pair.first) == StoredKind::Element && (elements.empty() || elements.back() != pair.first))
      elements.push_back(pair.first);
  return elements;
}

std::vector<UsedName> Corpus::names() const {
  std::vector<UsedName> names;
  for (const PathRecord &path : forest_.summary())
    if (path.kind == StoredKind::Element || path.kind == StoredKind::Attribute)
      names.push_back({forest_.nameOf(path), path.kind == StoredKind::Attribute});
  return names;
}

bool Corpus::hasName(bool isAttribute, std::string_view localName,
                     std::optional<std::string_view> namespaceUri) const {
  const std::optional<uint32_t> name = forest_.names.find(localName);
  const StoredKind kind = isAttribute ? StoredKind::Attribute : StoredKind::Element;
  return name && llvm::any_of(forest_.summary(), [&](const PathRecord &path) {
           return path.localName == *name && path.kind == kind &&
                  (!namespaceUri || forest_.names[path.namespaceUri] == *namespaceUri);
         });
}

} // namespace xrqc::engine

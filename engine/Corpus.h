#pragma once

#include "engine/Node.h"

#include <optional>
#include <vector>

namespace xrqc::engine {

struct Forest;

/// The documents of an instance, and their nodes. Every text that it gives lasts as long as the instance.
class Corpus {
public:
  explicit Corpus(const Forest &forest) : forest_(forest) {}

  /// Documents are numbered from 0.
  uint32_t documentCount() const;
  std::string_view documentUri(uint32_t document) const;
  std::optional<uint32_t> findDocument(std::string_view uri) const;
  NodeId documentNode(uint32_t document) const;
  uint32_t documentOf(NodeId node) const;
  NodeId documentNodeOf(NodeId node) const { return documentNode(documentOf(node)); }

  StoredKind kindOf(NodeId node) const;
  /// Empty unless it is an element or an attribute.
  XmlName nameOf(NodeId node) const;
  /// Within one document, the values of elements and texts are pieces of one string, in document order.
  std::string_view stringValue(NodeId node) const;
  /// Whether the element's URI is formed from an ID.
  bool hasId(NodeId element) const;

  /// `noNode` for a document.
  NodeId parentOf(NodeId node) const;
  /// The first node after the subtree.
  NodeId endOf(NodeId node) const;
  /// The first node after the element's attributes.
  NodeId attributesEnd(NodeId element) const;
  /// The first child element with this local name, or `noNode`.
  NodeId childNamed(NodeId parent, std::string_view localName) const;

  std::string uriOf(NodeId node) const;
  /// The first node with exactly this URI, or `noNode`.
  NodeId find(std::string_view uri) const;
  /// More than 1 where an ID is repeated.
  size_t countWithUriOf(NodeId node) const;
  /// The first element with each repeated ID, in document order.
  std::vector<NodeId> elementsWithRepeatedIds() const;

  /// Of all documents. A name may come several times.
  std::vector<UsedName> names() const;
  /// Without a namespace, any will do. It copies no name.
  bool hasName(bool isAttribute, std::string_view localName,
               std::optional<std::string_view> namespaceUri) const;

private:
  friend class XPathDocument;

  const Forest &forest_;
};

} // namespace xrqc::engine

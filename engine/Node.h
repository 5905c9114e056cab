#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xrqc::engine {

/// A node's rank in document order over all documents. Attributes follow their element, before its children.
using NodeId = uint32_t;
inline constexpr NodeId noNode = ~NodeId{0};

enum class StoredKind : uint32_t { Document, Element, Attribute, Text, Comment, Instruction };

struct XmlName {
  std::string_view prefix, localName, namespaceUri;

  /// As the document writes it.
  std::string qualified() const {
    return std::string(prefix).append(prefix.empty() ? "" : ":").append(localName);
  }
};

/// A name that some element or attribute has.
struct UsedName : XmlName {
  bool isAttribute = false;
};

} // namespace xrqc::engine

#pragma once

#include "ir/TreePattern.h"

#include <llvm/ADT/SmallVector.h>

#include <string_view>

namespace xrqc::ir {

/// A node URI taken apart. The views point into the parsed text.
struct NodeUri {
  struct ElementStep {
    std::string_view localName;
    /// Among the siblings with this local name, from 1.
    uint32_t position = 1;

    bool operator==(const ElementStep &) const = default;
  };

  std::string_view document;
  /// The element is given by `id` or by `path`; a document has neither.
  std::string_view id;
  llvm::SmallVector<ElementStep, 12> path;
  /// An attribute or a text belongs to that element.
  NodeKind kind = NodeKind::Document;
  /// With its prefix, as the document writes it.
  std::string_view attributeName;
  uint32_t textPosition = 1;
};

/// Accepts only the one spelling that a node has: no `(1)`, no leading zero. A text without "#" is a
/// document.
std::optional<NodeUri> parseNodeUri(std::string_view text);

/// Whether an attribute's value can serve as an ID: one or more XML name characters, in UTF-8.
bool isNodeId(std::string_view value);

/// Appends `/name` or `/name(position)`.
void appendUriStep(std::string &uri, std::string_view name, uint32_t position);

} // namespace xrqc::ir

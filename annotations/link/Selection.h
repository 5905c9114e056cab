#pragma once

#include "engine/xml/Forest.h"

#include <optional>
#include <vector>

namespace xrqc::linking {

using engine::Forest;
using engine::NodeId;
using engine::noNode;
using engine::StoredKind;

/// Thrown where a pointer leads to no single node.
struct Unresolved {
  enum class Kind { NoMatch, Ambiguous, Unsupported };

  std::string cause;
  Kind kind = Kind::NoMatch;
};

/// A node, or a stretch of its text.
struct Selection {
  NodeId node = noNode;
  /// Points into the forest, so that stretches compare by their addresses.
  std::string_view text;
  /// Whether the text is what was selected, and the node only holds it.
  bool isText = false;
  /// The N of a path that ends in `::N`.
  std::optional<uint64_t> offset;
};

/// What a pointer may mean. Never empty.
using Selections = std::vector<Selection>;

Selection wholeNode(const Forest &forest, NodeId node);

/// Whether the node is the ancestor or lies below it.
bool isWithin(const Forest &forest, NodeId node, NodeId ancestor);

/// The `body` of an HTML or XHTML document, or `noNode`.
NodeId htmlBodyOf(const Forest &forest, NodeId document);

/// Each occurrence of the quote. White space may differ only if it occurs nowhere as it is written.
Selections selectQuote(const Forest &forest, const Selection &scope, std::string_view prefix,
                       std::string_view exact, std::string_view suffix);

/// The positions count code points.
Selections selectPositions(const Forest &forest, const Selection &scope, uint64_t start, uint64_t end);

/// From the start of one selection up to the start of the other.
Selection selectRange(const Forest &forest, const Selection &start, const Selection &end);

/// Of each two selections of which one holds the other, the narrower. May be empty.
Selections agreeing(const Forest &forest, const Selections &some, const Selections &others);

std::string uriOf(const Forest &forest, NodeId node);

/// The node that all of them have, if no other node shares its URI.
NodeId onlyNode(const Forest &forest, const Selections &selections);

} // namespace xrqc::linking

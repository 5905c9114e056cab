#pragma once

#include "engine/Corpus.h"

#include <optional>
#include <vector>

namespace xrqc::annotations {

using engine::Corpus;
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
  /// Points into the corpus, so that stretches compare by their addresses.
  std::string_view text;
  /// Whether the text is what was selected, and the node only holds it.
  bool isText = false;
  /// The N of a path that ends in `::N`.
  std::optional<uint64_t> offset;
};

/// What a pointer may mean. Never empty.
using Selections = std::vector<Selection>;

Selection wholeNode(const Corpus &corpus, NodeId node);

/// Whether the node is the ancestor or lies below it.
bool isWithin(const Corpus &corpus, NodeId node, NodeId ancestor);

/// The `body` of an HTML or XHTML document, or `noNode`.
NodeId htmlBodyOf(const Corpus &corpus, NodeId document);

/// Each occurrence of the quote. White space may differ only if it occurs nowhere as it is written.
Selections selectQuote(const Corpus &corpus, const Selection &scope, std::string_view prefix,
                       std::string_view exact, std::string_view suffix);

/// The positions count code points.
Selections selectPositions(const Corpus &corpus, const Selection &scope, uint64_t start, uint64_t end);

/// From the start of one selection up to the start of the other.
Selection selectRange(const Corpus &corpus, const Selection &start, const Selection &end);

/// Of each two selections of which one holds the other, the narrower. May be empty.
Selections agreeing(const Corpus &corpus, const Selections &some, const Selections &others);

/// The node that all of them have, if no other node shares its URI.
NodeId onlyNode(const Corpus &corpus, const Selections &selections);

} // namespace xrqc::annotations

#pragma once

#include "engine/rdf/Graph.h"
#include "engine/xml/BulkDereferencer.h"

#include <functional>
#include <memory>

namespace xrqc::engine {

/// What is wrong with a statement that the parser has let pass.
struct BadStatement {
  std::string cause;
};

/// Some triples of one source, with strings numbered on their own, so that threads need share nothing. A
/// string may have several numbers.
struct TripleBatch {
  /// The number of a string, or with `blankFlag` that of a blank node's label.
  using Reference = uint32_t;
  static constexpr Reference blankFlag = 1U << 31;
  static constexpr uint32_t noLiteral = ~0U;

  struct Statement {
    Reference subject, predicate, object;
    /// In `tags`, if the object is a literal.
    uint32_t tag = noLiteral;
  };

  Buffer<Statement> statements;
  StringTableBuilder labels, tags;

  /// For each string, the node whose URI it is, or `noNode`. Filled by `resolveNodes`, like the next two.
  Buffer<NodeId> nodes;
  /// The strings that are no node's URI, in order, and their hashes.
  StringListBuilder otherStrings;
  Buffer<uint32_t> otherHashes;

  Reference addUtf8(std::string_view text);
  /// These throw a BadStatement on text that is not Unicode.
  Reference addString(std::string_view text);
  Reference addBlank(std::string_view label) { return labels.intern(label) | blankFlag; }
  /// At most one of the two is given.
  uint32_t addTag(std::string_view language, std::string_view datatype);

  bool isFull() const { return statements.size() >= 1 << 13 || strings_.byteSize() >= 512 << 10; }

  /// Follows the last statement.
  void resolveNodes(BulkDereferencer &dereferencer);

private:
  StringListBuilder strings_;
  Buffer<uint32_t> hashes_;
  /// The last string with each remainder of the hash. That catches the frequent ones, and stays in the cache.
  Buffer<Slot> recent_;
};

/// The batches of one source, in order. They share their blank nodes.
using TripleSource = std::vector<std::shared_ptr<TripleBatch>>;

/// Takes a batch as soon as it is complete, on any thread.
using BatchSink = std::function<void(const std::shared_ptr<TripleBatch> &)>;

/// Fills one batch after the other.
class BatchSeries {
public:
  explicit BatchSeries(const BatchSink &sink) : sink_(sink) {}

  /// The batch for the next statement.
  TripleBatch &next();
  TripleSource finish() &&;

private:
  const BatchSink &sink_;
  TripleSource batches_;
};

} // namespace xrqc::engine

#pragma once

#include "engine/rdf/Graph.h"
#include "engine/xml/BulkDereferencer.h"

#include "ir/Term.h"

#include <functional>
#include <memory>
#include <set>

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

  /// The statements from `first` up to the next run lie in this graph.
  struct GraphRun {
    uint32_t first;
    Reference graph;
  };

  Buffer<Statement> statements;
  Buffer<GraphRun> graphRuns;
  /// Those that its source has declared since the batch before.
  std::vector<ir::Prefix> prefixes;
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

struct GraphName {
  /// Empty for a triple that names no graph.
  std::string_view text;
  bool isBlank = false;
};

/// Fills one batch after the other.
class BatchSeries {
public:
  /// Triples that name no graph lie in `ownGraph`.
  BatchSeries(const BatchSink &sink, std::string ownGraph) : sink_(sink), ownGraph_(std::move(ownGraph)) {}

  /// The batch for the next statement, which lies in that graph.
  TripleBatch &next(GraphName graph = {});
  void declare(std::string_view prefix, std::string_view iri);
  TripleSource finish() &&;

private:
  TripleBatch &openBatch();

  const BatchSink &sink_;
  const std::string ownGraph_;
  TripleSource batches_;
  /// Of the last statement.
  std::string graph_;
  bool isGraphBlank_ = false;
  std::set<std::pair<std::string, std::string>> declared_;
};

} // namespace xrqc::engine

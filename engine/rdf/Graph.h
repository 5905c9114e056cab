#pragma once

#include "engine/rdf/NamedGraphs.h"
#include "engine/storage/Strings.h"
#include "runtime/Value.h"

#include <array>

namespace xrqc::engine {

/// The value is the place that the order sorts by first. Its triples are rotated so that this comes first.
enum Order : uint8_t { Spo, Pos, Osp };

/// A term in the file. Terms sort by their string first.
struct StoredTerm {
  enum class Kind : uint8_t { Iri, Blank, Literal };

  uint64_t bits;

  static constexpr StoredTerm of(Kind kind, runtime::StringId string, runtime::TagId tag = 0) {
    return {string << 26 | uint64_t{tag} << 2 | static_cast<uint64_t>(kind)};
  }
  Kind kind() const { return static_cast<Kind>(bits & 3); }
  runtime::TagId tag() const { return bits >> 2 & 0xFFFFFF; }
  runtime::StringId string() const { return bits >> 26; }

  auto operator<=>(const StoredTerm &) const = default;
};

/// Distinct triples in three orders: whichever places are known, they are a prefix in one of them.
struct TripleSet {
  std::array<Column<Triple>, 3> orders;

  size_t size() const { return orders[Spo].size(); }

  /// The triples of that order that share their first `length` places with `key`. Look-ups that pass one
  /// cursor are quick if they ascend.
  Range withPrefix(Order order, const Triple &key, unsigned length, size_t &cursor) const;
  Range withPrefix(Order order, const Triple &key, unsigned length) const {
    size_t cursor = 0;
    return withPrefix(order, key, length, cursor);
  }
  /// In the SPO order, of a triple that the set has, rotated for that order.
  size_t positionOf(Order order, Triple triple, size_t &cursor) const;
};

struct PredicateRecord {
  static constexpr uint32_t iriObjects = 1, blankObjects = 2;

  TermId predicate;
  uint32_t triples, subjects, objects;
  uint32_t flags;
  /// In PredicateCatalog::tags.
  uint32_t firstTag, tagCount;
};

struct PredicateCatalog {
  /// By predicate.
  Column<PredicateRecord> records;
  /// The tags of each predicate's literal objects.
  Column<runtime::TagId> tags;

  /// Null if no triple has it.
  const PredicateRecord *find(TermId predicate) const;
};

/// All triples. String ids number first the nodes of the documents, then `dictionary`, then blank nodes.
struct Graph {
  /// No node's URI is among these.
  StringTable dictionary;
  StringTable tags;
  /// Sorted, so that it also leads from a node to its terms.
  Column<StoredTerm> terms;
  TripleSet stated;
  /// Only those that are not stated.
  TripleSet entailed;
  /// The second is empty if no triple is entailed.
  PredicateCatalog statedPredicates, allPredicates;
  NamedGraphs named;

  runtime::Value valueOf(TermId term) const;
  /// Visits the positions of a named graph's triples, ascending.
  void forEachPositionIn(GraphId graph, llvm::function_ref<void(size_t)> visit) const;
  std::optional<TermId> find(StoredTerm term) const;
  /// The terms that join the value: itself, or for a value from XML all IRIs and literals with its string.
  /// Look-ups that pass one cursor are quick if they ascend.
  Range termsJoining(runtime::Value value, size_t &cursor) const;
};

} // namespace xrqc::engine

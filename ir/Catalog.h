#pragma once

#include "ir/Term.h"
#include "ir/TreePattern.h"

#include <array>
#include <map>

/// What the passes know of the stores. Statistics may be stale or absent, and decide speed alone. Whatever an
/// answer rests on is marked as such, and is read from the store in the same run.
namespace xrqc::ir {

/// In milliseconds.
struct StoreCosts {
  double request = 0;
  /// For each row that comes back.
  double row = 0;
  /// For each key that goes out.
  double key = 0;
  /// For each node or triple that the store visits.
  double visit = 0;
};

/// Every labelled path of the documents, with its number of nodes.
struct PathSummary {
  struct Entry {
    uint32_t parent = 0;
    NodeKind kind = NodeKind::Document;
    std::string localName;
    uint64_t count = 0;
    /// Of the string values; 0 if unknown.
    uint64_t distinctValues = 0;
  };

  /// The first entry is the documents'. A parent comes before its children. Empty if unknown.
  std::vector<Entry> entries;
  /// Whether answers may rest on it: a path that it lacks has no node.
  bool isCurrent = false;
};

/// The processor that an XQuery is written for. `Standard` is any of them, and `BaseX10` also the later ones.
enum class XmlDialect : uint8_t { Standard, BaseX9, BaseX10, Exist };

struct XmlCatalog {
  /// A remote store gets generated queries, and works while the runtime waits for another.
  bool remote = true;
  bool takesTemporaryData = true;
  /// Whether it can evaluate a fetch of several patterns, and calibration found that faster than a join here.
  bool joinsValuesFaster = false;
  StoreCosts costs = {.request = 10, .row = 0.002, .key = 0.02, .visit = 0.0001};
  /// Milliseconds to compute one node's URI.
  double uriCost = 0.01;
  PathSummary paths;
};

/// Where a sample of terms lies in the documents.
struct NodeSample {
  uint32_t size = 0;
  /// By the fragment of a node URI, without its positions. "#id" stands for every ID, and "" for all terms
  /// without a fragment.
  std::map<std::string, uint32_t> counts;
};

struct PredicateStatistics {
  uint64_t triples = 0, subjects = 0, objects = 0;
  bool hasIriObjects = false, hasBlankObjects = false;
  /// The Term tags of its literal objects: "", "@lang" or a datatype.
  std::vector<std::string> literalTags;
  NodeSample subjectSample, objectSample;
};

/// A triple pattern's constants, with Unbound for its variables.
using TripleShape = std::array<Term, 3>;

TripleShape shapeOf(const TriplePattern &pattern);

/// A row of the table in EndpointTraits.cpp.
enum class RdfDialect : uint8_t {
  Standard,
  Virtuoso,
  Fuseki,
  Rdf4j,
  Blazegraph,
  Unknown, ///< it has answered, and is none of these
  Unasked, ///< it may be any of these. Only plans are made for it; no query is written for it
};

struct RdfCatalog {
  bool remote = true;
  RdfDialect dialect = RdfDialect::Standard;
  bool takesTemporaryData = true;
  /// Whether the body of a fetch may be more than Triples.
  bool evaluatesAlgebra = true;
  StoreCosts costs = {.request = 5, .row = 0.01, .key = 0.012, .visit = 0.0002};
  /// The most keys that one request takes.
  uint32_t batchLimit = 1000;
  std::optional<uint64_t> triples;
  /// Of the predicates that the query names, by IRI.
  std::map<std::string, PredicateStatistics> predicates;
  /// How many triples match the query's patterns, where that is cheap to know.
  std::map<TripleShape, uint64_t> matches;
  /// The triples that RDFS reformulation rewrites by; answers rest on it. Empty where the store holds the
  /// entailed triples itself, or entailment is off.
  std::vector<TripleShape> schema;
};

/// Of an XQueryFILTER that tests one document, from a sample or from past runs. Times are in milliseconds.
struct FilterStatistics {
  /// In the store.
  double documents = 0;
  /// The share of them that pass.
  double selectivity = 1;
  double requestCost = 0, documentCost = 0;
  /// Of the filter's input, as last measured: its time, the documents that it names, and its time when it is
  /// given those that pass.
  std::optional<double> inputCost, inputDocuments, keyedInputCost;
};

struct Catalog {
  XmlCatalog xml;
  RdfCatalog rdf;
  /// By the XQuery's place.
  std::map<uint32_t, FilterStatistics> filters;
};

} // namespace xrqc::ir

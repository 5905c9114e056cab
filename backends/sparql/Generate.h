#pragma once

#include "ir/EndpointTraits.h"
#include "ir/Plan.h"

namespace xrqc::backends::sparql {

inline constexpr std::string_view temporaryGraphPrefix = "urn:xrqc:temporary:";
/// The one predicate of all temporary graphs.
inline constexpr std::string_view temporaryPredicate = "urn:xrqc:key";

using Trait = ir::EndpointTrait;

/// The endpoint that a query is written for.
struct Target {
  ir::RdfDialect dialect = ir::RdfDialect::Standard;
  /// Whether the default graph may take in temporary graphs, whose triples must then be filtered out.
  bool seesTemporaryGraphs = false;
  /// Whether the default graph may be made of several graphs.
  bool mergesGraphs = false;
  /// Those that GRAPH ranges over. Absent: all that the endpoint has.
  std::optional<std::vector<std::string>> namedGraphs;

  bool has(Trait trait) const { return ir::EndpointTraits(dialect).has(trait); }
};

/// Restricts one variable of a fetch. No row passes for two of its keys.
struct KeyBlock {
  enum class Match : uint8_t {
    Term,         ///< the variable is one of the keys
    String,       ///< its string is one of the keys
    LiteralPrefix ///< it is a literal whose string starts with the only key
  };

  ir::VarId variable;
  Match match = Match::Term;
  std::vector<ir::Term> keys;
  /// If not empty, the keys are the objects of this subject, in the graph of the same name up to its "#".
  std::string storedAs;
};

/// Which of a fetch's rows one query asks for, and how.
struct Selection {
  std::optional<KeyBlock> keys;
  bool onlyRowsWithBlankNodes = false;
  /// Outputs whose strings come in a column of their own, for an endpoint that rounds doubles.
  ir::Variables spelledOut;
  /// Adds a last column that is 1 in the rows whose values are all IRIs.
  bool marksIris = false;
  /// Sorts by all columns, for pages that neither overlap nor leave gaps.
  bool sorted = false;
  uint64_t offset = 0;
  std::optional<uint64_t> limit;
};

struct GeneratedQuery {
  std::string text;
  /// The names of the fetch's outputs, then of the strings of `spelledOut`.
  std::vector<std::string> columns;
};

GeneratedQuery generateSelection(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                 const Selection &selection);

/// Asks for the distinct languages and datatypes, in two columns, of the literals that the variable takes.
GeneratedQuery generateFormsQuery(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                  ir::VarId variable, uint64_t offset);

/// A query that runs as it stands. If the fetch is bound and `keys` is null, a sample stands in for them.
std::string generate(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                     const ir::TermRows *keys = nullptr, bool marksIris = false);

} // namespace xrqc::backends::sparql

#pragma once

#include "ir/RdfsSchema.h"

#include <set>

/// The ways in which stated triples entail a match of one triple pattern.
namespace xrqc::passes::rdf {

/// A constant, or a variable of one derivation.
struct Slot {
  const ir::Term *term = nullptr;
  unsigned variable = 0;

  std::strong_ordering operator<=>(const Slot &other) const {
    if (term && other.term)
      return term == other.term ? std::strong_ordering::equal : *term <=> *other.term;
    return std::pair(term != nullptr, variable) <=> std::pair(other.term != nullptr, other.variable);
  }
  bool operator==(const Slot &other) const { return (*this <=> other) == 0; }
};

using Atom = std::array<Slot, 3>;

/// Where stated triples match `body`, `head` is entailed.
struct Derivation {
  Atom head;
  /// A triple of the data, then those of the schema that lead on from it.
  std::vector<Atom> body;
  /// Conditions on variables of the body.
  std::set<Slot> notLiterals, iris;

  auto operator<=>(const Derivation &) const = default;
};

/// How a derivation gets from a class or property to those above it.
enum class SchemaUse : uint8_t {
  Listed, ///< by naming both ends; only a blank node is reached through the schema's triples
  Joined, ///< through the schema's triples, which keeps the query short however large the schema is
};

/// Thrown for SchemaUse::Joined: the compilers of servers overflow on some dozen joins.
struct TooDeepToJoin {};

/// Between them they give every entailed match, and each head fits the pattern. Empty if the stated triples
/// that match the pattern are all there is. They refer to the terms of both arguments. A schema that no
/// rewriting can follow is an ir::Error.
std::set<Derivation> derivationsOf(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema,
                                   SchemaUse use);

/// Whether the schema gives the pattern matches beyond the stated triples.
bool isEntailed(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema);

/// The variables of the pattern that some derivation sets to a class or a property of the schema.
ir::Variables listedVariables(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema);

/// The error for what reformulation cannot do.
[[noreturn]] void refuseEntailment(const std::string &cause);

} // namespace xrqc::passes::rdf

#pragma once

#include "ir/Ids.h"

#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace xrqc::ir {

/// What a variable can hold: an RDF term, or a value from XML, which joins by its string alone.
/// Where two values join, the result is the one whose kind comes first here.
enum class TermKind : uint8_t {
  Unbound,
  Iri,
  Blank,
  Literal,
  XmlIri,     ///< from `uri`, a pointer or a start; shown as an IRI
  XmlString,  ///< from `val`, `norm` or `name`: untyped, shown as a plain string
  XmlContent, ///< from `cont`; shown as an rdf:XMLLiteral
  Place,      ///< from `order`: joins only the same place, and is never shown; see ir/Place.h
};

/// Whether it joins by its string.
constexpr bool isFromXml(TermKind kind) {
  return kind == TermKind::XmlIri || kind == TermKind::XmlString || kind == TermKind::XmlContent;
}

struct Term {
  TermKind kind = TermKind::Unbound;
  std::string text;
  /// Of a literal: "@" and its language in lower case, or its datatype; empty for xsd:string.
  std::string tag;

  static Term iri(std::string_view text) { return {TermKind::Iri, std::string(text), {}}; }
  /// Brings the tag to the form described above.
  static Term literal(std::string_view text, std::string_view tag = {});

  auto operator<=>(const Term &) const = default;
};

using TermOrVariable = std::variant<VarId, Term>;

/// A blank node of the query is a hidden variable.
struct TriplePattern {
  TermOrVariable subject, predicate, object;

  bool operator==(const TriplePattern &) const = default;
};

/// Rows of terms: a VALUES block, or the keys that a bind join hands to a backend.
struct TermRows {
  Variables variables;
  std::vector<std::vector<Term>> rows;
};

struct Prefix {
  std::string name, iri;
};

/// The quoted string of Turtle, SPARQL and XRQ, on one line.
std::string quoteString(std::string_view text);

/// The term as N-Triples spells it, or UNDEF; an IRI is shortened where one of the prefixes allows.
std::string formatTerm(const Term &term, llvm::ArrayRef<Prefix> prefixes = {});

} // namespace xrqc::ir

#pragma once

#include "runtime/ValuePool.h"

#include <llvm/ADT/ArrayRef.h>

namespace xrqc::runtime::results {

/// An RDF term as results show it: an IRI, a literal, a blank node with its label, or unbound.
struct ShownTerm {
  ir::TermKind kind = ir::TermKind::Unbound;
  std::string_view text, language, datatype;
};

class TermReader {
public:
  explicit TermReader(const ValuePool &pool) : pool_(pool) {}

  /// The result is valid until the next call.
  ShownTerm read(Value value);

private:
  const ValuePool &pool_;
  std::string scratch_;
};

/// Whether Turtle writes this number or boolean without quotes.
bool isBareLiteral(const ShownTerm &term);

/// The prefix that makes the IRI shortest, if one leaves a plain local name.
const ir::Prefix *findPrefix(std::string_view iri, llvm::ArrayRef<ir::Prefix> prefixes);

void appendTurtleIri(std::string &out, std::string_view iri, llvm::ArrayRef<ir::Prefix> prefixes);
void appendTurtleTerm(std::string &out, const ShownTerm &term, llvm::ArrayRef<ir::Prefix> prefixes = {});
void appendNTriplesTerm(std::string &out, const ShownTerm &term);

} // namespace xrqc::runtime::results

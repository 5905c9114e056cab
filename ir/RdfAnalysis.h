#pragma once

#include "ir/Plan.h"

/// What the passes and the SPARQL backend both need to know of RDF patterns and terms.
namespace xrqc::ir {

/// The outputs that hold an IRI or a blank node wherever they are bound: never a literal.
Variables resourceVariables(const Plan &plan, OpId id);

/// Whether the text is an absolute IRI that a strict parser accepts. It errs on the side of no.
bool isLegalIri(std::string_view text);

/// Whether the term is a literal with no datatype but xsd:string or rdf:langString. Stores keep those as they
/// are, and may rewrite any other.
inline bool isStringLiteral(const Term &term) {
  return term.kind == TermKind::Literal && (term.tag.empty() || term.tag.starts_with('@'));
}

/// The fetch that sends a Service as it is written. Its body is that operator itself.
FetchRdf fetchAsWritten(const Plan &plan, OpId service);

} // namespace xrqc::ir

#pragma once

#include "ir/Term.h"

#include <optional>

/// Inside a query, an RDF term is one string: a tag, a space, and its text. The tag is `<>` for an IRI, `_:`
/// for a blank node, `@` and a language, `^^` and a datatype, or empty. Equal terms are equal strings.
namespace xrqc::backends::xquery {

std::string encodeTerm(const ir::Term &term);
/// The empty string is Unbound. Absent if the text is no term.
std::optional<ir::Term> decodeTerm(std::string_view text);

/// The term that results see in an empty value of this kind from XML.
ir::Term shownForm(ir::TermKind kind);

struct PropertyName {
  std::string_view namespaceUri, localName;
};

/// The element that RDF/XML writes for a predicate; absent if the IRI does not end in an XML name.
std::optional<PropertyName> propertyNameOf(std::string_view iri);

} // namespace xrqc::backends::xquery

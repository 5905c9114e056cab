#pragma once

#include <string_view>

/// The IRIs that have a meaning to the compiler.
namespace xrqc::ir::vocabulary {

inline constexpr std::string_view rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline constexpr std::string_view rdfs = "http://www.w3.org/2000/01/rdf-schema#";
inline constexpr std::string_view owl = "http://www.w3.org/2002/07/owl#";
inline constexpr std::string_view xsd = "http://www.w3.org/2001/XMLSchema#";
inline constexpr std::string_view xml = "http://www.w3.org/XML/1998/namespace";

inline constexpr std::string_view rdfType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
inline constexpr std::string_view rdfFirst = "http://www.w3.org/1999/02/22-rdf-syntax-ns#first";
inline constexpr std::string_view rdfRest = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
inline constexpr std::string_view rdfNil = "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil";
inline constexpr std::string_view rdfXmlLiteral = "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral";
inline constexpr std::string_view rdfLangString = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

inline constexpr std::string_view subClassOf = "http://www.w3.org/2000/01/rdf-schema#subClassOf";
inline constexpr std::string_view subPropertyOf = "http://www.w3.org/2000/01/rdf-schema#subPropertyOf";
inline constexpr std::string_view domain = "http://www.w3.org/2000/01/rdf-schema#domain";
inline constexpr std::string_view range = "http://www.w3.org/2000/01/rdf-schema#range";

inline constexpr std::string_view xsdString = "http://www.w3.org/2001/XMLSchema#string";
inline constexpr std::string_view xsdBoolean = "http://www.w3.org/2001/XMLSchema#boolean";
inline constexpr std::string_view xsdInteger = "http://www.w3.org/2001/XMLSchema#integer";
inline constexpr std::string_view xsdDecimal = "http://www.w3.org/2001/XMLSchema#decimal";
inline constexpr std::string_view xsdFloat = "http://www.w3.org/2001/XMLSchema#float";
inline constexpr std::string_view xsdDouble = "http://www.w3.org/2001/XMLSchema#double";
inline constexpr std::string_view xsdDate = "http://www.w3.org/2001/XMLSchema#date";
inline constexpr std::string_view xsdDateTime = "http://www.w3.org/2001/XMLSchema#dateTime";
inline constexpr std::string_view xsdTime = "http://www.w3.org/2001/XMLSchema#time";
inline constexpr std::string_view xsdGYear = "http://www.w3.org/2001/XMLSchema#gYear";
inline constexpr std::string_view xsdGYearMonth = "http://www.w3.org/2001/XMLSchema#gYearMonth";

} // namespace xrqc::ir::vocabulary

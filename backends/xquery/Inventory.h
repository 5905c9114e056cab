#pragma once

#include "backends/xquery/Generate.h"

/// Queries about a whole store. Their output is rows, as Rows.h describes them.
namespace xrqc::backends::xquery {

/// A row for each document: its URI.
std::string generateDocumentList(const Target &target);

/// A row for each rdf:RDF element that is not inside another: its URI, its canonical text, the language that
/// it inherits, and then each xml:base of its ancestors, from the root down.
std::string generateRdfElements(const Target &target);

} // namespace xrqc::backends::xquery

#pragma once

#include "Xrqc.h"

namespace xrqc {

/// The triples that `Plan::construct` gives as N-Triples, for programs that read only RDF/XML. That format
/// cannot express every predicate and character; such a graph is an Error.
std::string toRdfXml(const std::string &nTriples);

} // namespace xrqc

#pragma once

#include "ir/Plan.h"

namespace xrqc::passes::rdf {

/// Takes out of a fetch of triple patterns each join on a variable that may be a literal. Virtuoso joins 1
/// with true and 1.0, and does not join "a" with "a"^^xsd:string.
///
///   fetch.rdf {?a :p ?x . ?b :q ?x}   =>   join(fetch.rdf {?a :p ?x}, fetch.rdf {?b :q ?x})
///   fetch.rdf {?a :p ?x . ?a :q ?x}   =>   filter sameTerm(?x, ?y) (fetch.rdf {?a :p ?x . ?a :q ?y})
void separateLiteralJoins(ir::Plan &plan, ir::OpId fetch);

} // namespace xrqc::passes::rdf

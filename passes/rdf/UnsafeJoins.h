#pragma once

#include "ir/Plan.h"
#include "ir/RdfsSchema.h"

namespace xrqc::passes::rdf {

/// Takes out of a fetch of triple patterns the joins that Virtuoso gets wrong: those on a variable that may
/// be a literal, since it joins 1 with true but not "a" with "a"^^xsd:string, and those with a pattern that
/// reformulation will turn into a DISTINCT subquery, since it loses rows in joins with these.
///
///   fetch.rdf {?a :p ?x . ?b :q ?x}   =>   join(fetch.rdf {?a :p ?x}, fetch.rdf {?b :q ?x})
///   fetch.rdf {?a :p ?x . ?a :q ?x}   =>   filter sameTerm(?x, ?y) (fetch.rdf {?a :p ?x . ?a :q ?y})
void separateUnsafeJoins(ir::Plan &plan, ir::OpId fetch, const ir::RdfsSchema &schema);

} // namespace xrqc::passes::rdf

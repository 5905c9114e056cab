#pragma once

#include "ir/EndpointTraits.h"
#include "ir/Plan.h"
#include "ir/RdfsSchema.h"

namespace xrqc::passes::rdf {

/// Takes out of a fetch of triple patterns the joins that the endpoint gets wrong: those on a variable that
/// may be a literal, if it joins literals by value, and those with a pattern that reformulation will turn
/// into a DISTINCT subquery, if it loses rows in joins with these.
///
///   fetch.rdf {?a :p ?x . ?b :q ?x}   =>   join(fetch.rdf {?a :p ?x}, fetch.rdf {?b :q ?x})
///   fetch.rdf {?a :p ?x . ?a :q ?x}   =>   filter sameTerm(?x, ?y) (fetch.rdf {?a :p ?x . ?a :q ?y})
void separateUnsafeJoins(ir::Plan &plan, ir::OpId fetch, ir::EndpointTraits traits,
                         const ir::RdfsSchema &schema);

} // namespace xrqc::passes::rdf

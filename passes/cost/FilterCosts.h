#pragma once

#include "passes/cost/CostModel.h"

namespace xrqc::passes {

/// The milliseconds of an XQueryFILTER with its input, under each of its plans.
struct FilterCosts {
  double parallel = 0, sparqlFirst = 0, xqueryFirst = 0;
};

/// The input's estimates count where it has not been measured. Absent if the catalog knows nothing of the
/// XQuery.
std::optional<FilterCosts> filterCosts(const ir::Plan &plan, const ir::Call &call, ir::OpId input,
                                       const KeyFlow &keys, const ir::Catalog &catalog);

/// A guess, if the catalog does not know.
double passingDocuments(const ir::Call &call, const ir::Catalog &catalog);

} // namespace xrqc::passes

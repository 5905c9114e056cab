#include "passes/cost/FilterCosts.h"

#include "ir/XQuery.h"

namespace xrqc::passes {

std::optional<FilterCosts> filterCosts(const ir::Plan &plan, const ir::Call &call, ir::OpId input,
                                       const KeyFlow &keys, const ir::Catalog &catalog) {
  const auto known = catalog.filters.find(call.xquery->place);
  if (known == catalog.filters.end())
    return std::nullopt;
  const ir::FilterStatistics &filter = known->second;
  // Too high an estimate wastes at most the scan of the documents. Too low a one may fetch any number of
  // rows.
  CostModel model(plan, catalog, Bias::High);
  const Cardinality solutions = model.cardinality(input, keys);
  const auto variable = std::get<ir::VarId>(call.arguments.front().node);
  const double named = filter.inputDocuments.value_or(solutions.distinctOver(ir::variablesOf(variable)));
  const double sparql = filter.inputCost.value_or(model.cost(input, keys));
  const double scan = filter.documents * filter.documentCost;
  const double sparqlSelectivity = std::min(1.0, named / std::max(1.0, filter.documents));
  // Keys save a share of the input's work, but not its request, and they must be sent.
  const ir::StoreCosts &endpoint = catalog.rdf.costs;
  const double keyed = filter.keyedInputCost.value_or(filter.selectivity * sparql + endpoint.request +
                                                      passingDocuments(call, catalog) * endpoint.key);
  return FilterCosts{.parallel = std::max(sparql, filter.requestCost + scan) +
                                 CostModel::runtimeCost(solutions.rows + filter.documents),
                     .sparqlFirst = sparql + filter.requestCost + sparqlSelectivity * scan +
                                    CostModel::runtimeCost(solutions.rows),
                     .xqueryFirst = filter.requestCost + scan + keyed};
}

double passingDocuments(const ir::Call &call, const ir::Catalog &catalog) {
  constexpr double guess = 100;
  const auto known = catalog.filters.find(call.xquery->place);
  return known == catalog.filters.end() ? guess : known->second.documents * known->second.selectivity;
}

} // namespace xrqc::passes

#include "stores/sparql/Datasets.h"

#include "ir/Analysis.h"
#include "stores/sparql/Fetcher.h"

namespace xrqc::stores::sparql {
namespace {

std::vector<std::string> namesOfAllGraphs(Session &session, const runtime::Cancellation &cancellation) {
  ir::Plan plan;
  const ir::OpId graphs = plan.add(ir::Triples{.graph = plan.addVariable("graph")});
  std::vector<std::string> names;
  for (std::vector<ir::Term> &row : fetchTerms(session, plan, graphs, cancellation).rows)
    names.push_back(std::move(row[0].text));
  return names;
}

} // namespace

ProtocolDataset protocolDatasetOf(Session &session, const ir::Plan &plan, const ir::FetchRdf &fetch,
                                  const runtime::Cancellation &cancellation) {
  bool readsDefault = false, readsNamed = false;
  for (ir::OpId id : ir::postOrder(plan, fetch.body))
    if (const auto *triples = plan.getIf<ir::Triples>(id))
      (triples->graph ? readsNamed : readsDefault) = true;
  // The query itself keeps GRAPH to the dataset's named graphs.
  const ir::Dataset dataset = session.datasetOf(plan);
  if (!readsDefault || !dataset.defaultGraphs)
    return {};
  ProtocolDataset chosen{*dataset.defaultGraphs};
  if (chosen.defaultGraphs.empty())
    chosen.defaultGraphs.emplace_back("urn:xrqc:empty-graph");
  if (readsNamed)
    chosen.namedGraphs = dataset.namedGraphs ? *dataset.namedGraphs : namesOfAllGraphs(session, cancellation);
  return chosen;
}

} // namespace xrqc::stores::sparql

// Makes one fetch of each connected set of a join's triple patterns in one graph, so that no store computes
// a product. Each tree pattern is a fetch of its own already.
//
//   fetch.rdf {?h :by ?w . ?p :about ?t}   =>   join(fetch.rdf {?h :by ?w}, fetch.rdf {?p :about ?t})

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

/// Sorts the operands of a nest of joins into triple patterns, gathered by their graph, and the rest.
void gatherOperands(const ir::Plan &plan, ir::OpId id, std::vector<ir::Triples> &graphs,
                    std::vector<ir::OpId> &others) {
  const auto *fetch = plan.getIf<ir::FetchRdf>(id);
  const auto *body = fetch ? plan.getIf<ir::Triples>(fetch->body) : nullptr;
  if (body && !body->patterns.empty()) {
    const auto same = llvm::find_if(graphs, [&](const ir::Triples &each) {
      return each.graph == body->graph && each.statedOnly == body->statedOnly;
    });
    if (same == graphs.end())
      graphs.push_back(*body);
    else
      llvm::append_range(same->patterns, body->patterns);
  } else if (const auto *join = plan.getIf<ir::Join>(id)) {
    for (ir::OpId input : join->inputs)
      gatherOperands(plan, input, graphs, others);
  } else {
    others.push_back(id);
  }
}

void addComponents(ir::Plan &plan, ir::Triples all, std::vector<ir::OpId> &fetches) {
  std::vector<ir::TriplePattern> &triples = all.patterns;
  // A pattern without a constant is no place to start, for a store that keeps the order.
  std::stable_partition(triples.begin(), triples.end(),
                        [](const auto &triple) { return ir::variablesOf(triple).size() < 3; });
  const ir::Triples none{{}, all.graph, all.statedOnly};
  std::vector<ir::Variables> variables;
  variables.reserve(triples.size());
  for (const ir::TriplePattern &triple : triples)
    variables.push_back(ir::unite(ir::variablesOf(triple), ir::variablesOf(none)));

  for (const std::vector<size_t> &component : connectedComponents(variables)) {
    ir::Triples part = none;
    for (size_t index : component)
      if (!llvm::is_contained(part.patterns, triples[index]))
        part.patterns.push_back(triples[index]);
    fetches.push_back(ir::addFetch(plan, std::move(part)));
  }
}

} // namespace

ir::Plan splitComponents(ir::Plan plan, const PassContext &) {
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    std::vector<ir::Triples> graphs;
    std::vector<ir::OpId> inputs, others;
    gatherOperands(plan, id, graphs, others);
    if (graphs.empty())
      continue;
    for (ir::Triples &triples : graphs)
      addComponents(plan, std::move(triples), inputs);
    llvm::append_range(inputs, others);
    if (inputs.size() == 1)
      replaceOperator(plan, id, inputs.front());
    else
      plan[id] = ir::Join{std::move(inputs)};
  }
  return plan;
}

} // namespace xrqc::passes

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

/// Sorts the operands of a nest of joins into triple patterns and the rest.
void gatherOperands(const ir::Plan &plan, ir::OpId id, std::vector<ir::TriplePattern> &triples,
                    std::vector<ir::OpId> &others) {
  const auto *fetch = plan.getIf<ir::FetchRdf>(id);
  if (const auto *body = fetch ? plan.getIf<ir::Triples>(fetch->body) : nullptr) {
    llvm::append_range(triples, body->patterns);
  } else if (const auto *join = plan.getIf<ir::Join>(id)) {
    for (ir::OpId input : join->inputs)
      gatherOperands(plan, input, triples, others);
  } else {
    others.push_back(id);
  }
}

} // namespace

/// Makes one fetch of each connected set of a join's triple patterns, so that no store computes a product.
/// Each tree pattern is a fetch of its own already.
///
///   fetch.rdf {?h :by ?w . ?p :about ?t}   =>   join(fetch.rdf {?h :by ?w}, fetch.rdf {?p :about ?t})
ir::Plan splitComponents(ir::Plan plan, const PassContext &) {
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    std::vector<ir::TriplePattern> triples;
    std::vector<ir::OpId> others;
    gatherOperands(plan, id, triples, others);
    if (triples.empty())
      continue;
    // A pattern without a constant is no place to start, for a store that keeps the order.
    std::stable_partition(triples.begin(), triples.end(),
                          [](const auto &triple) { return ir::variablesOf(triple).size() < 3; });
    std::vector<ir::Variables> variables;
    variables.reserve(triples.size());
    for (const ir::TriplePattern &triple : triples)
      variables.push_back(ir::variablesOf(triple));

    std::vector<ir::OpId> inputs;
    for (const std::vector<size_t> &component : connectedComponents(variables)) {
      std::vector<ir::TriplePattern> patterns;
      for (size_t index : component)
        if (!llvm::is_contained(patterns, triples[index]))
          patterns.push_back(triples[index]);
      inputs.push_back(ir::addFetch(plan, std::move(patterns)));
    }
    llvm::append_range(inputs, others);
    if (inputs.size() == 1)
      replaceOperator(plan, id, inputs.front());
    else
      plan[id] = ir::Join{std::move(inputs)};
  }
  return plan;
}

} // namespace xrqc::passes

// Takes out of each fetch of triple patterns the joins that the endpoint gets wrong: those on a variable that
// may be a literal, if it joins literals by value, and those with a pattern that reformulation will turn into
// a DISTINCT subquery, if it loses rows beside these.
//
//   fetch.rdf {?a :p ?x . ?b :q ?x}   =>   join(fetch.rdf {?a :p ?x}, fetch.rdf {?b :q ?x})
//   fetch.rdf {?a :p ?x . ?a :q ?x}   =>   filter sameTerm(?x, ?y) (fetch.rdf {?a :p ?x . ?a :q ?y})

#include "ir/EndpointTraits.h"
#include "ir/RdfAnalysis.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Derivations.h"

namespace xrqc::passes {
namespace {

/// The variables that the endpoint joins on as we do.
ir::Variables safeVariables(const ir::Plan &plan, ir::OpId triples, ir::EndpointTraits traits) {
  return traits.has(ir::EndpointTrait::JoinsLiteralsByValue) ? ir::resourceVariables(plan, triples)
                                                             : ir::outputsOf(plan, triples);
}

/// Gives each later pattern a twin of an object that may be a literal, and compares the two afterwards.
ir::OpId fetchWithTwins(ir::Plan &plan, ir::Triples triples, ir::EndpointTraits traits) {
  const ir::Variables outputs = ir::variablesOf(triples);
  const ir::Variables safe = safeVariables(plan, plan.add(triples), traits);
  ir::Variables seen;
  std::vector<ir::Expression> conditions;
  for (ir::TriplePattern &pattern : triples.patterns) {
    auto *variable = std::get_if<ir::VarId>(&pattern.object);
    if (!variable || safe.contains(*variable) || seen.insert(*variable))
      continue;
    const ir::VarId twin = plan.addVariable(std::string(plan[*variable].name), true);
    conditions.push_back({ir::Call{ir::Function::SameTerm, {{*variable}, {twin}}}});
    *variable = twin;
  }
  ir::OpId result = ir::addFetch(plan, std::move(triples));
  for (ir::Expression &condition : conditions)
    result = plan.add(ir::Filter{result, std::move(condition)});
  return conditions.empty() ? result : plan.add(ir::Project{result, outputs});
}

void separateInFetch(ir::Plan &plan, ir::OpId fetch, ir::EndpointTraits traits,
                     const ir::RdfsSchema &schema) {
  const ir::OpId body = std::get<ir::FetchRdf>(plan[fetch]).body;
  const auto &triples = std::get<ir::Triples>(plan[body]);
  const std::vector<ir::TriplePattern> &patterns = triples.patterns;
  if (patterns.size() < 2)
    return;
  const ir::Variables safe = safeVariables(plan, body, traits);
  std::vector<ir::Variables> links;
  ir::Variables objects;
  bool hasUnsafeJoin = false;
  for (const ir::TriplePattern &pattern : patterns) {
    const bool standsAlone = traits.has(ir::EndpointTrait::LosesRowsBesideDistinct) && triples.isEntailed() &&
                             rdf::isEntailed(pattern, schema);
    links.push_back(standsAlone ? ir::Variables() : ir::intersect(ir::variablesOf(pattern), safe));
    hasUnsafeJoin |= standsAlone;
    for (ir::VarId object : ir::subtract(ir::variablesOf(pattern), safe))
      hasUnsafeJoin |= !objects.insert(object);
  }
  if (!hasUnsafeJoin)
    return;
  std::vector<ir::OpId> parts;
  for (const std::vector<size_t> &component : connectedComponents(links)) {
    ir::Triples linked{.graph = triples.graph, .statedOnly = triples.statedOnly};
    for (size_t index : component)
      linked.patterns.push_back(patterns[index]);
    parts.push_back(fetchWithTwins(plan, std::move(linked), traits));
  }
  replaceOperator(plan, fetch, parts.size() == 1 ? parts[0] : plan.add(ir::Join{parts}));
}

} // namespace

ir::Plan separateUnsafeJoins(ir::Plan plan, const PassContext &context) {
  const ir::RdfCatalog &catalog = context.catalog.rdf;
  const ir::EndpointTraits traits(catalog.dialect);
  if (!catalog.evaluatesAlgebra || !(traits.has(ir::EndpointTrait::JoinsLiteralsByValue) ||
                                     traits.has(ir::EndpointTrait::LosesRowsBesideDistinct)))
    return plan;
  const ir::RdfsSchema schema(catalog.schema);
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (plan.getIf<ir::FetchRdf>(id))
      separateInFetch(plan, id, traits, schema);
  return plan;
}

} // namespace xrqc::passes

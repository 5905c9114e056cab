#include "passes/rdf/UnsafeJoins.h"

#include "ir/RdfAnalysis.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Derivations.h"

namespace xrqc::passes::rdf {
namespace {

/// Gives each later pattern a twin of an object that may be a literal, and compares the two afterwards.
ir::OpId fetchWithTwins(ir::Plan &plan, std::vector<ir::TriplePattern> patterns) {
  const ir::Variables outputs = ir::variablesOf(patterns);
  const ir::Variables resources = ir::resourceVariables(plan, plan.add(ir::Triples{patterns}));
  ir::Variables seen;
  std::vector<ir::Expression> conditions;
  for (ir::TriplePattern &pattern : patterns) {
    auto *variable = std::get_if<ir::VarId>(&pattern.object);
    if (!variable || resources.contains(*variable) || seen.insert(*variable))
      continue;
    const ir::VarId twin = plan.addVariable(std::string(plan[*variable].name), true);
    conditions.push_back({ir::Call{ir::Function::SameTerm, {{*variable}, {twin}}}});
    *variable = twin;
  }
  ir::OpId result = ir::addFetch(plan, std::move(patterns));
  for (ir::Expression &condition : conditions)
    result = plan.add(ir::Filter{result, std::move(condition)});
  return conditions.empty() ? result : plan.add(ir::Project{result, outputs});
}

} // namespace

void separateUnsafeJoins(ir::Plan &plan, ir::OpId fetch, const ir::RdfsSchema &schema) {
  const ir::OpId body = std::get<ir::FetchRdf>(plan[fetch]).body;
  const std::vector<ir::TriplePattern> &patterns = std::get<ir::Triples>(plan[body]).patterns;
  if (patterns.size() < 2)
    return;
  const ir::Variables resources = ir::resourceVariables(plan, body);
  std::vector<ir::Variables> links;
  ir::Variables objects;
  bool hasUnsafeJoin = false;
  for (const ir::TriplePattern &pattern : patterns) {
    const bool standsAlone = isEntailed(pattern, schema);
    links.push_back(standsAlone ? ir::Variables() : ir::intersect(ir::variablesOf(pattern), resources));
    hasUnsafeJoin |= standsAlone;
    for (ir::VarId object : ir::subtract(ir::variablesOf(pattern), resources))
      hasUnsafeJoin |= !objects.insert(object);
  }
  if (!hasUnsafeJoin)
    return;
  std::vector<ir::OpId> parts;
  for (const std::vector<size_t> &component : connectedComponents(links)) {
    std::vector<ir::TriplePattern> linked;
    linked.reserve(component.size());
    for (size_t index : component)
      linked.push_back(patterns[index]);
    parts.push_back(fetchWithTwins(plan, std::move(linked)));
  }
  replaceOperator(plan, fetch, parts.size() == 1 ? parts[0] : plan.add(ir::Join{parts}));
}

} // namespace xrqc::passes::rdf

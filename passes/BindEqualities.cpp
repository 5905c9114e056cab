// Turns a filter that compares a variable with IRIs into a join with them, which a store answers by look-up.
//
//   filter ?a = :ann (fetch.rdf {?a :p ?x})   =>   join(values ?a (:ann), fetch.rdf {?a :p ?x})

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

/// The rows that `?v = <iri>` or `?v IN (<iri>, …)` admits. Literals do not qualify: 1 equals 1.0.
std::optional<ir::TermRows> admittedIris(const ir::Expression &condition) {
  const auto *call = std::get_if<ir::Call>(&condition.node);
  if (!call || (call->function != ir::Function::Equal && call->function != ir::Function::SameTerm &&
                call->function != ir::Function::In))
    return std::nullopt;
  const bool flipped =
      call->function != ir::Function::In && std::holds_alternative<ir::Term>(call->arguments[0].node);
  const ir::Expression &tested = call->arguments[flipped ? 1 : 0];
  const auto *variable = std::get_if<ir::VarId>(&tested.node);
  if (!variable)
    return std::nullopt;
  ir::TermRows table{ir::variablesOf(*variable), {}};
  for (const ir::Expression &argument : call->arguments) {
    if (&argument == &tested)
      continue;
    const auto *term = std::get_if<ir::Term>(&argument.node);
    if (!term || term->kind != ir::TermKind::Iri)
      return std::nullopt;
    table.rows.push_back({*term});
  }
  llvm::sort(table.rows);
  table.rows.erase(std::unique(table.rows.begin(), table.rows.end()), table.rows.end());
  return table;
}

} // namespace

ir::Plan bindEqualities(ir::Plan plan, const PassContext &) {
  forEachOperator(plan, [&](ir::OpId id, const ir::Variables &outer) {
    const auto *filter = plan.getIf<ir::Filter>(id);
    std::optional<ir::TermRows> table = filter ? admittedIris(filter->condition) : std::nullopt;
    if (!table || outer.contains(table->variables[0]))
      return;
    const ir::OpId input = filter->input;
    // An untyped value would turn into the IRI that it joins.
    if (originOf(plan, input, table->variables[0]).weakest == Origin::Rdf)
      plan[id] = ir::Join{{plan.add(ir::Values{std::move(*table)}), input}};
  });
  return plan;
}

} // namespace xrqc::passes

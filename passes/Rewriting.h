#pragma once

#include "ir/Analysis.h"

/// What several passes need.
namespace xrqc::passes {

/// Visits the operators, inputs first, each with the variables that enclosing EXISTS tests substitute into
/// it. The visitor may rewrite the operator and anything below it.
void forEachOperator(ir::Plan &plan, llvm::function_ref<void(ir::OpId, const ir::Variables &outer)> visit);

/// Puts the operator `replacement` in the place of `id`.
void replaceOperator(ir::Plan &plan, ir::OpId id, ir::OpId replacement);

/// Moves the operator to a new id, so that a new parent can take its place.
ir::OpId moveAside(ir::Plan &plan, ir::OpId id);

/// Partitions the indices of `sets` so that sets which share a variable, also through others, stay together.
std::vector<std::vector<size_t>> connectedComponents(llvm::ArrayRef<ir::Variables> sets);

/// The same for operators, by their outputs.
std::vector<std::vector<ir::OpId>> connectedGroups(const ir::Plan &plan, llvm::ArrayRef<ir::OpId> inputs);

/// The inputs of a nest of joins. Any other operator is its own one.
std::vector<ir::OpId> joinedInputs(const ir::Plan &plan, ir::OpId id);

/// The operands of a nest of `&&`.
std::vector<ir::Expression> conjunctsOf(ir::Expression condition);

/// Where a variable's values come from, in the order in which they prevail in a join.
enum class Origin : uint8_t { Rdf, XmlIri, XmlString, XmlContent, Place, Unbound };

/// The range of a variable's origins over all the rows of an operator.
struct OriginRange {
  Origin strongest = Origin::Unbound, weakest = Origin::Unbound;
};

OriginRange originOf(const ir::Plan &plan, ir::OpId id, ir::VarId variable);

} // namespace xrqc::passes

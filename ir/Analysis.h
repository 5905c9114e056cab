#pragma once

#include "ir/Plan.h"

namespace xrqc::ir {

/// The operators whose rows `op` consumes. The body of a fetch or a service, and the patterns under EXISTS,
/// are not inputs.
llvm::SmallVector<OpId, 2> inputsOf(const Operator &op);
void forEachInput(Operator &op, llvm::function_ref<void(OpId &)> visit);

llvm::SmallVector<const Expression *, 2> expressionsOf(const Operator &op);
void forEachExpression(Operator &op, llvm::function_ref<void(Expression &)> visit);

/// The patterns under EXISTS, from left to right.
llvm::SmallVector<OpId, 2> existsPatternsOf(const Expression &expression);
llvm::SmallVector<OpId, 2> existsPatternsOf(const Operator &op);

/// `root` and every operator below it, inputs and EXISTS patterns first. It stays outside the bodies of
/// fetches and services.
std::vector<OpId> postOrder(const Plan &plan, OpId root);

/// All the plan's XQueryFILTERs.
llvm::SmallVector<const XQuery *, 1> xqueriesOf(const Plan &plan);
bool usesService(const Plan &plan);

Variables variablesOf(const TriplePattern &pattern);
Variables variablesOf(llvm::ArrayRef<TriplePattern> patterns);
/// With its graph.
Variables variablesOf(const Triples &triples);
Variables variablesOf(llvm::ArrayRef<TreePattern> patterns);
/// With every variable that its EXISTS patterns mention.
Variables variablesOf(const Plan &plan, const Expression &expression);

/// The columns of the operator's rows, in the order in which it yields them.
Variables outputsOf(const Plan &plan, OpId id);
/// The outputs that are bound in every row.
Variables certainlyBound(const Plan &plan, OpId id);
/// Every variable that occurs at or below the operator, also inside fetches.
Variables mentionedVariables(const Plan &plan, OpId id);

/// Sets `mayBePlace`. A place comes from `order`, and is passed on only by naming it anew, by MIN and by MAX.
void markPlaces(Plan &plan);

/// Adds a fetch of all the variables of the patterns.
OpId addFetch(Plan &plan, std::vector<TriplePattern> patterns);
OpId addFetch(Plan &plan, Triples triples);
OpId addFetch(Plan &plan, std::vector<TreePattern> patterns);

} // namespace xrqc::ir

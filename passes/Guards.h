#pragma once

#include "passes/Passes.h"

/// What the pruning passes share.
namespace xrqc::passes {

/// The fetches that have a part in every row of the operator, so that rows may be dropped for their sake.
std::vector<ir::OpId> requiredFetches(const ir::Plan &plan, ir::OpId id);

/// For each tree pattern that `id` requires, where it binds one of `variables` to a node's URI.
std::vector<std::vector<ir::BindingSite>> uriSitesByPattern(const ir::Plan &plan, ir::OpId id,
                                                            const ir::Variables &variables);

/// Calls `guard` for each join whose keys are worth pruning, with the sites of each pattern that gets them.
/// It returns a Prune whose input is not set, or nothing; that is put on the join's left side.
void insertPruning(ir::Plan &plan, const PassContext &context,
                   llvm::function_ref<std::optional<ir::Prune>(llvm::ArrayRef<ir::BindingSite>)> guard);

} // namespace xrqc::passes

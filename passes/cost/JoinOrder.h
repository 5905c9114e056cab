#pragma once

#include "passes/cost/CostModel.h"

namespace xrqc::passes {

/// What has been joined so far.
struct JoinPrefix {
  std::vector<ir::OpId> order;
  ir::Variables variables;
  Cardinality result;
  double cost = 0;
};

/// The cost of a prefix after one more input is joined to it.
using ExtensionCost = llvm::function_ref<double(const JoinPrefix &, ir::OpId)>;

/// Appends `next`, whose first rows are those that match `keys`.
JoinPrefix extendPrefix(const ir::Plan &plan, CostModel &model, JoinPrefix prefix, ir::OpId next,
                        const KeyFlow &keys, double cost);

/// The cheapest left-deep order of connected inputs that forms no product: exact for up to eight, and a beam
/// search beyond.
std::vector<ir::OpId> cheapestOrder(const ir::Plan &plan, CostModel &model, llvm::ArrayRef<ir::OpId> inputs,
                                    const KeyFlow &keys, ExtensionCost costWith);

} // namespace xrqc::passes

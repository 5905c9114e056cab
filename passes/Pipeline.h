#pragma once

#include "passes/Passes.h"

#include <functional>

namespace xrqc::passes {

struct Pass {
  std::string_view name;
  ir::Plan (*run)(ir::Plan, const PassContext &);
  std::string_view summary;
  /// Without a required pass the plan cannot run, or gives another answer.
  bool required = false;
};

/// In the order in which they run.
llvm::ArrayRef<Pass> allPasses();

struct PipelineOptions {
  std::vector<std::string> disabled;
  std::function<void(const Pass &, const ir::Plan &)> afterPass;
};

/// Runs the passes, and the verifier after each. Disabling an unknown or a required pass is an ir::Error.
ir::Plan runPipeline(ir::Plan plan, const PassContext &context, const PipelineOptions &options = {});

} // namespace xrqc::passes

#include "ir/TreePattern.h"

namespace xrqc::ir {
namespace {

/// `StepType` is Step or const Step.
template <typename StepType>
class StepWalker {
public:
  explicit StepWalker(llvm::function_ref<void(llvm::ArrayRef<StepType *>)> visit) : visit_(visit) {}

  template <typename Path>
  void walkPath(Path &path) {
    for (StepType &step : path) {
      chain_.push_back(&step);
      visit_(chain_);
      walkConditions(step.conditions);
    }
    chain_.resize(chain_.size() - path.size());
  }

private:
  template <typename Conditions>
  void walkConditions(Conditions &conditions) {
    for (auto &condition : conditions) {
      walkPath(condition.path);
      walkConditions(condition.operands);
    }
  }

  llvm::function_ref<void(llvm::ArrayRef<StepType *>)> visit_;
  std::vector<StepType *> chain_;
};

} // namespace

void forEachStep(const TreePattern &pattern, llvm::function_ref<void(llvm::ArrayRef<const Step *>)> visit) {
  StepWalker<const Step>(visit).walkPath(pattern.steps);
}

void forEachStep(TreePattern &pattern, llvm::function_ref<void(Step &)> visit) {
  auto visitLast = [&](llvm::ArrayRef<Step *> chain) { visit(*chain.back()); };
  StepWalker<Step>(visitLast).walkPath(pattern.steps);
}

std::vector<BindingSite> bindingSites(const TreePattern &pattern) {
  std::vector<BindingSite> sites;
  forEachStep(pattern, [&](llvm::ArrayRef<const Step *> chain) {
    for (const Binding &binding : chain.back()->bindings)
      if (const auto *variable = std::get_if<VarId>(&binding.target))
        sites.push_back({*variable, binding.kind, chain.vec()});
  });
  return sites;
}

Variables variablesOf(const TreePattern &pattern) {
  Variables variables;
  for (const BindingSite &site : bindingSites(pattern))
    variables.insert(site.variable);
  return variables;
}

} // namespace xrqc::ir

#include "ir/TreePattern.h"

#include <llvm/Support/ErrorHandling.h>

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
      for (auto &selection : step.selections)
        walkConditions(selection.conditions);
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

struct BindingFacts {
  std::string_view spelling;
  TermKind kind;
  bool bindsTokens = false;
};

BindingFacts factsOf(BindingKind kind) {
  switch (kind) {
  case BindingKind::Uri:
    return {"uri", TermKind::XmlIri};
  case BindingKind::Val:
    return {"val", TermKind::XmlString};
  case BindingKind::Cont:
    return {"cont", TermKind::XmlContent};
  case BindingKind::Name:
    return {"name", TermKind::XmlString};
  case BindingKind::Norm:
    return {"norm", TermKind::XmlString};
  case BindingKind::Ref:
    return {"ref", TermKind::XmlIri, true};
  case BindingKind::Idref:
    return {"idref", TermKind::XmlIri, true};
  case BindingKind::Href:
    return {"href", TermKind::XmlIri, true};
  case BindingKind::Order:
    return {"order", TermKind::Place};
  case BindingKind::Identity:
    return {"identity", TermKind::XmlString};
  }
  llvm_unreachable("no such binding");
}

struct ComparisonFacts {
  std::string_view spelling;
  bool isOrdering;
};

ComparisonFacts factsOf(Comparison comparison) {
  switch (comparison) {
  case Comparison::Equal:
    return {"=", true};
  case Comparison::NotEqual:
    return {"!=", true};
  case Comparison::Less:
    return {"<", true};
  case Comparison::LessOrEqual:
    return {"<=", true};
  case Comparison::Greater:
    return {">", true};
  case Comparison::GreaterOrEqual:
    return {">=", true};
  case Comparison::Contains:
    return {"contains", false};
  case Comparison::StartsWith:
    return {"starts-with", false};
  case Comparison::EndsWith:
    return {"ends-with", false};
  case Comparison::Matches:
    return {"matches", false};
  case Comparison::ContainsText:
    return {"contains text", false};
  }
  llvm_unreachable("no such comparison");
}

} // namespace

llvm::ArrayRef<NodeTest> choicesOf(const NodeTest &test) {
  if (test.alternatives.empty())
    return test;
  return test.alternatives;
}

std::string_view spellingOf(BindingKind kind) {
  return factsOf(kind).spelling;
}

TermKind kindBoundBy(BindingKind kind) {
  return factsOf(kind).kind;
}

bool bindsTokens(BindingKind kind) {
  return factsOf(kind).bindsTokens;
}

std::string_view spellingOf(Comparison comparison) {
  return factsOf(comparison).spelling;
}

bool isOrdering(Comparison comparison) {
  return factsOf(comparison).isOrdering;
}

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

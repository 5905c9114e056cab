#include "ir/Plan.h"

namespace xrqc::ir {

VarId Plan::addVariable(std::string_view name, bool hidden) {
  auto isTaken = [&](const std::string &candidate) {
    return llvm::any_of(variables_, [&](const Variable &variable) { return variable.name == candidate; });
  };
  std::string unique(name);
  if (isTaken(unique)) {
    // Starting from the count of namesakes finds a free number at once, also among thousands of them.
    size_t number =
        llvm::count_if(variables_, [&](const Variable &other) { return other.name.starts_with(name); });
    do
      unique = std::string(name) + "_" + std::to_string(++number);
    while (isTaken(unique));
  }
  variables_.push_back({std::move(unique), hidden});
  return {static_cast<uint32_t>(variables_.size() - 1)};
}

OpId Plan::add(Operator op) {
  operators_.push_back(std::move(op));
  return {static_cast<uint32_t>(operators_.size() - 1)};
}

} // namespace xrqc::ir

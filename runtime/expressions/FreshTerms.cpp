#include "runtime/expressions/FreshTerms.h"

#include <llvm/ADT/StringExtras.h>

#include <random>

namespace xrqc::runtime::expressions {
namespace {

uint64_t randomBits() {
  thread_local std::mt19937_64 generator = [] {
    std::random_device device;
    std::seed_seq seed{device(), device(), device(), device(), device(), device()};
    return std::mt19937_64(seed);
  }();
  return generator();
}

} // namespace

FreshBlankNodes::FreshBlankNodes(const ir::Plan &plan, ValuePool &pool)
    : pool_(pool), scope_(pool.newBlankScope()) {
  for (ir::OpId id; id.index < plan.operatorCount(); ++id.index) {
    const auto *extend = plan.getIf<ir::Extend>(id);
    if (!extend || !ir::isVolatile(extend->expression))
      continue;
    ir::OpId source = extend->input;
    while (const auto *below = plan.getIf<ir::Extend>(source))
      source = below->input;
    nextOfExtend_[&extend->expression] = {uint64_t{source.index} + 1, 0};
  }
}

SolutionId FreshBlankNodes::take(SolutionId &next, size_t count) {
  const std::lock_guard lock(mutex_);
  return {next.stream, std::exchange(next.position, next.position + count)};
}

SolutionId FreshBlankNodes::nextSolutions(const ir::Expression &expression, size_t count) {
  const auto found = nextOfExtend_.find(&expression);
  return take(found == nextOfExtend_.end() ? nextElsewhere_ : found->second, count);
}

Value FreshBlankNodes::named(SolutionId solution, std::string_view name) {
  std::string label = std::to_string(solution.stream) + ' ' + std::to_string(solution.position) + ' ';
  return {ir::TermKind::Blank, pool_.internString(label.append(name)), scope_};
}

Value FreshBlankNodes::anonymous() {
  return named(take(nextElsewhere_, 1), {});
}

double randomFraction() {
  return static_cast<double>(randomBits() >> 11) * 0x1p-53;
}

std::string randomUuid() {
  std::string uuid = "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx";
  for (char &c : uuid)
    if (c == 'x' || c == 'y')
      c = llvm::hexdigit(c == 'x' ? randomBits() % 16 : 8 + randomBits() % 4, true);
  return uuid;
}

} // namespace xrqc::runtime::expressions

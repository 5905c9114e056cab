#include "ir/JoinConditions.h"

#include "ir/Analysis.h"

namespace xrqc::ir {
namespace {

/// The comparison with its operands swapped. Absent for any other function.
std::optional<Function> mirrorOf(Function function) {
  constexpr std::pair<Function, Function> mirrors[] = {{Function::Equal, Function::Equal},
                                                       {Function::SameTerm, Function::SameTerm},
                                                       {Function::Less, Function::Greater},
                                                       {Function::LessOrEqual, Function::GreaterOrEqual}};
  for (const auto &[one, other] : mirrors)
    if (function == one || function == other)
      return function == one ? other : one;
  return std::nullopt;
}

/// Whether the operand has the same value in a row of its side as in each joined row. A shared variable may
/// not: an RDF term replaces the value from XML that it joins.
bool isOperandOf(const Expression &operand, const Variables &side, const Variables &other) {
  bool readsSide = false, readsMore = false;
  forEachSubexpression(operand, [&](const Expression &part) {
    if (const auto *variable = std::get_if<VarId>(&part.node))
      (side.contains(*variable) && !other.contains(*variable) ? readsSide : readsMore) = true;
    readsMore |= std::holds_alternative<Exists>(part.node);
  });
  return readsSide && !readsMore && !isVolatile(operand);
}

} // namespace

std::optional<VarId> JoinComparison::keyVariable() const {
  const auto *call = std::get_if<Call>(&right->node);
  const Expression &keyed = call && call->function == Function::Str ? call->arguments[0] : *right;
  const auto *variable = std::get_if<VarId>(&keyed.node);
  return variable && isEquality() ? std::optional(*variable) : std::nullopt;
}

JoinComparisons comparisonsBetween(const Expression &condition, const Variables &left,
                                   const Variables &right) {
  JoinComparisons found;
  const auto *call = std::get_if<Call>(&condition.node);
  if (!call)
    return found;
  if (call->function == Function::And)
    for (const Expression &conjunct : call->arguments)
      found.append(comparisonsBetween(conjunct, left, right));
  const std::optional<Function> mirror = mirrorOf(call->function);
  if (!mirror || call->arguments.size() != 2)
    return found;
  const Expression &first = call->arguments[0], &second = call->arguments[1];
  if (isOperandOf(first, left, right) && isOperandOf(second, right, left))
    found.push_back({call->function, &first, &second});
  else if (isOperandOf(second, left, right) && isOperandOf(first, right, left))
    found.push_back({*mirror, &second, &first});
  return found;
}

JoinComparisons comparisonsOfJoin(const Plan &plan, OpId join) {
  const llvm::SmallVector<OpId, 2> inputs = inputsOf(plan[join]);
  if (inputs.size() != 2 || !(plan.getIf<Join>(join) || plan.getIf<OrderedJoin>(join)))
    return {};
  // Of several such filters, the others are left-overs of earlier passes.
  for (auto index = static_cast<uint32_t>(plan.operatorCount()); index-- > 0;) {
    const auto *filter = plan.getIf<Filter>({index});
    if (!filter || filter->input != join)
      continue;
    const Variables left = outputsOf(plan, inputs[0]), right = outputsOf(plan, inputs[1]);
    if (overlap(left, right))
      break;
    if (JoinComparisons found = comparisonsBetween(filter->condition, left, right); !found.empty())
      return found;
  }
  return {};
}

bool hasEquality(const JoinComparisons &comparisons) {
  return llvm::any_of(comparisons, [](const JoinComparison &each) { return each.isEquality(); });
}

} // namespace xrqc::ir

#include "runtime/execution/Matcher.h"

#include "ir/Analysis.h"
#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/Number.h"

#include <utility>

namespace xrqc::runtime {
namespace {

/// Whether it can equal a term with another string, as 1 equals 1.0.
bool hasOtherSpellings(const expressions::Operand &operand) {
  using expressions::Type;
  if (operand.type != Type::Untyped)
    return isNumeric(operand.type) || isMoment(operand.type) || operand.type == Type::Boolean;
  return expressions::Number::of(operand) || expressions::parseBoolean(operand.text) ||
         llvm::any_of(
             std::array{Type::Date, Type::DateTime, Type::Time, Type::GYear, Type::GYearMonth},
             [&](Type type) { return expressions::DateTime::parse(type, operand.text).has_value(); });
}

} // namespace

Execution::Matcher::Matcher(Execution &execution, const Table &left, const ir::Variables &rightVariables,
                            llvm::ArrayRef<const ir::Expression *> conditions, const Scope &scope)
    : execution_(execution), left_(left), scope_(scope), byVariables_(left, rightVariables) {
  ir::JoinComparisons all;
  for (const ir::Expression *condition : conditions)
    all.append(ir::comparisonsBetween(*condition, left.variables(), rightVariables));
  if (!all.empty())
    chooseComparisons(all, rightVariables);
}

void Execution::Matcher::chooseComparisons(const ir::JoinComparisons &all,
                                           const ir::Variables &rightVariables) {
  // Testing a few pairs for each right row costs less than sorting.
  constexpr size_t fewRowsForAKey = 4;
  const Table keys = distinctKeys(left_, rightVariables);
  if (keys.width() > 0 && keys.size() * fewRowsForAKey >= left_.size())
    return;
  shared_ = keys.variables();
  size_t ranges = 0;
  for (const ir::JoinComparison &comparison : all) {
    if (!comparison.isEquality() && ++ranges > ComparisonIndex::mostRanges)
      continue;
    comparisons_.push_back(comparison);
    for (const ir::Expression *operand : {comparison.left, comparison.right})
      compared_.set_union(ir::variablesOf(execution_.plan_, *operand));
  }
}

/// Absent if keys cannot name all that equals the left operand.
std::optional<std::vector<Value>> Execution::Matcher::keysFrom(const ir::JoinComparison &equality) {
  std::vector<Value> keys = execution_.evaluate(*equality.left, left_, scope_);
  const bool comparesString = !std::holds_alternative<ir::VarId>(equality.right->node);
  expressions::Workspace workspace(execution_.context_.pool, execution_.allowance_);
  for (Value &key : keys) {
    if (key.kind() == ir::TermKind::Place)
      return std::nullopt;
    const bool isLiteral = key.kind() == ir::TermKind::Literal || key.kind() == ir::TermKind::XmlString;
    // A key from XML stands for every term with its string.
    if (comparesString)
      key = isLiteral ? Value(ir::TermKind::XmlString, key.string()) : Value();
    else if (isLiteral && equality.function == ir::Function::Equal && hasOtherSpellings(workspace.read(key)))
      return std::nullopt;
  }
  return keys;
}

Table Execution::Matcher::keysFor(const ir::Variables &variables) {
  if (Table shared = distinctKeys(left_, variables); shared.width() > 0 || comparisons_.empty())
    return shared;
  Table keys({}, {}, left_.size());
  for (const ir::JoinComparison &comparison : comparisons_) {
    const std::optional<ir::VarId> variable = comparison.keyVariable();
    if (!variable || !variables.contains(*variable) || keys.columnOf(*variable))
      continue;
    if (std::optional<std::vector<Value>> column = keysFrom(comparison))
      keys.addColumn(*variable, std::move(*column));
  }
  // A row whose operand fails equals nothing.
  std::vector<uint32_t> complete;
  for (uint32_t row = 0; row < keys.size(); ++row) {
    size_t column = 0;
    while (column < keys.width() && keys.at(row, column).isBound())
      ++column;
    if (column == keys.width())
      complete.push_back(row);
  }
  return distinctKeys(keys.select(complete), variables);
}

ComparisonIndex::Operands Execution::Matcher::operandsOf(const Table &rows, bool isLeft) {
  ComparisonIndex::Operands operands;
  for (ir::VarId variable : shared_)
    operands.push_back(rows.column(*rows.columnOf(variable)).vec());
  for (const ir::JoinComparison &comparison : comparisons_)
    operands.push_back(execution_.evaluate(isLeft ? *comparison.left : *comparison.right, rows, scope_));
  return operands;
}

bool Execution::Matcher::probe(const Table &right, bool mustShareValue,
                               llvm::function_ref<bool(const RowPairs &)> take) {
  auto mayBeUnbound = [&](ir::VarId variable) {
    return llvm::is_contained(right.column(*right.columnOf(variable)), Value());
  };
  if (comparisons_.empty() || mustShareValue || llvm::any_of(shared_, mayBeUnbound))
    return byVariables_.probe(right, mustShareValue, take);

  execution_.blankNodes_.checkCompared(compared_);
  if (!byComparisons_) {
    std::vector<ir::Function> functions(shared_.size(), ir::Function::SameTerm);
    for (const ir::JoinComparison &comparison : comparisons_)
      functions.push_back(comparison.function);
    byComparisons_.emplace(std::move(functions), operandsOf(left_, true), execution_.context_.pool,
                           execution_.allowance_, execution_.context_.memory);
  }
  RowPairs pairs;
  auto flush = [&] {
    scope_.cancellation->check();
    const RowPairs kept = byVariables_.compatibleAmong(right, std::exchange(pairs, {}));
    return kept.left.empty() || take(kept);
  };
  auto add = [&](uint32_t leftRow, uint32_t rightRow) {
    pairs.left.push_back(leftRow);
    pairs.right.push_back(rightRow);
    return pairs.left.size() < Table::batchRows || flush();
  };
  return byComparisons_->probe(operandsOf(right, false), add) && flush();
}

} // namespace xrqc::runtime

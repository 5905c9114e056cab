#include "runtime/expressions/Aggregates.h"

#include "runtime/expressions/SortKeys.h"
#include "runtime/expressions/ValueHash.h"

#include <llvm/ADT/DenseSet.h>

#include <numeric>

namespace xrqc::runtime::expressions {
namespace {

/// Of the values that look alike, the one that `merge` would keep stays.
std::vector<Value> distinctValues(llvm::ArrayRef<Value> values, const ValuePool &pool) {
  std::vector<Value> distinct(values.begin(), values.end());
  llvm::sort(distinct, [&](Value left, Value right) {
    return std::pair(pool.shown(left), left.kind()) < std::pair(pool.shown(right), right.kind());
  });
  auto lookAlike = [&](Value left, Value right) { return pool.shown(left) == pool.shown(right); };
  distinct.erase(std::unique(distinct.begin(), distinct.end(), lookAlike), distinct.end());
  return distinct;
}

/// In the order of ORDER BY, with ties broken by spelling, so that the order of the rows does not matter.
struct Member {
  explicit Member(const Operand &operand) : operand(operand), key(operand) {}

  bool operator<(const Member &other) const {
    std::weak_ordering order = key <=> other.key;
    if (std::is_eq(order))
      order = compareSpellings(operand, other.operand);
    return std::is_eq(order) ? operand.value.kind() < other.operand.value.kind() : std::is_lt(order);
  }

  Operand operand;
  ValueKey key;
};

/// MIN, MAX, or SAMPLE, which is the least value that is no place.
Value extremeOf(ir::Aggregate::Kind kind, llvm::ArrayRef<Value> values, Workspace &workspace) {
  const bool greatest = kind == ir::Aggregate::Kind::Max;
  std::optional<Member> best;
  for (Value value : values) {
    if (!value.isBound() || (kind == ir::Aggregate::Kind::Sample && value.kind() == ir::TermKind::Place))
      continue;
    Member member(workspace.read(value));
    if (!best || (greatest ? *best < member : member < *best))
      best = std::move(member);
  }
  return best ? best->operand.value : Value();
}

/// Exact numbers are added exactly. The others are added in order of size, since their sum depends on it.
std::optional<Number> sumOf(llvm::ArrayRef<Value> values, Workspace &workspace) {
  Number sum(Type::Integer, 0);
  Type floatingType = Type::Float;
  std::vector<double> floating;
  for (Value value : values) {
    const std::optional<Number> number = Number::of(workspace.read(value));
    if (!number)
      return std::nullopt;
    if (number->isExact()) {
      sum = *calculate(ir::Function::Add, sum, *number);
    } else {
      floatingType = std::max(floatingType, number->type());
      floating.push_back(number->toDouble());
    }
  }
  if (floating.empty())
    return sum;
  llvm::sort(floating, [](double left, double right) { return std::is_lt(std::strong_order(left, right)); });
  long double total = sum.toDouble();
  for (double term : floating)
    total += term;
  return Number::floating(floatingType, static_cast<double>(total));
}

Value concatenationOf(const ir::Aggregate &aggregate, llvm::ArrayRef<Value> values,
                      llvm::ArrayRef<uint32_t> ranks, Workspace &workspace, ValuePool &pool) {
  std::vector<Member> members;
  workspace.makeRoom(values.size() * sizeof(Member));
  members.reserve(values.size());
  for (Value value : values) {
    if (!value.isBound() || value.kind() == ir::TermKind::Blank || value.kind() == ir::TermKind::Place)
      return {};
    members.emplace_back(workspace.read(value));
  }
  std::vector<uint32_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  llvm::sort(order, [&](uint32_t left, uint32_t right) {
    return ranks.empty() || ranks[left] == ranks[right] ? members[left] < members[right]
                                                        : ranks[left] < ranks[right];
  });
  std::string text;
  llvm::SmallDenseSet<Value, 8> seen;
  for (uint32_t index : order) {
    if (aggregate.distinct && !seen.insert(pool.shown(values[index])).second)
      continue;
    if (index != order.front())
      text += aggregate.separator;
    text += members[index].operand.text;
    workspace.makeRoom(members.size() * sizeof(Member) + text.size());
  }
  return pool.intern(ir::TermKind::Literal, text);
}

Value aggregateOf(const ir::Aggregate &aggregate, llvm::ArrayRef<Value> values,
                  llvm::ArrayRef<uint32_t> ranks, ValuePool &pool, Allowance &allowance) {
  using Kind = ir::Aggregate::Kind;
  Workspace workspace(pool, allowance);
  std::optional<Number> number;
  switch (aggregate.kind) {
  case Kind::Min:
  case Kind::Max:
  case Kind::Sample:
    return extremeOf(aggregate.kind, values, workspace);
  case Kind::GroupConcat:
    return concatenationOf(aggregate, values, ranks, workspace, pool);
  case Kind::Count:
    number = Number(Type::Integer, llvm::count_if(values, std::mem_fn(&Value::isBound)));
    break;
  case Kind::Sum:
  case Kind::Avg:
    number = sumOf(values, workspace);
    if (number && aggregate.kind == Kind::Avg && !values.empty())
      number = calculate(ir::Function::Divide, *number, Number(Type::Integer, std::ssize(values)));
    break;
  }
  return number ? intern(number->toOperand(workspace), pool) : Value();
}

} // namespace
} // namespace xrqc::runtime::expressions

namespace xrqc::runtime {

Value aggregateValues(const ir::Aggregate &aggregate, llvm::ArrayRef<Value> values, ValuePool &pool,
                      Allowance &allowance, llvm::ArrayRef<uint32_t> ranks) {
  // With ranks, duplicates go only after sorting, so that a value stands at its first place.
  if (aggregate.distinct && ranks.empty())
    return expressions::aggregateOf(aggregate, expressions::distinctValues(values, pool), {}, pool,
                                    allowance);
  return expressions::aggregateOf(aggregate, values, ranks, pool, allowance);
}

} // namespace xrqc::runtime

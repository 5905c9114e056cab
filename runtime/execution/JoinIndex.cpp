#include "runtime/execution/JoinIndex.h"

#include "runtime/execution/RowSet.h"

#include <bit>
#include <utility>

namespace xrqc::runtime {

JoinIndex::JoinIndex(const Table &left, const ir::Variables &rightVariables)
    : left_(left), shared_(ir::intersect(left.variables(), rightVariables)),
      leftColumns_(sharedColumns(left)) {
  for (uint32_t row = 0; row < left.size(); ++row)
    partitions_[maskOf(leftColumns_, row)].rows.push_back(row);
}

JoinIndex::Columns JoinIndex::sharedColumns(const Table &table) const {
  Columns columns;
  for (ir::VarId variable : shared_)
    columns.push_back(table.column(*table.columnOf(variable)));
  return columns;
}

JoinIndex::Mask JoinIndex::maskOf(const Columns &columns, size_t row) {
  Mask mask = 0;
  for (size_t column = 0; column < std::min<size_t>(columns.size(), 64); ++column)
    mask |= Mask{columns[column][row].isBound()} << column;
  return mask;
}

uint64_t JoinIndex::hashOf(const Columns &columns, size_t row, Mask mask) {
  // Values that join have the same string, whatever their kinds.
  uint64_t hash = 0;
  for (; mask != 0; mask &= mask - 1)
    hash = mixHash(hash, columns[std::countr_zero(mask)][row].string());
  return hash;
}

const JoinIndex::Buckets &JoinIndex::bucketsOf(Partition &partition, Mask mask) {
  auto [entry, isNew] = partition.buckets.try_emplace(mask);
  Buckets &buckets = entry->second;
  if (isNew) {
    buckets.first.resize(std::bit_ceil(2 * partition.rows.size()));
    buckets.next.resize(partition.rows.size());
    for (size_t position = partition.rows.size(); position > 0; --position) {
      uint32_t &head =
          buckets
              .first[hashOf(leftColumns_, partition.rows[position - 1], mask) & (buckets.first.size() - 1)];
      buckets.next[position - 1] = head;
      head = position;
    }
  }
  return buckets;
}

bool JoinIndex::isPair(const Columns &right, size_t leftRow, size_t rightRow, bool mustShareValue) const {
  bool sharesValue = false;
  for (size_t column = 0; column < right.size(); ++column) {
    const Value one = leftColumns_[column][leftRow], other = right[column][rightRow];
    if (!compatible(one, other))
      return false;
    sharesValue |= one.isBound() && other.isBound();
  }
  return sharesValue || !mustShareValue;
}

bool JoinIndex::probe(const Table &right, bool mustShareValue,
                      llvm::function_ref<bool(const RowPairs &)> take) {
  if (mustShareValue && shared_.empty())
    return true;
  const Columns columns = sharedColumns(right);
  RowPairs pairs;
  for (uint32_t row = 0; row < right.size(); ++row) {
    const Mask bound = maskOf(columns, row);
    for (auto &[leftBound, partition] : partitions_) {
      const Buckets &buckets = bucketsOf(partition, bound & leftBound);
      uint32_t position = buckets.first[hashOf(columns, row, bound & leftBound) & (buckets.first.size() - 1)];
      for (; position != 0; position = buckets.next[position - 1]) {
        if (!isPair(columns, partition.rows[position - 1], row, mustShareValue))
          continue;
        pairs.left.push_back(partition.rows[position - 1]);
        pairs.right.push_back(row);
        if (pairs.left.size() == Table::batchRows && !take(std::exchange(pairs, {})))
          return false;
      }
    }
  }
  return pairs.left.empty() || take(pairs);
}

RowPairs JoinIndex::compatibleAmong(const Table &right, const RowPairs &pairs) const {
  const Columns columns = sharedColumns(right);
  RowPairs kept;
  for (size_t pair = 0; pair < pairs.left.size(); ++pair) {
    if (!isPair(columns, pairs.left[pair], pairs.right[pair], false))
      continue;
    kept.left.push_back(pairs.left[pair]);
    kept.right.push_back(pairs.right[pair]);
  }
  return kept;
}

Table JoinIndex::combine(const Table &right, const RowPairs &pairs) const {
  ir::Variables variables = ir::unite(left_.variables(), right.variables());
  std::vector<std::vector<Value>> columns;
  for (ir::VarId variable : variables) {
    const std::optional<size_t> fromLeft = left_.columnOf(variable), fromRight = right.columnOf(variable);
    std::vector<Value> &column = columns.emplace_back(pairs.left.size());
    for (size_t pair = 0; pair < column.size(); ++pair)
      column[pair] = merge(fromLeft ? left_.at(pairs.left[pair], *fromLeft) : Value(),
                           fromRight ? right.at(pairs.right[pair], *fromRight) : Value());
  }
  return {std::move(variables), std::move(columns), pairs.left.size()};
}

} // namespace xrqc::runtime

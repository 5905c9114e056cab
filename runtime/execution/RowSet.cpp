#include "runtime/execution/RowSet.h"

#include "runtime/MemoryBudget.h"
#include "runtime/ValuePool.h"

namespace xrqc::runtime {

void checkRowCount(size_t rows) {
  if (rows > 4'000'000'000)
    throw OverBudget(ir::Fault::Store,
                     "an intermediate result has more than the limit of 4 billion rows; narrow the query");
}

RowSet::RowSet(ir::Variables variables, const ValuePool *pool)
    : variables_(std::move(variables)), pool_(pool), slots_(64) {}

llvm::ArrayRef<Value> RowSet::rowAt(size_t number) const {
  return {cells_.data() + number * variables_.size(), variables_.size()};
}

size_t RowSet::slotOf(llvm::ArrayRef<Value> row) const {
  uint64_t hash = 0;
  for (Value value : row)
    hash = mixHash(hash, value.bits());
  const size_t mask = slots_.size() - 1;
  size_t slot = mixHash(hash, 0) & mask;
  while (slots_[slot] != 0 && rowAt(slots_[slot] - 1) != row)
    slot = (slot + 1) & mask;
  return slot;
}

uint32_t RowSet::numberOf(llvm::ArrayRef<Value> row) {
  if (2 * size_ >= slots_.size()) {
    slots_.assign(4 * slots_.size(), 0);
    for (size_t number = 0; number < size_; ++number)
      slots_[slotOf(rowAt(number))] = number + 1;
  }
  uint32_t &slot = slots_[slotOf(row)];
  if (slot == 0) {
    llvm::append_range(cells_, row);
    slot = ++size_;
  }
  return slot - 1;
}

std::vector<uint32_t> RowSet::number(const Table &rows) {
  checkRowCount(size_ + rows.size());
  llvm::SmallVector<std::optional<size_t>> columns;
  for (ir::VarId variable : variables_)
    columns.push_back(rows.columnOf(variable));
  std::vector<uint32_t> numbers(rows.size());
  llvm::SmallVector<Value> row(columns.size());
  for (size_t index = 0; index < rows.size(); ++index) {
    for (size_t column = 0; column < columns.size(); ++column) {
      const Value value = columns[column] ? rows.at(index, *columns[column]) : Value();
      row[column] = pool_ ? pool_->shown(value) : value;
    }
    numbers[index] = numberOf(row);
  }
  return numbers;
}

Table RowSet::keepNew(Table rows) {
  size_t next = size_;
  const std::vector<uint32_t> numbers = number(rows);
  std::vector<uint32_t> kept;
  for (uint32_t index = 0; index < numbers.size(); ++index) {
    if (numbers[index] == next) {
      kept.push_back(index);
      ++next;
    }
  }
  return kept.size() == rows.size() ? std::move(rows) : rows.select(kept);
}

} // namespace xrqc::runtime

#include "runtime/execution/RowSet.h"

#include "runtime/MemoryBudget.h"
#include "runtime/ValuePool.h"

namespace xrqc::runtime {
namespace {

/// A large table of slots misses the processor's cache, so this many are fetched before they are needed.
constexpr size_t rowsAhead = 16;

} // namespace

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

size_t RowSet::firstSlotOf(llvm::ArrayRef<Value> row) const {
  uint64_t hash = 0;
  for (Value value : row)
    hash = mixHash(hash, value.bits());
  return mixHash(hash, 0) & (slots_.size() - 1);
}

/// The rows all differ, so none is compared.
void RowSet::grow() {
  slots_.assign(4 * slots_.size(), 0);
  for (size_t number = 0; number < size_; ++number) {
    if (number + rowsAhead < size_)
      __builtin_prefetch(&slots_[firstSlotOf(rowAt(number + rowsAhead))]);
    size_t slot = firstSlotOf(rowAt(number));
    while (slots_[slot] != 0)
      slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = number + 1;
  }
}

uint32_t RowSet::numberOf(llvm::ArrayRef<Value> row) {
  if (2 * size_ >= slots_.size())
    grow();
  size_t at = firstSlotOf(row);
  while (slots_[at] != 0 && rowAt(slots_[at] - 1) != row)
    at = (at + 1) & (slots_.size() - 1);
  uint32_t &slot = slots_[at];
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
  const size_t width = columns.size();
  llvm::SmallVector<Value> group(rowsAhead * width);
  auto rowOfGroup = [&](size_t index) {
    return llvm::MutableArrayRef<Value>(group).slice(index % rowsAhead * width, width);
  };
  for (size_t first = 0; first < rows.size(); first += rowsAhead) {
    const size_t end = std::min(first + rowsAhead, rows.size());
    for (size_t index = first; index < end; ++index) {
      const llvm::MutableArrayRef<Value> row = rowOfGroup(index);
      for (size_t column = 0; column < width; ++column) {
        const Value value = columns[column] ? rows.at(index, *columns[column]) : Value();
        row[column] = pool_ ? pool_->shown(value) : value;
      }
      __builtin_prefetch(&slots_[firstSlotOf(row)]);
    }
    for (size_t index = first; index < end; ++index)
      numbers[index] = numberOf(rowOfGroup(index));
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

#pragma once

#include "runtime/Table.h"

namespace xrqc::runtime {

constexpr uint64_t mixHash(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15;
  return hash ^ (hash >> 32);
}

/// Rows that are kept are numbered in 32 bits. More of them are an ir::Error.
void checkRowCount(size_t rows);

/// Numbers the different rows that it sees, from 0.
class RowSet {
public:
  /// With a pool, rows that are shown alike are the same; without, their values must be identical.
  explicit RowSet(ir::Variables variables, const ValuePool *pool = nullptr);

  /// The number of each row. A new row's number is the size of the set before it.
  std::vector<uint32_t> number(const Table &rows);
  /// The rows that it has not seen before, with all their columns.
  Table keepNew(Table rows);

  size_t size() const { return size_; }

private:
  uint32_t numberOf(llvm::ArrayRef<Value> row);
  /// Where the search for the row starts.
  size_t firstSlotOf(llvm::ArrayRef<Value> row) const;
  void grow();
  llvm::ArrayRef<Value> rowAt(size_t number) const;

  ir::Variables variables_;
  const ValuePool *pool_;
  std::vector<Value> cells_;
  /// Open addressing: a row's number plus one, or 0.
  std::vector<uint32_t> slots_;
  size_t size_ = 0;
};

} // namespace xrqc::runtime

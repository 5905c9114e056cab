#pragma once

#include "runtime/Value.h"

#include <llvm/ADT/STLExtras.h>

#include <optional>

namespace xrqc::runtime {

class ValuePool;

/// Rows as columns of values: a batch on its way between operators, or all the rows of one.
class Table {
public:
  /// How many rows a producer gathers before it hands them on.
  static constexpr size_t batchRows = 2048;

  Table() = default;
  explicit Table(ir::Variables variables) : variables_(std::move(variables)), columns_(variables_.size()) {}
  /// The count is needed where there is no column.
  Table(ir::Variables variables, std::vector<std::vector<Value>> columns, size_t rows);

  const ir::Variables &variables() const { return variables_; }
  size_t width() const { return columns_.size(); }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  std::optional<size_t> columnOf(ir::VarId variable) const;
  llvm::ArrayRef<Value> column(size_t index) const { return columns_[index]; }
  Value at(size_t row, size_t column) const { return columns_[column][row]; }

  void addRow(llvm::ArrayRef<Value> row) {
    for (size_t column = 0; column < columns_.size(); ++column)
      columns_[column].push_back(row[column]);
    ++size_;
  }
  void addColumn(ir::VarId variable, std::vector<Value> values);
  /// Matches columns by variable; one that `other` lacks stays unbound.
  void append(const Table &other);

  /// These columns; one that the table lacks is unbound.
  Table project(const ir::Variables &variables) const;
  /// These rows, in this order.
  Table select(llvm::ArrayRef<uint32_t> rows) const;
  Table slice(size_t first, size_t count) const;

private:
  ir::Variables variables_;
  std::vector<std::vector<Value>> columns_;
  size_t size_ = 0;
};

/// Takes a batch, and says whether more are wanted.
using RowSink = llvm::function_ref<bool(Table)>;

/// Gathers rows into batches for a sink. The first batches are small, so that ASK and LIMIT end early.
class BatchWriter {
public:
  BatchWriter(ir::Variables variables, RowSink sink) : batch_(std::move(variables)), sink_(sink) {}

  /// False once no more rows are wanted.
  bool add(llvm::ArrayRef<Value> row) {
    batch_.addRow(row);
    return batch_.size() < capacity_ ? wanted_ : flush();
  }
  /// Must follow the last row.
  bool flush();

private:
  Table batch_;
  RowSink sink_;
  size_t capacity_ = 32;
  bool wanted_ = true;
};

Table internRows(const ir::TermRows &rows, ValuePool &pool);
ir::TermRows termRows(const Table &table, const ValuePool &pool);

} // namespace xrqc::runtime

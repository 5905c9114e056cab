#include "runtime/Table.h"

#include "runtime/ValuePool.h"

#include <utility>

namespace xrqc::runtime {

Table::Table(ir::Variables variables, std::vector<std::vector<Value>> columns, size_t rows)
    : variables_(std::move(variables)), columns_(std::move(columns)), size_(rows) {
  assert(columns_.size() == variables_.size());
}

std::optional<size_t> Table::columnOf(ir::VarId variable) const {
  const auto *found = llvm::find(variables_, variable);
  if (found == variables_.end())
    return std::nullopt;
  return found - variables_.begin();
}

void Table::addColumn(ir::VarId variable, std::vector<Value> values) {
  assert(values.size() == size_ && !variables_.contains(variable));
  variables_.insert(variable);
  columns_.push_back(std::move(values));
}

void Table::append(const Table &other) {
  size_ += other.size_;
  for (size_t index = 0; index < columns_.size(); ++index) {
    if (std::optional<size_t> source = other.columnOf(variables_[index]))
      llvm::append_range(columns_[index], other.columns_[*source]);
    columns_[index].resize(size_);
  }
}

Table Table::project(const ir::Variables &variables) const {
  Table result(variables);
  result.append(*this);
  return result;
}

Table Table::select(llvm::ArrayRef<uint32_t> rows) const {
  Table result(variables_);
  result.size_ = rows.size();
  for (size_t index = 0; index < columns_.size(); ++index) {
    result.columns_[index].reserve(rows.size());
    for (uint32_t row : rows)
      result.columns_[index].push_back(columns_[index][row]);
  }
  return result;
}

Table Table::slice(size_t first, size_t count) const {
  Table result(variables_);
  first = std::min(first, size_);
  result.size_ = std::min(count, size_ - first);
  for (size_t index = 0; index < columns_.size(); ++index)
    result.columns_[index] = column(index).slice(first, result.size_).vec();
  return result;
}

bool BatchWriter::flush() {
  Table full = std::exchange(batch_, Table(batch_.variables()));
  capacity_ = std::min(4 * capacity_, Table::batchRows);
  wanted_ = wanted_ && (full.empty() || sink_(std::move(full)));
  return wanted_;
}

Table internRows(const ir::TermRows &rows, ValuePool &pool) {
  Table table(rows.variables);
  std::vector<Value> values;
  for (const std::vector<ir::Term> &row : rows.rows) {
    values.clear();
    for (const ir::Term &term : row)
      values.push_back(pool.intern(term));
    table.addRow(values);
  }
  return table;
}

ir::TermRows termRows(const Table &table, const ValuePool &pool) {
  ir::TermRows result{table.variables(), std::vector<std::vector<ir::Term>>(table.size())};
  for (size_t row = 0; row < table.size(); ++row)
    for (size_t column = 0; column < table.width(); ++column)
      result.rows[row].push_back(pool.term(table.at(row, column)));
  return result;
}

} // namespace xrqc::runtime

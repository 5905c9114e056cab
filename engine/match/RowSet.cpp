#include "engine/match/RowSet.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

uint32_t RowSet::hashOf(Row row) {
  return static_cast<uint32_t>(llvm::hash_value(row));
}

std::optional<uint32_t> RowSet::find(Row row, uint32_t hash) const {
  return rows_.find(hash, [&](uint32_t index) { return rowAt(index) == row; });
}

void RowSet::add(Row row) {
  const uint32_t hash = hashOf(row);
  if (find(row, hash))
    return;
  rows_.insert(hash, size_++);
  llvm::append_range(cells_, row);
}

uint32_t RowSet::hashOfKey(Row row) const {
  llvm::SmallVector<runtime::StringId, 4> key;
  for (const unsigned column : keyColumns_)
    key.push_back(row[column]);
  return hashOf(key);
}

std::optional<uint32_t> RowSet::firstWithKey(Row key) const {
  return firstRows_.find(hashOfKey(key), [&](uint32_t index) {
    return llvm::all_of(keyColumns_, [&](unsigned column) { return rowAt(index)[column] == key[column]; });
  });
}

void RowSet::index(llvm::ArrayRef<unsigned> columns) {
  keyColumns_.assign(columns.begin(), columns.end());
  firstRows_ = {};
  nextRows_.assign(size_, 0);
  for (uint32_t row = 0; row < size_; ++row) {
    if (const std::optional<uint32_t> first = firstWithKey(rowAt(row)))
      nextRows_[row] = std::exchange(nextRows_[*first], row);
    else
      firstRows_.insert(hashOfKey(rowAt(row)), row);
  }
}

bool RowSet::forEachMatch(Row key, llvm::function_ref<bool(Row)> visit) {
  llvm::SmallVector<unsigned, 4> columns;
  for (unsigned column = 0; column < width_; ++column)
    if (key[column] != unboundString)
      columns.push_back(column);
  if (columns.empty()) {
    for (size_t row = 0; row < size_; ++row)
      if (!visit(rowAt(row)))
        return false;
    return true;
  }
  if (columns != keyColumns_)
    index(columns);
  const std::optional<uint32_t> first = firstWithKey(key);
  if (!first)
    return true;
  uint32_t row = *first;
  do {
    if (!visit(rowAt(row)))
      return false;
    row = nextRows_[row];
  } while (row != 0);
  return true;
}

} // namespace xrqc::engine

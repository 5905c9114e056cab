#pragma once

#include "engine/storage/Slots.h"
#include "runtime/Value.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/SmallVector.h>

namespace xrqc::engine {

inline constexpr runtime::StringId unboundString = ~runtime::StringId{0};

/// Distinct rows of strings, for the build side of a hash join.
class RowSet {
public:
  using Row = llvm::ArrayRef<runtime::StringId>;

  explicit RowSet(size_t width) : width_(width) {}

  void add(Row row);
  bool contains(Row row) const { return find(row, hashOf(row)).has_value(); }

  /// Visits the rows that agree with `key` wherever that is not `unboundString`, until the visitor says no.
  /// No row may be added afterwards.
  bool forEachMatch(Row key, llvm::function_ref<bool(Row)> visit);

private:
  Row rowAt(size_t index) const { return Row(cells_).slice(index * width_, width_); }
  static uint32_t hashOf(Row row);
  std::optional<uint32_t> find(Row row, uint32_t hash) const;
  uint32_t hashOfKey(Row row) const;
  std::optional<uint32_t> firstWithKey(Row key) const;
  void index(llvm::ArrayRef<unsigned> columns);

  size_t width_, size_ = 0;
  std::vector<runtime::StringId> cells_;
  SlotTable rows_;
  /// The index: the first row with each key, and for each row the next with its key, or 0.
  llvm::SmallVector<unsigned, 4> keyColumns_;
  SlotTable firstRows_;
  std::vector<uint32_t> nextRows_;
};

} // namespace xrqc::engine

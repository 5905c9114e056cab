#pragma once

#include "ir/Error.h"
#include "runtime/Table.h"

#include <atomic>

namespace xrqc::runtime {

/// No fault of any store, so SERVICE SILENT does not pass over it.
struct OverBudget : ir::Error {
  using Error::Error;
};

/// The memory that intermediate results may take. Safe to share between threads.
class MemoryBudget {
public:
  /// Half of the machine's memory.
  MemoryBudget();

  void setLimit(uint64_t bytes) { limit_ = bytes; }
  uint64_t limit() const { return limit_; }

private:
  friend class Reservation;

  uint64_t limit_;
  std::atomic<uint64_t> used_ = 0;
};

/// A part of a budget, which is given back when the object goes. Growing past the budget is an ir::Error.
class Reservation {
public:
  explicit Reservation(MemoryBudget &budget) : budget_(budget) {}
  Reservation(const Reservation &) = delete;
  Reservation &operator=(const Reservation &) = delete;
  ~Reservation() { budget_.used_ -= bytes_; }

  void growTo(uint64_t bytes);
  /// For keeping that many rows, with the spare room of growing arrays and an index over them.
  void growToRows(uint64_t rows, size_t width) { growTo(rows * 2 * sizeof(Value) * (width + 1)); }

private:
  MemoryBudget &budget_;
  std::atomic<uint64_t> bytes_ = 0;
};

} // namespace xrqc::runtime

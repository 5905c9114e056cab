#pragma once

#include "runtime/Table.h"

#include <map>

namespace xrqc::runtime {

/// Pairs of compatible rows, by their numbers.
struct RowPairs {
  std::vector<uint32_t> left, right;
};

/// The left side of a hash join.
class JoinIndex {
public:
  JoinIndex(const Table &left, const ir::Variables &rightVariables);

  /// Hands over the pairs, a batch at a time, until `take` says to stop; then it returns false.
  /// With `mustShareValue`, two rows that bind no variable in common are no pair, as in MINUS.
  bool probe(const Table &right, bool mustShareValue, llvm::function_ref<bool(const RowPairs &)> take);

  /// Those of the pairs whose rows are compatible.
  RowPairs compatibleAmong(const Table &right, const RowPairs &pairs) const;

  /// The joined rows.
  Table combine(const Table &right, const RowPairs &pairs) const;

private:
  /// Which of the first 64 shared variables a row binds.
  using Mask = uint64_t;
  using Columns = llvm::SmallVector<llvm::ArrayRef<Value>>;

  /// Chains of the rows of a partition that hash alike: positions plus one, ending in 0.
  struct Buckets {
    std::vector<uint32_t> first, next;
  };

  /// The left rows that bind the same variables, hashed on demand for those that a right row binds too.
  struct Partition {
    std::vector<uint32_t> rows;
    std::map<Mask, Buckets> buckets;
  };

  Columns sharedColumns(const Table &table) const;
  static Mask maskOf(const Columns &columns, size_t row);
  static uint64_t hashOf(const Columns &columns, size_t row, Mask mask);
  const Buckets &bucketsOf(Partition &partition, Mask mask);
  bool isPair(const Columns &right, size_t leftRow, size_t rightRow, bool mustShareValue) const;

  const Table &left_;
  ir::Variables shared_;
  Columns leftColumns_;
  std::map<Mask, Partition> partitions_;
};

} // namespace xrqc::runtime

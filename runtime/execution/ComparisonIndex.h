#pragma once

#include "ir/Expression.h"
#include "runtime/MemoryBudget.h"
#include "runtime/expressions/Operand.h"

#include <map>

namespace xrqc::runtime {

/// Finds the rows of a join's left side that may pass some comparisons with a right row. It misses none that
/// passes, and may give others.
///
/// How two values compare depends on both their types. So the rows are parted by their types, and each part
/// is sorted anew for each scale on which a right row compares with it.
class ComparisonIndex {
public:
  /// A column for each comparison.
  using Operands = std::vector<std::vector<Value>>;
  using Take = llvm::function_ref<bool(uint32_t left, uint32_t right)>;

  static constexpr size_t mostRanges = 2;

  /// Each function is Equal, SameTerm or an inequality, and takes the left operand first. There is at least
  /// one. SameTerm also finds all values that join.
  ComparisonIndex(std::vector<ir::Function> functions, Operands left, const ValuePool &pool,
                  Allowance &allowance, MemoryBudget &memory);

  /// Hands over each pair once, until `take` says to stop; then it returns false.
  bool probe(const Operands &right, Take take);

private:
  using Operand = expressions::Operand;
  using Row = llvm::SmallVector<Operand, 2>;
  using Types = llvm::SmallVector<expressions::Type, 4>;
  /// Where a value lies on a scale. Different values may share a position.
  using Position = std::pair<double, std::string_view>;

  struct Key {
    /// Of the equalities.
    uint64_t hash = 0;
    std::array<Position, mostRanges> positions;
  };

  struct Entry {
    Key key;
    uint32_t row;
  };

  /// The rows of a part, by their hash and then so that those which pass the first range come first.
  struct Sorting {
    std::vector<Entry> entries;
    /// A binary tree over the entries: the one below each node that passes the second range most easily.
    std::vector<uint32_t> easiest;
    /// A row whose untyped value fits no scale, until it has been handed over.
    std::optional<uint32_t> misfit;
    bool hasShownRightMisfit = false;
  };

  struct Part {
    std::vector<uint32_t> rows;
    std::map<Types, Sorting> byScales;
  };

  static std::optional<Position> positionOn(expressions::Type scale, const Operand &operand);
  Row read(const Operands &operands, size_t row, expressions::Workspace &workspace) const;
  std::optional<Key> keyOf(const Row &row, const Types &scales, bool &isMisfit) const;
  bool mayPass(size_t range, const Key &left, const Key &right) const;
  Sorting &sortingOf(Part &part, const Types &scales);
  void buildTree(Sorting &sorting, size_t node, size_t begin, size_t end) const;
  bool forEachMatch(const Sorting &sorting, const Key &right, llvm::function_ref<bool(uint32_t)> take) const;

  std::vector<ir::Function> functions_;
  /// For each range, whether the left operand must be the smaller.
  llvm::SmallVector<bool, mostRanges> ascends_;
  Operands left_;
  expressions::Workspace leftTexts_, rightTexts_;
  Reservation room_;
  size_t entryCount_ = 0;
  std::map<Types, Part> parts_;
};

} // namespace xrqc::runtime

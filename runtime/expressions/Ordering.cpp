#include "runtime/expressions/Ordering.h"

#include "runtime/expressions/SortKeys.h"
#include "runtime/expressions/ValueHash.h"

#include <numeric>

namespace xrqc::runtime::expressions {
namespace {

/// The numbers below `count`, sorted. Those that tie keep their order.
template <typename Less>
std::vector<uint32_t> sortedNumbers(size_t count, Allowance &allowance, Less isLess) {
  std::vector<uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  uint16_t comparisons = 0;
  llvm::stable_sort(order, [&](uint32_t left, uint32_t right) {
    if (++comparisons == 0)
      allowance.check();
    return isLess(left, right);
  });
  return order;
}

/// Makes a Key of each distinct value, and sorts those.
template <typename Key, typename Compare>
std::vector<uint32_t> rankBy(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance,
                             Compare compareKeys) {
  Workspace workspace(pool, allowance);
  std::vector<Key> keys;
  llvm::DenseMap<Value, uint32_t> keyOfValue;
  std::vector<uint32_t> ranks(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    const auto [entry, isNew] = keyOfValue.try_emplace(values[i], keys.size());
    if (isNew) {
      keys.emplace_back(workspace.read(values[i]));
      workspace.makeRoom(keys.size() * (sizeof(Key) + sizeof(*entry)));
    }
    ranks[i] = entry->second;
  }

  const std::vector<uint32_t> order =
      sortedNumbers(keys.size(), allowance, [&](uint32_t left, uint32_t right) {
        return std::is_lt(compareKeys(keys[left], keys[right]));
      });
  std::vector<uint32_t> rankOfKey(keys.size());
  for (size_t i = 1; i < order.size(); ++i)
    rankOfKey[order[i]] =
        rankOfKey[order[i - 1]] + std::is_neq(compareKeys(keys[order[i - 1]], keys[order[i]]));
  for (uint32_t &rank : ranks)
    rank = rankOfKey[rank];
  return ranks;
}

} // namespace
} // namespace xrqc::runtime::expressions

namespace xrqc::runtime {

std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance) {
  using expressions::ValueKey;
  return expressions::rankBy<ValueKey>(
      values, pool, allowance, [](const ValueKey &left, const ValueKey &right) { return left <=> right; });
}

std::vector<uint32_t> rankTerms(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance) {
  return expressions::rankBy<expressions::Operand>(values, pool, allowance, expressions::compareSpellings);
}

std::vector<uint32_t> sortedByRanks(size_t rows, const Ranks &ranks, Allowance &allowance) {
  return expressions::sortedNumbers(rows, allowance, [&](uint32_t left, uint32_t right) {
    for (const std::vector<uint32_t> &rank : ranks)
      if (rank[left] != rank[right])
        return rank[left] < rank[right];
    return false;
  });
}

} // namespace xrqc::runtime

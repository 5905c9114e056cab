#include "runtime/expressions/Ordering.h"

#include "runtime/expressions/SortKeys.h"
#include "runtime/expressions/ValueHash.h"

#include <numeric>

namespace xrqc::runtime::expressions {
namespace {

/// Makes a Key of each distinct value, and sorts those.
template <typename Key, typename Compare>
std::vector<uint32_t> rankBy(llvm::ArrayRef<Value> values, const ValuePool &pool, Compare compareKeys) {
  Workspace workspace(pool);
  std::vector<Key> keys;
  llvm::DenseMap<Value, uint32_t> keyOfValue;
  std::vector<uint32_t> ranks(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    const auto [entry, isNew] = keyOfValue.try_emplace(values[i], keys.size());
    if (isNew)
      keys.emplace_back(workspace.read(values[i]));
    ranks[i] = entry->second;
  }

  std::vector<uint32_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  llvm::sort(order,
             [&](uint32_t left, uint32_t right) { return std::is_lt(compareKeys(keys[left], keys[right])); });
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

std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool) {
  using expressions::ValueKey;
  return expressions::rankBy<ValueKey>(
      values, pool, [](const ValueKey &left, const ValueKey &right) { return left <=> right; });
}

std::vector<uint32_t> rankTerms(llvm::ArrayRef<Value> values, const ValuePool &pool) {
  return expressions::rankBy<expressions::Operand>(values, pool, expressions::compareSpellings);
}

} // namespace xrqc::runtime

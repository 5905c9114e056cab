#include "runtime/expressions/Ordering.h"

#include "runtime/expressions/SortKeys.h"
#include "runtime/expressions/ValueHash.h"

#include <llvm/Support/Endian.h>

#include <map>
#include <numeric>

namespace xrqc::runtime::expressions {
namespace {

/// Items that tie keep their order.
template <typename Item, typename Less>
void sortWithin(Allowance &allowance, std::vector<Item> &items, Less isLess) {
  uint16_t comparisons = 0;
  llvm::stable_sort(items, [&](const Item &left, const Item &right) {
    if (++comparisons == 0)
      allowance.check();
    return isLess(left, right);
  });
}

std::vector<uint32_t> numbersBelow(size_t count) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

bool areAllPlaces(llvm::ArrayRef<Value> values) {
  return llvm::all_of(values,
                      [](Value value) { return !value.isBound() || value.kind() == ir::TermKind::Place; });
}

/// The texts of one document's places start alike, and the eight bytes after that start tell most of them
/// apart. So each document is sorted on its own, mostly by comparing integers. An unbound value has rank 0.
std::vector<uint32_t> rankPlaces(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance) {
  struct Entry {
    uint64_t head;
    uint32_t row;
  };
  allowance.check(3 * values.size() * sizeof(Entry));
  std::map<std::string, std::vector<Entry>, std::less<>> documents;
  auto current = documents.end();
  std::string scratch, otherScratch;
  for (uint32_t row = 0; row < values.size(); ++row) {
    if (!values[row].isBound())
      continue;
    const auto [document, rest] = llvm::StringRef(pool.text(values[row], scratch)).split('\0');
    if (current == documents.end() || current->first != std::string_view(document))
      current = documents.try_emplace(document.str()).first;
    std::array<char, sizeof(uint64_t)> head{};
    llvm::copy(rest.take_front(head.size()), head.begin());
    current->second.push_back({llvm::support::endian::read64be(head.data()), row});
  }

  std::vector<uint32_t> ranks(values.size());
  uint32_t rank = 0;
  Value previous;
  for (std::vector<Entry> &entries : llvm::make_second_range(documents)) {
    sortWithin(allowance, entries, [&](const Entry &left, const Entry &right) {
      if (left.head != right.head || values[left.row] == values[right.row])
        return left.head < right.head;
      return pool.text(values[left.row], scratch) < pool.text(values[right.row], otherScratch);
    });
    for (const Entry &entry : entries) {
      rank += values[entry.row] != previous;
      ranks[entry.row] = rank;
      previous = values[entry.row];
    }
  }
  return ranks;
}

/// Makes a Key of each distinct value, and sorts those.
template <typename Key, typename Compare>
std::vector<uint32_t> rankBy(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance,
                             Compare compareKeys) {
  if (areAllPlaces(values))
    return rankPlaces(values, pool, allowance);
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

  std::vector<uint32_t> order = numbersBelow(keys.size());
  sortWithin(allowance, order,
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

std::vector<uint32_t> rankValues(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance) {
  using expressions::ValueKey;
  return expressions::rankBy<ValueKey>(
      values, pool, allowance, [](const ValueKey &left, const ValueKey &right) { return left <=> right; });
}

std::vector<uint32_t> rankTerms(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance) {
  return expressions::rankBy<expressions::Operand>(values, pool, allowance, expressions::compareSpellings);
}

std::vector<uint32_t> sortedByRanks(size_t rows, const Ranks &ranks, Allowance &allowance) {
  std::vector<uint32_t> order = expressions::numbersBelow(rows), sorted(rows), starts;
  if (rows == 0)
    return order;
  // A counting sort for each list, from the least significant on.
  for (const std::vector<uint32_t> &rank : llvm::reverse(ranks)) {
    allowance.check();
    const auto [least, greatest] = std::minmax_element(rank.begin(), rank.end());
    starts.assign(size_t{*greatest} - *least + 2, 0);
    for (uint32_t each : rank)
      ++starts[each - *least + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (uint32_t row : order)
      sorted[starts[rank[row] - *least]++] = row;
    order.swap(sorted);
  }
  return order;
}

std::vector<uint32_t> combineRanks(size_t rows, const Ranks &ranks, Allowance &allowance) {
  const std::vector<uint32_t> order = sortedByRanks(rows, ranks, allowance);
  std::vector<uint32_t> combined(rows);
  for (size_t i = 1; i < rows; ++i)
    combined[order[i]] = combined[order[i - 1]] + llvm::any_of(ranks, [&](const std::vector<uint32_t> &rank) {
                           return rank[order[i]] != rank[order[i - 1]];
                         });
  return combined;
}

} // namespace xrqc::runtime

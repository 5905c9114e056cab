#include "runtime/expressions/Ordering.h"

#include "runtime/expressions/SortKeys.h"
#include "runtime/expressions/ValueHash.h"

#include <llvm/Support/Endian.h>

#include <numeric>

namespace xrqc::runtime::expressions {
namespace {

/// Items that tie keep their order.
template <typename Item, typename Less>
void sortWithin(Allowance &allowance, llvm::MutableArrayRef<Item> items, Less isLess) {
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

struct PlaceEntry {
  /// The part of the text that has not been compared yet.
  llvm::StringRef rest;
  uint32_t row = 0;
  uint64_t word = 0;

  /// Moves the next eight bytes into `word`.
  void advance() {
    std::array<char, sizeof word> bytes{};
    llvm::copy(rest.take_front(bytes.size()), bytes.begin());
    rest = rest.substr(bytes.size());
    word = llvm::support::endian::read64be(bytes.data());
  }
};

/// Places have long starts in common. So they are sorted by eight bytes at a time, as integers, and only
/// those that tie go on to the next eight.
void sortPlaces(llvm::MutableArrayRef<PlaceEntry> entries, Allowance &allowance) {
  auto isLess = [](const PlaceEntry &left, const PlaceEntry &right) { return left.word < right.word; };
  for (std::vector<llvm::MutableArrayRef<PlaceEntry>> ties = {entries}; !ties.empty();) {
    llvm::MutableArrayRef<PlaceEntry> open = ties.back();
    ties.pop_back();
    if (llvm::all_of(open, [](const PlaceEntry &entry) { return entry.rest.empty(); }))
      continue;
    llvm::for_each(open, std::mem_fn(&PlaceEntry::advance));
    if (!std::is_sorted(open.begin(), open.end(), isLess))
      sortWithin(allowance, open, isLess);
    while (!open.empty()) {
      const llvm::MutableArrayRef<PlaceEntry> tied =
          open.take_while([&](const PlaceEntry &entry) { return entry.word == open.front().word; });
      if (tied.size() > 1)
        ties.push_back(tied);
      open = open.drop_front(tied.size());
    }
  }
}

std::vector<uint32_t> rankPlaces(llvm::ArrayRef<Value> values, Workspace &workspace) {
  workspace.makeRoom(values.size() * sizeof(PlaceEntry));
  std::vector<PlaceEntry> entries;
  entries.reserve(values.size());
  for (uint32_t row = 0; row < values.size(); ++row)
    entries.push_back({workspace.read(values[row]).text, row});
  sortPlaces(entries, workspace.allowance());
  std::vector<uint32_t> ranks(values.size());
  for (size_t i = 1; i < entries.size(); ++i)
    ranks[entries[i].row] =
        ranks[entries[i - 1].row] + (values[entries[i].row] != values[entries[i - 1].row]);
  return ranks;
}

/// Makes a Key of each distinct value, and sorts those.
template <typename Key, typename Compare>
std::vector<uint32_t> rankBy(llvm::ArrayRef<Value> values, const ValuePool &pool, Allowance &allowance,
                             Compare compareKeys) {
  Workspace workspace(pool, allowance);
  if (areAllPlaces(values))
    return rankPlaces(values, workspace);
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
  sortWithin<uint32_t>(allowance, order, [&](uint32_t left, uint32_t right) {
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

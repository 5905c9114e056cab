#include "runtime/execution/ComparisonIndex.h"

#include "runtime/execution/RowSet.h"
#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/Number.h"

#include <bit>
#include <cmath>
#include <utility>

namespace xrqc::runtime {
namespace {

using OperandType = expressions::Type;

bool isRangeTest(ir::Function function) {
  return function != ir::Function::Equal && function != ir::Function::SameTerm;
}

/// The type as which both values are read, after the rules of `expressions::compare`. Other: they are equal
/// only if their strings are. Error: the comparison cannot hold.
OperandType commonScale(ir::Function function, OperandType left, OperandType right) {
  using enum expressions::Type;
  const OperandType first = left == Untyped ? right : left, second = right == Untyped ? left : right;
  if (first == Error || second == Error)
    return Error;
  if (isNumeric(first) && isNumeric(second))
    return first == Float || second == Float ? Float : Double;
  if (first == second && (first == Boolean || isMoment(first)))
    return first;
  if (!isRangeTest(function))
    return Other;
  return first == second && (first == Untyped || first == String || first == Place) ? first : Error;
}

} // namespace

ComparisonIndex::ComparisonIndex(std::vector<ir::Function> functions, Operands left, const ValuePool &pool,
                                 Allowance &allowance, MemoryBudget &memory)
    : functions_(std::move(functions)), left_(std::move(left)), leftTexts_(pool, allowance),
      rightTexts_(pool, allowance), room_(memory) {
  for (ir::Function function : functions_)
    if (isRangeTest(function))
      ascends_.push_back(function == ir::Function::Less || function == ir::Function::LessOrEqual);
  assert(ascends_.size() <= mostRanges);
  for (uint32_t row = 0; row < left_.front().size(); ++row) {
    Types types;
    for (const Operand &operand : read(left_, row, leftTexts_))
      types.push_back(operand.type);
    if (!llvm::is_contained(types, OperandType::Error))
      parts_[types].rows.push_back(row);
  }
}

ComparisonIndex::Row ComparisonIndex::read(const Operands &operands, size_t row,
                                           expressions::Workspace &workspace) const {
  Row values;
  for (size_t index = 0; index < functions_.size(); ++index) {
    const Value value = operands[index][row];
    // The number of the string is enough for these, so no node URI is spelled out.
    const bool needsNoText = functions_[index] == ir::Function::SameTerm ||
                             value.kind() == ir::TermKind::Iri || value.kind() == ir::TermKind::XmlIri;
    values.push_back(value.isBound() && needsNoText ? Operand{.type = OperandType::Other, .value = value}
                                                    : workspace.read(value));
  }
  return values;
}

/// Absent for NaN, and for a text that spells no value of the scale.
std::optional<ComparisonIndex::Position> ComparisonIndex::positionOn(OperandType scale,
                                                                     const Operand &operand) {
  if (scale == OperandType::String || scale == OperandType::Place)
    return Position(0, operand.text);
  if (scale == OperandType::Boolean) {
    const std::optional<bool> truth = expressions::parseBoolean(operand.text);
    return truth ? std::optional(Position(*truth ? 1 : 0, {})) : std::nullopt;
  }
  if (isMoment(scale)) {
    const auto moment = expressions::DateTime::parse(scale, operand.text);
    return moment ? std::optional(Position(static_cast<double>(moment->instant().first), {})) : std::nullopt;
  }
  if (scale != OperandType::Untyped && !isNumeric(scale))
    return std::nullopt;
  const std::optional<expressions::Number> number = expressions::Number::of(operand);
  if (!number)
    return scale == OperandType::Untyped ? std::optional(Position(HUGE_VAL, operand.text)) : std::nullopt;
  const double value = (scale == OperandType::Float ? *number->castTo(scale) : *number).toDouble();
  // -0 must hash as 0.
  return std::isnan(value) ? std::nullopt : std::optional(Position(value == 0 ? 0 : value, {}));
}

/// Absent if the row passes with no other on these scales.
std::optional<ComparisonIndex::Key> ComparisonIndex::keyOf(const Row &row, const Types &scales,
                                                           bool &isMisfit) const {
  Key key;
  size_t range = 0;
  for (size_t index = 0; index < row.size(); ++index) {
    const std::optional<Position> position = positionOn(scales[index], row[index]);
    const bool isRange = isRangeTest(functions_[index]), isUntyped = row[index].type == OperandType::Untyped;
    if (position && isRange) {
      key.positions[range++] = *position;
    } else if (position) {
      key.hash = mixHash(key.hash, std::bit_cast<uint64_t>(position->first));
    } else if (scales[index] == OperandType::Other || (!isRange && !isUntyped && !row[index].isError())) {
      // An ill-typed literal still equals itself.
      key.hash = mixHash(key.hash, row[index].value.string());
    } else {
      isMisfit = isUntyped;
      return std::nullopt;
    }
  }
  return key;
}

bool ComparisonIndex::mayPass(size_t range, const Key &left, const Key &right) const {
  return range >= ascends_.size() || (ascends_[range] ? left.positions[range] <= right.positions[range]
                                                      : left.positions[range] >= right.positions[range]);
}

ComparisonIndex::Sorting &ComparisonIndex::sortingOf(Part &part, const Types &scales) {
  const auto [found, isNew] = part.byScales.try_emplace(scales);
  Sorting &sorting = found->second;
  if (!isNew)
    return sorting;
  room_.growTo((entryCount_ += part.rows.size()) * (sizeof(Entry) + 4 * sizeof(uint32_t)));
  sorting.entries.reserve(part.rows.size());
  for (uint32_t row : part.rows) {
    bool isMisfit = false;
    if (const std::optional<Key> key = keyOf(read(left_, row, leftTexts_), scales, isMisfit))
      sorting.entries.push_back({*key, row});
    else if (isMisfit && !sorting.misfit)
      sorting.misfit = row;
  }
  llvm::stable_sort(sorting.entries, [&](const Entry &one, const Entry &other) {
    return one.key.hash != other.key.hash ? one.key.hash < other.key.hash : !mayPass(0, other.key, one.key);
  });
  if (ascends_.size() > 1 && !sorting.entries.empty()) {
    sorting.easiest.resize(4 * sorting.entries.size());
    buildTree(sorting, 1, 0, sorting.entries.size());
  }
  return sorting;
}

void ComparisonIndex::buildTree(Sorting &sorting, size_t node, size_t begin, size_t end) const {
  if (end - begin == 1) {
    sorting.easiest[node] = begin;
    return;
  }
  buildTree(sorting, 2 * node, begin, (begin + end) / 2);
  buildTree(sorting, 2 * node + 1, (begin + end) / 2, end);
  const uint32_t one = sorting.easiest[2 * node], other = sorting.easiest[2 * node + 1];
  sorting.easiest[node] = mayPass(1, sorting.entries[one].key, sorting.entries[other].key) ? one : other;
}

bool ComparisonIndex::forEachMatch(const Sorting &sorting, const Key &right,
                                   llvm::function_ref<bool(uint32_t)> take) const {
  const std::vector<Entry> &entries = sorting.entries;
  const auto from =
      llvm::partition_point(entries, [&](const Entry &each) { return each.key.hash < right.hash; });
  const auto to = std::partition_point(from, entries.end(), [&](const Entry &each) {
    return each.key.hash == right.hash && mayPass(0, each.key, right);
  });
  if (sorting.easiest.empty())
    return std::all_of(from, to, [&](const Entry &each) { return take(each.row); });

  const size_t first = from - entries.begin(), last = to - entries.begin();
  auto descend = [&](auto &self, size_t node, size_t begin, size_t end) -> bool {
    if (end <= first || last <= begin || !mayPass(1, entries[sorting.easiest[node]].key, right))
      return true;
    if (end - begin == 1)
      return take(entries[begin].row);
    return self(self, 2 * node, begin, (begin + end) / 2) && self(self, 2 * node + 1, (begin + end) / 2, end);
  };
  return descend(descend, 1, 0, entries.size());
}

bool ComparisonIndex::probe(const Operands &right, Take take) {
  rightTexts_.clear();
  for (uint32_t row = 0; row < right.front().size(); ++row) {
    const Row operands = read(right, row, rightTexts_);
    if (llvm::any_of(operands, [](const Operand &each) { return each.isError(); }))
      continue;
    for (auto &[types, part] : parts_) {
      Types scales;
      for (size_t index = 0; index < functions_.size(); ++index)
        scales.push_back(commonScale(functions_[index], types[index], operands[index].type));
      Sorting &sorting = sortingOf(part, scales);
      bool isMisfit = false;
      const std::optional<Key> key = keyOf(operands, scales, isMisfit);
      if (key && !forEachMatch(sorting, *key, [&](uint32_t left) { return take(left, row); }))
        return false;
      // One pair with a value that cannot be cast is handed over too. It fails, and so the user is warned.
      std::optional<uint32_t> failing = std::exchange(sorting.misfit, std::nullopt);
      if (isMisfit && !std::exchange(sorting.hasShownRightMisfit, true))
        failing = part.rows.front();
      if (failing && !take(*failing, row))
        return false;
    }
  }
  return true;
}

} // namespace xrqc::runtime

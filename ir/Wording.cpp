#include "ir/Wording.h"

#include "ir/Escaping.h"

#include <llvm/ADT/StringRef.h>

namespace xrqc::ir {
namespace {

/// The edit distance, where swapping two neighbours is one edit.
unsigned spellingDistance(llvm::StringRef left, llvm::StringRef right, unsigned most) {
  if (left.size() == right.size()) {
    const size_t at = std::mismatch(left.begin(), left.end(), right.begin()).first - left.begin();
    if (at + 1 < left.size() && left[at] == right[at + 1] && left[at + 1] == right[at] &&
        left.drop_front(at + 2) == right.drop_front(at + 2))
      return 1;
  }
  return left.edit_distance(right, true, most);
}

} // namespace

std::string quote(std::string_view text) {
  return "'" + shortened(text, 60) + "'";
}

std::optional<size_t> nearestSpelling(std::string_view word, llvm::ArrayRef<std::string> candidates) {
  constexpr size_t longestWord = 100;
  if (word.size() > longestWord)
    return std::nullopt;
  const std::string lowered = llvm::StringRef(word).lower();
  const unsigned most = word.size() < 3 ? 0 : word.size() < 6 ? 1 : 2;
  // Among equally near candidates, one of the same length wins.
  unsigned best = 2 * (most + 1);
  std::optional<size_t> nearest;
  for (const std::string &candidate : candidates) {
    const unsigned distance = spellingDistance(lowered, llvm::StringRef(candidate).lower(), most + 1);
    const unsigned score = 2 * distance + (candidate.size() != word.size());
    if (score < best) {
      best = score;
      nearest = &candidate - candidates.begin();
    }
  }
  return nearest;
}

std::string suggest(std::string_view word, llvm::ArrayRef<std::string> candidates, std::string otherwise) {
  if (const std::optional<size_t> nearest = nearestSpelling(word, candidates))
    return "did you mean " + quote(candidates[*nearest]) + "?";
  return otherwise;
}

} // namespace xrqc::ir

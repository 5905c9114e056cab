#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <string>
#include <string_view>
#include <vector>

/// The one implementation of FOLD and of words, for the front end, the runtime, the engine's matcher and its
/// index of words. All texts are UTF-8.
namespace xrqc::ir {

/// FOLD: decomposes (NFD), drops the marks of category Mn, turns to upper and then to lower case, and writes
/// ς as σ.
std::string fold(std::string_view text);

/// Visits the words of a text in order, until the visitor says no: the longest runs of letters, marks and
/// numbers in its folded form. A word is valid during its visit. Returns what the visitor last said.
bool forEachWord(std::string_view text, llvm::function_ref<bool(std::string_view)> visit);

std::vector<std::string> wordsOf(std::string_view text);

/// The right side of `contains text`.
class Phrase {
public:
  explicit Phrase(std::string_view text);

  const std::vector<std::string> &words() const { return words_; }
  /// Whether its words occur one after another among those of the text.
  bool occursIn(std::string_view text) const;

private:
  std::vector<std::string> words_;
  /// By the number of words matched: how many of the last of them start the phrase too.
  std::vector<size_t> overlaps_;
};

} // namespace xrqc::ir

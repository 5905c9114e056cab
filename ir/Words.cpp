#include "ir/Words.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringExtras.h>

#include <memory>
#include <unicase.h>
#include <unictype.h>
#include <uninorm.h>
#include <unistr.h>

namespace xrqc::ir {
namespace {

/// Takes the first character off the text. A byte that is no UTF-8 gives U+FFFD.
ucs4_t takeCharacter(std::string_view &text) {
  ucs4_t character = 0;
  text.remove_prefix(u8_mbtouc(&character, reinterpret_cast<const uint8_t *>(text.data()), text.size()));
  return character;
}

bool isNonspacingMark(ucs4_t character) {
  return uc_is_general_category_withtable(character, UC_CATEGORY_MASK_Mn);
}

bool isWordCharacter(ucs4_t character) {
  return uc_is_general_category_withtable(character,
                                          UC_CATEGORY_MASK_L | UC_CATEGORY_MASK_M | UC_CATEGORY_MASK_N);
}

/// The definition, step by step.
std::string foldCharacters(std::vector<uint32_t> characters) {
  auto replaceBy = [&](auto convert) {
    size_t length = 0;
    const std::unique_ptr<uint32_t, void (*)(void *)> result(convert(&length), std::free);
    if (!result)
      throw std::bad_alloc();
    characters.assign(result.get(), result.get() + length);
  };
  replaceBy([&](size_t *length) {
    return u32_normalize(UNINORM_NFD, characters.data(), characters.size(), nullptr, length);
  });
  std::erase_if(characters, isNonspacingMark);
  if (characters.empty())
    return {};
  for (const auto map : {u32_toupper, u32_tolower})
    replaceBy([&](size_t *length) {
      return map(characters.data(), characters.size(), nullptr, nullptr, nullptr, length);
    });
  std::string folded;
  for (const ucs4_t character : characters) {
    uint8_t bytes[6];
    folded.append(bytes, bytes + u8_uctomb(bytes, character == U'ς' ? U'σ' : character, sizeof bytes));
  }
  return folded;
}

struct FoldedCharacter {
  std::string text;
  /// Whether it holds one of the few marks that are kept, and that NFD may move past their neighbours.
  bool mayMove = false;
};

const FoldedCharacter &foldCharacter(ucs4_t character) {
  thread_local llvm::DenseMap<ucs4_t, FoldedCharacter> known;
  const auto [entry, isNew] = known.try_emplace(character);
  FoldedCharacter &folded = entry->second;
  if (isNew) {
    folded.text = foldCharacters({character});
    for (std::string_view rest = folded.text; !rest.empty();)
      folded.mayMove |= uc_combining_class(takeCharacter(rest)) != UC_CCC_NR;
  }
  return folded;
}

/// Takes the characters outside ASCII off the front of the text. Folding never looks past an ASCII character.
void foldRun(std::string_view &text, std::string &out) {
  const std::string_view run(text.begin(),
                             std::find_if(text.begin(), text.end(), [](char c) { return llvm::isASCII(c); }));
  text.remove_prefix(run.size());
  const size_t start = out.size();
  bool mayMove = false;
  for (std::string_view rest = run; !rest.empty();) {
    const FoldedCharacter &folded = foldCharacter(takeCharacter(rest));
    out += folded.text;
    mayMove |= folded.mayMove;
  }
  if (!mayMove)
    return;
  std::vector<uint32_t> characters;
  for (std::string_view rest = run; !rest.empty();)
    characters.push_back(takeCharacter(rest));
  out.replace(start, std::string::npos, foldCharacters(std::move(characters)));
}

} // namespace

std::string fold(std::string_view text) {
  std::string folded;
  folded.reserve(text.size());
  while (!text.empty()) {
    if (llvm::isASCII(text.front())) {
      folded += llvm::toLower(text.front());
      text.remove_prefix(1);
    } else {
      foldRun(text, folded);
    }
  }
  return folded;
}

bool forEachWord(std::string_view text, llvm::function_ref<bool(std::string_view)> visit) {
  std::string word, run;
  auto endWord = [&] {
    const bool goesOn = word.empty() || visit(word);
    word.clear();
    return goesOn;
  };
  while (!text.empty()) {
    if (const char c = text.front(); llvm::isASCII(c)) {
      text.remove_prefix(1);
      if (llvm::isAlnum(c))
        word += llvm::toLower(c);
      else if (!endWord())
        return false;
      continue;
    }
    run.clear();
    foldRun(text, run);
    for (std::string_view rest = run; !rest.empty();) {
      const char *first = rest.data();
      if (isWordCharacter(takeCharacter(rest)))
        word.append(first, rest.data());
      else if (!endWord())
        return false;
    }
  }
  return endWord();
}

std::vector<std::string> wordsOf(std::string_view text) {
  std::vector<std::string> words;
  forEachWord(text, [&](std::string_view word) {
    words.emplace_back(word);
    return true;
  });
  return words;
}

// Knuth, Morris and Pratt's search, over words.
Phrase::Phrase(std::string_view text) : words_(wordsOf(text)), overlaps_(words_.size() + 1) {
  for (size_t length = 2, overlap = 0; length <= words_.size(); ++length) {
    while (overlap > 0 && words_[overlap] != words_[length - 1])
      overlap = overlaps_[overlap];
    overlaps_[length] = overlap += words_[overlap] == words_[length - 1];
  }
}

bool Phrase::occursIn(std::string_view text) const {
  size_t matched = 0;
  return words_.empty() || !forEachWord(text, [&](std::string_view word) {
           while (matched > 0 && words_[matched] != word)
             matched = overlaps_[matched];
           matched += words_[matched] == word;
           return matched < words_.size();
         });
}

} // namespace xrqc::ir

#include "runtime/expressions/RegexSyntax.h"

#include "ir/Views.h"
#include "ir/XmlNames.h"
#include "ir/XmlText.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringExtras.h>

#include <unictype.h>

namespace xrqc::runtime::expressions {
namespace {

using ir::CodePointRange;

constexpr CodePointRange spaceRanges[] = {{0x9, 0xA}, {0xD, 0xD}, {0x20, 0x20}};

/// The ranges, or all other characters, as the inside of a class.
std::string classItems(llvm::ArrayRef<CodePointRange> ranges, bool complement) {
  std::string items;
  auto add = [&](uint32_t first, uint32_t pastLast) {
    // PCRE2 takes no surrogate as the end of a range.
    first = first >= 0xD800 && first < 0xE000 ? 0xE000 : first;
    pastLast = pastLast > 0xD800 && pastLast <= 0xE000 ? 0xD800 : pastLast;
    if (first < pastLast)
      items.append("\\x{")
          .append(llvm::utohexstr(first))
          .append("}-\\x{")
          .append(llvm::utohexstr(pastLast - 1))
          .append("}");
  };
  uint32_t next = 0;
  for (const auto &[first, last] : ranges) {
    add(complement ? next : first, complement ? first : last + 1);
    next = last + 1;
  }
  if (complement)
    add(next, 0x110000);
  return items;
}

std::optional<CodePointRange> findUnicodeBlock(llvm::StringRef name) {
  auto letters = [](llvm::StringRef text) {
    std::string kept = text.lower();
    llvm::erase_if(kept, [](char c) { return !llvm::isAlnum(c); });
    return kept;
  };
  // XML Schema keeps the name that this block had in Unicode 3.
  const std::string wanted = letters(name == "Greek" ? "GreekAndCoptic" : name);
  const uc_block_t *blocks = nullptr;
  size_t count = 0;
  uc_all_blocks(&blocks, &count);
  for (const uc_block_t &block : llvm::ArrayRef<uc_block_t>(blocks, count))
    if (letters(block.name) == wanted)
      return CodePointRange{block.start, block.end};
  return std::nullopt;
}

/// Takes an escape that stands for several characters, and gives them as the inside of a class.
std::optional<std::string> takeClassEscape(llvm::StringRef &rest) {
  if (rest.size() < 2 || rest[0] != '\\')
    return std::nullopt;
  const char letter = llvm::toLower(rest[1]);
  const bool complement = letter != rest[1];
  std::optional<std::string> items;
  size_t length = 2;
  if (letter == 's')
    items = classItems(spaceRanges, complement);
  else if (letter == 'i')
    items = classItems(ir::xmlNameStartRanges, complement);
  else if (letter == 'c')
    items = classItems(ir::xmlNameRanges, complement);
  else if (letter == 'w')
    items = complement ? R"(\p{P}\p{Z}\p{C})" : R"(\p{L}\p{M}\p{N}\p{S})";
  else if (letter == 'p' && ir::startsWith(rest.substr(2), "{Is") && rest.contains('}')) {
    length = rest.find('}') + 1;
    if (const std::optional<CodePointRange> block = findUnicodeBlock(rest.slice(5, length - 1)))
      items = classItems(*block, complement);
  }
  if (items)
    rest = rest.drop_front(length);
  return items;
}

/// Takes one byte, or a backslash and the byte after it.
llvm::StringRef takeRegexUnit(llvm::StringRef &rest) {
  const llvm::StringRef unit = rest.take_front(rest[0] == '\\' ? 2 : 1);
  rest = rest.drop_front(unit.size());
  return unit;
}

/// Takes a class after its "[". The subtraction `[a-z-[aeiou]]` becomes `(?:[a-z](?<![aeiou]))`.
std::optional<std::string> takeCharacterClass(llvm::StringRef &rest) {
  std::string out = "[";
  size_t subtractions = 0;
  while (!rest.consume_front("]")) {
    if (rest.empty())
      return std::nullopt;
    if (rest.consume_front("-[")) {
      out += "](?<![";
      ++subtractions;
    } else if (const std::optional<std::string> items = takeClassEscape(rest)) {
      out += *items;
    } else {
      const llvm::StringRef unit = takeRegexUnit(rest);
      if (unit == "[")
        return std::nullopt;
      // "[:", "[." and "[=" would open a POSIX class.
      out.append(unit == ":" || unit == "." || unit == "=" ? "\\" : "").append(unit);
    }
  }
  if (out == "[" || out == "[^")
    return std::nullopt;
  out += ']';
  for (size_t i = 0; i < subtractions; ++i) {
    if (!rest.consume_front("]"))
      return std::nullopt;
    out += ')';
  }
  return subtractions ? "(?:" + out + ")" : out;
}

std::string withoutSpaceOutsideClasses(std::string_view pattern) {
  std::string out;
  int depth = 0;
  bool escaped = false;
  for (char c : pattern) {
    if (depth == 0 && ir::isXmlSpace(c))
      continue;
    if (!escaped)
      depth = std::max(0, depth + (c == '[') - (c == ']'));
    escaped = !escaped && c == '\\';
    out += c;
  }
  return out;
}

} // namespace

std::optional<std::string> translateRegex(std::string_view pattern, bool dotMatchesAll, bool ignoreSpace) {
  const std::string source = ignoreSpace ? withoutSpaceOutsideClasses(pattern) : std::string(pattern);
  std::string out;
  for (llvm::StringRef rest = source; !rest.empty();) {
    if (rest.consume_front("[")) {
      const std::optional<std::string> characterClass = takeCharacterClass(rest);
      if (!characterClass)
        return std::nullopt;
      out += *characterClass;
    } else if (const std::optional<std::string> items = takeClassEscape(rest)) {
      out.append("[").append(*items).append("]");
    } else if (!dotMatchesAll && rest.consume_front(".")) {
      out += "[^\\n\\r]";
    } else {
      out += takeRegexUnit(rest);
    }
  }
  return out;
}

} // namespace xrqc::runtime::expressions

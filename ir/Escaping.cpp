#include "ir/Escaping.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::ir {
namespace {

std::string hexDigitsOf(char32_t c) {
  const std::string digits = llvm::utohexstr(c);
  return std::string(4 - std::min<size_t>(digits.size(), 4), '0') + digits;
}

} // namespace

std::string formatCodePoint(char32_t c) {
  return "U+" + hexDigitsOf(c);
}

void appendCodePointEscape(std::string &out, char32_t c) {
  out.append("\\u").append(hexDigitsOf(c));
}

void appendBackslashEscape(std::string &out, char32_t c) {
  constexpr std::u32string_view special = U"\"\\\n\r\t";
  constexpr std::string_view letters = "\"\\nrt";
  if (const size_t at = special.find(c); at != std::u32string_view::npos)
    out.append({'\\', letters[at]});
  else
    appendCodePointEscape(out, c);
}

std::string shortened(std::string_view text, size_t bytes) {
  size_t shown = std::min(text.size(), bytes);
  while (shown < text.size() && (text[shown] & 0xC0) == 0x80)
    ++shown;
  return std::string(text.substr(0, shown)) + (shown < text.size() ? "…" : "");
}

bool isPlainLocalName(std::string_view name) {
  return !name.starts_with('-') &&
         llvm::all_of(name, [](char c) { return llvm::isAlnum(c) || c == '_' || c == '-'; });
}

} // namespace xrqc::ir

#pragma once

#include <string>
#include <string_view>

/// What all that is printed has in common: plans, diagnostics, generated queries and results.
namespace xrqc::ir {

/// Whether a terminal could obey the character, or XML lacks it: the controls, the line separators, the
/// bidirectional overrides and isolates, U+FFFE and U+FFFF.
constexpr bool isUnsafeCharacter(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F) || (c >= 0x2028 && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069) || c == 0xFFFE || c == 0xFFFF;
}

/// As in "U+00A0".
std::string formatCodePoint(char32_t c);

/// Appends `\uXXXX`. The character lies below U+10000.
void appendCodePointEscape(std::string &out, char32_t c);
/// The same, or the short escape that JSON, Turtle and SPARQL share, such as `\n`.
void appendBackslashEscape(std::string &out, char32_t c);

/// The text up to the end of the character that this many bytes reach, with "…" if that leaves some out.
std::string shortened(std::string_view text, size_t bytes);

/// Whether the text can follow a prefix as it is.
bool isPlainLocalName(std::string_view name);

} // namespace xrqc::ir

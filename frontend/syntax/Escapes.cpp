#include "frontend/syntax/Escapes.h"

#include "ir/Iri.h"

#include <llvm/ADT/StringSwitch.h>

namespace xrqc::frontend {
namespace {

/// Decodes the escape at the start of `rest`, and returns its length.
uint32_t appendEscape(std::string &out, const SourceText &source, Range rest, Diagnostics &diagnostics) {
  constexpr std::string_view letters = "tbnrf\"'\\";
  constexpr std::string_view meanings = "\t\b\n\r\f\"'\\";
  const std::string_view letter = source[{rest.begin + 1, rest.begin + 2}];
  if (const size_t at = letters.find(letter); at != std::string_view::npos) {
    out += meanings[at];
    return 2;
  }
  if (letter != "u" && letter != "U") {
    const Range escape{rest.begin, rest.begin + 2};
    diagnostics.error(
        {escape, "unknown escape " + quote(source[escape]),
         "for a backslash, as in a regular expression, write two: '\\" + std::string(source[escape]) + "'"});
    return 2;
  }
  const uint32_t length = letter == "u" ? 6 : 10;
  const Range escape{rest.begin, std::min(rest.begin + length, rest.end)};
  uint32_t character = 0;
  if (escape.end - escape.begin < length ||
      llvm::StringRef(source[escape]).drop_front(2).getAsInteger(16, character) ||
      !appendUtf8(out, character))
    diagnostics.error({escape, quote(source[escape]) + " is not a Unicode character",
                       "write \\u and four hexadecimal digits, or \\U and eight"});
  return length;
}

std::string decodeEscapes(const SourceText &source, Range range, Diagnostics &diagnostics) {
  std::string out;
  while (range.begin < range.end) {
    const std::string_view character = source[{range.begin, range.begin + 1}];
    if (character == "\\") {
      range.begin += appendEscape(out, source, range, diagnostics);
    } else {
      out += character;
      ++range.begin;
    }
  }
  return out;
}

/// Drops each of the markers, but keeps the character after it.
std::string dropMarkers(std::string_view text, std::string_view markers) {
  std::string out;
  for (size_t at = 0; at < text.size(); ++at) {
    at += markers.find(text[at]) != std::string_view::npos;
    out += text[at];
  }
  return out;
}

} // namespace

std::string decodeString(const SourceText &source, Range token, Diagnostics &diagnostics) {
  const std::string_view text = source[token];
  const uint32_t quotes = text.starts_with("'''") || text.starts_with(R"(""")") ? 3 : 1;
  return decodeEscapes(source, {token.begin + quotes, token.end - quotes}, diagnostics);
}

std::string decodeIri(const SourceText &source, Range token, Diagnostics &diagnostics) {
  std::string iri = decodeEscapes(source, {token.begin + 1, token.end - 1}, diagnostics);
  if (llvm::any_of(iri, ir::isForbiddenInIri))
    diagnostics.error({token, "an escape here stands for a character that no IRI may hold",
                       "percent-encode it: a space is %20"});
  return iri;
}

std::string decodePrefixedName(const SourceText &source, Range token) {
  return dropMarkers(source[token], "\\");
}

std::string decodeCharacters(const SourceText &source, Range token) {
  return dropMarkers(source[token], "{}");
}

std::string decodeReference(const SourceText &source, Range token, Diagnostics &diagnostics) {
  llvm::StringRef name = source[{token.begin + 1, token.end - 1}];
  std::string out;
  if (name.consume_front("#")) {
    const unsigned radix = name.consume_front("x") ? 16 : 10;
    uint32_t character = 0;
    if (name.getAsInteger(radix, character) || !isXmlCharacter(character) || !appendUtf8(out, character))
      diagnostics.error({token, quote(source[token]) + " is not a character that XML allows"});
    return out;
  }
  out = llvm::StringSwitch<const char *>(name)
            .Case("lt", "<")
            .Case("gt", ">")
            .Case("amp", "&")
            .Case("quot", "\"")
            .Case("apos", "'")
            .Default("");
  if (out.empty())
    diagnostics.error({token, "unknown entity " + quote(source[token]),
                       "XML has &lt; &gt; &amp; &quot; and &apos;; write others by number, as in &#xA0;"});
  return out;
}

bool isXmlCharacter(char32_t character) {
  if (character < 0x20)
    return character == '\t' || character == '\n' || character == '\r';
  return character != 0xFFFE && character != 0xFFFF;
}

} // namespace xrqc::frontend

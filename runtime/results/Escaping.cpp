#include "runtime/results/Escaping.h"

#include "ir/Error.h"
#include "ir/Escaping.h"
#include "ir/Iri.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>

#include <unistr.h>

#include <array>

namespace xrqc::runtime::results {
namespace {

constexpr ucs4_t replacementCharacter = 0xFFFD;

/// The bytes at which copying stops for a closer look.
using StopBytes = std::array<bool, 256>;

constexpr StopBytes stopBytes(std::string_view delimiters) {
  StopBytes stops{};
  for (unsigned byte = 0; byte < stops.size(); ++byte)
    stops[byte] = byte < 0x20 || byte >= 0x7F;
  for (char c : delimiters)
    stops[static_cast<unsigned char>(c)] = true;
  return stops;
}

/// Copies the text, but hands each delimiter and each unsafe character to `escape`.
template <typename Escape>
void appendEscaped(std::string &out, std::string_view text, const StopBytes &stops, Escape escape) {
  const auto *bytes = reinterpret_cast<const uint8_t *>(text.data());
  size_t copied = 0;
  for (size_t at = 0, size = text.size(); at < size;) {
    if (!stops[bytes[at]]) {
      ++at;
      continue;
    }
    ucs4_t c = 0;
    const size_t length = u8_mbtouc(&c, bytes + at, size - at);
    if (c < 0x80 || c == replacementCharacter || ir::isUnsafeCharacter(c)) {
      out.append(text, copied, at - copied);
      copied = at + length;
      if (c == replacementCharacter)
        out += "\uFFFD";
      else
        escape(c);
    }
    at += length;
  }
  out.append(text, copied);
}

void appendXmlEscaped(std::string &out, std::string_view text, const StopBytes &stops) {
  appendEscaped(out, text, stops, [&](ucs4_t c) {
    if ((c < 0x20 && !ir::isXmlSpace(static_cast<char>(c))) || c >= 0xFFFE) {
      std::string excerpt;
      appendQuoted(excerpt, text.substr(0, 60));
      throw ir::Error(ir::Fault::Data, "XML cannot hold the character " + ir::formatCodePoint(c) +
                                           " of the value that starts " + excerpt +
                                           "; remove it with REPLACE, or choose another format");
    }
    constexpr std::u32string_view special = U"&<>\"";
    constexpr std::array entities = {"&amp;", "&lt;", "&gt;", "&quot;"};
    if (const size_t at = special.find(c); at != std::u32string_view::npos)
      out += entities[at];
    else
      out.append("&#x").append(llvm::utohexstr(c)).append(";");
  });
}

bool looksLikeFormula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r'))
    return true;
  text = ir::trimXmlSpace(text);
  if (text.starts_with('+') || text.starts_with('-'))
    return text.ends_with("INF") || !ir::parseXmlNumber(text);
  return text.starts_with('=') || text.starts_with('@');
}

} // namespace

void appendQuoted(std::string &out, std::string_view text) {
  static constexpr StopBytes stops = stopBytes("\"\\");
  out += '"';
  appendEscaped(out, text, stops, [&](ucs4_t c) { ir::appendBackslashEscape(out, c); });
  out += '"';
}

void appendIriRef(std::string &out, std::string_view iri) {
  static constexpr StopBytes stops = [] {
    StopBytes bytes = stopBytes("");
    for (char c = 0; c < 0x7F; ++c)
      bytes[static_cast<unsigned char>(c)] = ir::isForbiddenInIri(c);
    return bytes;
  }();
  out += '<';
  appendEscaped(out, iri, stops, [&](ucs4_t c) { ir::appendCodePointEscape(out, c); });
  out += '>';
}

void appendXmlText(std::string &out, std::string_view text) {
  static constexpr StopBytes stops = [] {
    StopBytes bytes = stopBytes("&<>");
    bytes['\n'] = bytes['\t'] = false;
    return bytes;
  }();
  appendXmlEscaped(out, text, stops);
}

void appendXmlAttributeValue(std::string &out, std::string_view text) {
  static constexpr StopBytes stops = stopBytes("&<\"");
  appendXmlEscaped(out, text, stops);
}

void appendCsvCell(std::string &out, std::string_view text, bool guardFormulas) {
  // Spreadsheets in many locales also split at semicolons and tabs, which would lay bare a formula after one.
  const bool quoted = llvm::any_of(
      text, [](char c) { return c == '"' || c == ',' || c == '\n' || c == '\r' || c == ';' || c == '\t'; });
  if (quoted)
    out += '"';
  if (guardFormulas && looksLikeFormula(text))
    out += '\'';
  for (size_t quote = 0; (quote = text.find('"')) != std::string_view::npos; text.remove_prefix(quote + 1))
    out.append(text, 0, quote + 1).append("\"");
  out += text;
  if (quoted)
    out += '"';
}

void appendPrintable(std::string &out, std::string_view text) {
  static constexpr StopBytes stops = stopBytes("");
  appendEscaped(out, text, stops, [&](ucs4_t c) { ir::appendBackslashEscape(out, c); });
}

} // namespace xrqc::runtime::results

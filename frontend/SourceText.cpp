#include "frontend/SourceText.h"

#include "frontend/Limits.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <array>

namespace xrqc::frontend {
namespace {

enum class Encoding : uint8_t { Utf8, Utf16Little, Utf16Big };

/// Without a byte-order mark, UTF-16 shows in the zero byte of the first character, which is always ASCII.
Encoding takeEncoding(std::string_view &bytes) {
  constexpr std::array<std::pair<std::string_view, Encoding>, 3> marks = {
      {{"\xEF\xBB\xBF", Encoding::Utf8},
       {"\xFF\xFE", Encoding::Utf16Little},
       {"\xFE\xFF", Encoding::Utf16Big}}};
  for (const auto &[mark, encoding] : marks) {
    if (bytes.starts_with(mark)) {
      bytes.remove_prefix(mark.size());
      return encoding;
    }
  }
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0))
    return Encoding::Utf8;
  return bytes[0] == 0 ? Encoding::Utf16Big : Encoding::Utf16Little;
}

std::optional<char32_t> takeUtf8(std::string_view &bytes) {
  const auto *first = reinterpret_cast<const llvm::UTF8 *>(bytes.data());
  const llvm::UTF8 *next = first;
  llvm::UTF32 character = 0;
  if (llvm::convertUTF8Sequence(&next, first + bytes.size(), &character, llvm::strictConversion) !=
      llvm::conversionOK)
    return std::nullopt;
  bytes.remove_prefix(next - first);
  return character;
}

std::optional<char32_t> takeUtf16(std::string_view &bytes, bool bigEndian) {
  auto takeUnit = [&]() -> std::optional<char32_t> {
    if (bytes.size() < 2)
      return std::nullopt;
    const char32_t unit =
        static_cast<uint8_t>(bytes[bigEndian ? 0 : 1]) << 8 | static_cast<uint8_t>(bytes[bigEndian ? 1 : 0]);
    bytes.remove_prefix(2);
    return unit;
  };
  const auto high = takeUnit();
  if (!high || *high < 0xD800 || *high > 0xDFFF)
    return high;
  const auto low = takeUnit();
  if (*high >= 0xDC00 || !low || *low < 0xDC00 || *low > 0xDFFF)
    return std::nullopt;
  return 0x10000 + ((*high - 0xD800) << 10) + (*low - 0xDC00);
}

} // namespace

SourceText::SourceText(std::string_view bytes) : offsets_{0} {
  if (bytes.size() > limits::mebibytes << 20) {
    problem_ = "the query is larger than the limit of " + std::to_string(limits::mebibytes) + " MiB";
    return;
  }
  const Encoding encoding = takeEncoding(bytes);
  char32_t previous = 0;
  while (!bytes.empty()) {
    const auto character =
        encoding == Encoding::Utf8 ? takeUtf8(bytes) : takeUtf16(bytes, encoding == Encoding::Utf16Big);
    if (!character) {
      problem_ = encoding == Encoding::Utf8 ? "the byte 0x" + llvm::toHex(bytes.substr(0, 1)) +
                                                  " is not valid UTF-8; save the query as UTF-8"
                                            : "this is not valid UTF-16; save the query as UTF-8";
      return;
    }
    // ANTLR would drop a second byte-order mark, and so shift every position.
    const bool isDropped =
        (*character == '\n' && previous == '\r') || (*character == 0xFEFF && text_.empty());
    previous = *character;
    if (isDropped)
      continue;
    appendUtf8(text_, *character == '\r' ? '\n' : *character);
    offsets_.push_back(text_.size());
  }
}

std::string_view SourceText::operator[](Range range) const {
  const uint32_t begin = offsets_[std::min(range.begin, size())];
  return std::string_view(text_).substr(begin, offsets_[std::min(range.end, size())] - begin);
}

char32_t SourceText::characterAt(uint32_t index) const {
  std::string_view bytes = (*this)[{index, index + 1}];
  return bytes.empty() ? 0 : takeUtf8(bytes).value_or(0);
}

bool appendUtf8(std::string &out, uint32_t character) {
  std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> bytes{};
  char *end = bytes.data();
  if (!llvm::ConvertCodePointToUTF8(character, end))
    return false;
  out.append(bytes.data(), end);
  return true;
}

} // namespace xrqc::frontend

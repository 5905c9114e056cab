#include "engine/load/Encoding.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/ConvertUTF.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <iconv.h>

namespace xrqc::engine {

const char *wideEncodingOf(std::string_view head) {
  if (head.size() < 2)
    return nullptr;
  if (head.size() >= 4 && head[0] != 0 && head[2] == 0 && head[3] == 0)
    return "UTF-32LE";
  if (head.size() >= 4 && head[0] == 0 && head[1] == 0 && head[3] != 0)
    return "UTF-32BE";
  if (head.starts_with("\xFF\xFE") || (head[0] != 0 && head[1] == 0))
    return "UTF-16LE";
  if (head.starts_with("\xFE\xFF") || (head[0] == 0 && head[1] != 0))
    return "UTF-16BE";
  return nullptr;
}

std::string decodeToUtf8(const Input &input, std::string bytes, const std::string &encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (converter == reinterpret_cast<iconv_t>(-1))
    input.fail(1, "the encoding '" + encoding + "' is unknown");
  const auto release = llvm::make_scope_exit([&] { iconv_close(converter); });

  std::string text;
  std::array<char, 1 << 14> piece;
  char *source = bytes.data();
  size_t left = bytes.size();
  for (bool flushed = false; !flushed;) {
    char *target = piece.data();
    size_t room = piece.size();
    flushed = left == 0;
    const bool stuck =
        iconv(converter, flushed ? nullptr : &source, &left, &target, &room) == size_t(-1) && errno != E2BIG;
    text.append(piece.data(), target);
    if (stuck)
      input.fail(llvm::count(text, '\n') + 1, "the bytes here are not " + encoding);
  }
  if (text.starts_with(utf8ByteOrderMark))
    text.erase(0, utf8ByteOrderMark.size());
  return text;
}

bool isUtf8(std::string_view text) {
  const auto *at = reinterpret_cast<const llvm::UTF8 *>(text.data()), *end = at + text.size();
  while (at != end) {
    // Most text is ASCII, which takes sixteen bytes a step.
    for (std::array<uint64_t, 2> words{}; end - at > ptrdiff_t{sizeof words}; at += sizeof words) {
      std::memcpy(words.data(), at, sizeof words);
      if ((words[0] | words[1]) & 0x8080808080808080)
        break;
    }
    at = std::find_if(at, end, [](llvm::UTF8 byte) { return byte >= 0x80; });
    for (; at != end && *at >= 0x80; at += llvm::getNumBytesForUTF8(*at))
      if (!llvm::isLegalUTF8Sequence(at, end))
        return false;
  }
  return true;
}

} // namespace xrqc::engine

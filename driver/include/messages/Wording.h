#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// Pieces of messages that the library and the programs both print. This header is not installed.
namespace xrqc::driver {

/// "1 triple", "2 triples".
inline std::string counted(uint64_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

inline std::string outputIsSource(const std::string &path) {
  return "the output " + path + " is among the sources; remove it, or name another file";
}

/// "; did you mean …?" with the candidate that is spelled nearly like the word; else empty.
std::string nearMiss(const std::string &word, const std::vector<std::string> &candidates);

/// The offset itself, or the start of the UTF-8 character that it lies in; at most the text's size.
inline size_t characterStart(std::string_view text, size_t offset) {
  if (offset >= text.size())
    return text.size();
  while (offset > 0 && (text[offset] & 0xC0) == 0x80)
    --offset;
  return offset;
}

} // namespace xrqc::driver

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xrqc::frontend {

/// Characters of the query, from `begin` up to `end`.
struct Range {
  uint32_t begin = 0, end = 0;
};

/// A query as valid UTF-8, without a byte-order mark and with line feeds for line ends.
class SourceText {
public:
  /// Decodes as far as it can; see `problem`.
  explicit SourceText(std::string_view bytes);

  const std::string &text() const { return text_; }
  /// In characters.
  uint32_t size() const { return offsets_.size() - 1; }
  std::string_view operator[](Range range) const;
  /// U+0000 past the end.
  char32_t characterAt(uint32_t index) const;

  /// Why the text ends before the bytes do.
  const std::optional<std::string> &problem() const { return problem_; }

private:
  std::string text_;
  /// Where each character starts, and where the last one ends.
  std::vector<uint32_t> offsets_;
  std::optional<std::string> problem_;
};

/// Returns false, and appends nothing, for a number that is no Unicode character.
bool appendUtf8(std::string &out, uint32_t character);

} // namespace xrqc::frontend

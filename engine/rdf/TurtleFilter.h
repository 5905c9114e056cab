#pragma once

#include <string>
#include <string_view>

namespace xrqc::engine {

/// Stands before serd, and keeps Turtle and TriG away from three of its faults. It recurses without a limit;
/// it takes `_:b1` and `_:B1` for one node; and it drops the datatype of an integer that a dot follows at
/// once.
class TurtleFilter {
public:
  /// Appends the lines, respelled with the same meaning. Stops, and returns false, at a bracket that nests
  /// too deeply.
  bool append(std::string &out, std::string_view lines);

private:
  /// Each of these takes the offset of a token, and returns the offset after it.
  size_t skipToken(size_t at);
  size_t skipString(size_t at);
  size_t skipLongString(size_t at);
  size_t skipName(size_t at);
  size_t skipNumber(size_t at);

  char charAt(size_t at) const { return at < text_.size() ? text_[at] : '\0'; }
  void insert(size_t at, char c);

  std::string_view text_;
  std::string *out_ = nullptr;
  size_t copied_ = 0;
  unsigned depth_ = 0;
  /// The quote of a long string that is still open.
  char openQuote_ = 0;
};

} // namespace xrqc::engine

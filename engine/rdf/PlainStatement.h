#pragma once

#include <optional>
#include <string_view>

namespace xrqc::engine {

/// A line of N-Triples or N-Quads that needs no decoding: its IRIs are absolute, and nothing is escaped. Most
/// lines of a dump are such, and splitting one takes a fifth of the time that serd needs.
struct PlainStatement {
  struct Resource {
    std::string_view text;
    bool isBlank = false;
  };

  Resource subject;
  std::string_view predicate;
  /// Of a literal, its lexical form.
  Resource object;
  bool hasLiteral = false;
  std::string_view language, datatype;
  /// Empty in a triple.
  Resource graph;
};

/// Takes the first line off the text, if it is a plain statement. Any other line, be it right or wrong, is
/// serd's to judge. Bytes past ASCII are not checked.
std::optional<PlainStatement> takePlainStatement(std::string_view &text);

} // namespace xrqc::engine

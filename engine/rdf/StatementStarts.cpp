#include "engine/rdf/StatementStarts.h"

#include "ir/XmlText.h"

#include <algorithm>
#include <string>

namespace xrqc::engine {
namespace {

/// The place after the next `end` that is not escaped, or `npos`.
size_t pastUnescaped(std::string_view text, size_t at, std::string_view end) {
  for (; at < text.size(); at += text[at] == '\\' ? 2 : 1)
    if (text[at] == end[0] && text.substr(at).starts_with(end))
      return at + end.size();
  return std::string_view::npos;
}

} // namespace

size_t StatementStarts::findBadOne(std::string_view lines) {
  for (size_t at = 0; at < lines.size();) {
    const char c = lines[at];
    if (place_ == Place::InLongString) {
      at = pastUnescaped(lines, at, std::string(3, quote_));
      place_ = at == std::string_view::npos ? Place::InLongString : Place::InStatement;
    } else if (ir::isXmlSpace(c)) {
      ++at;
    } else if (c == '#') {
      at = lines.find_first_of("\r\n", at);
    } else if (c == '<') {
      at = lines.find('>', at);
      place_ = Place::InStatement;
    } else if (c == '_') {
      // A label may hold dots, but does not end in one.
      const size_t end = std::min(lines.find_first_of(" \t\r\n<\"#", at), lines.size());
      at = lines.find_last_not_of('.', end - 1) + 1;
      place_ = Place::InStatement;
    } else if (place_ == Place::BeforeStatement) {
      return at;
    } else if (c == '"' || c == '\'') {
      quote_ = c;
      const bool isLong = lines.substr(at).starts_with(std::string(3, c));
      at = isLong ? at + 3 : pastUnescaped(lines, at + 1, {&quote_, 1});
      place_ = isLong ? Place::InLongString : Place::InStatement;
    } else {
      place_ = c == '.' ? Place::BeforeStatement : Place::InStatement;
      ++at;
    }
  }
  return std::string_view::npos;
}

} // namespace xrqc::engine

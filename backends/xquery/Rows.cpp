#include "backends/xquery/Rows.h"

namespace xrqc::backends::xquery {
namespace {

std::string_view appendUnescaped(std::string &out, std::string_view field) {
  const size_t start = out.size();
  for (size_t at = 0; at < field.size(); ++at) {
    char c = field[at];
    if (c == '\\' && at + 1 < field.size()) {
      c = field[++at];
      c = c == 't' ? '\t' : c == 'n' ? '\n' : c == 'r' ? '\r' : c;
    }
    out += c;
  }
  return std::string_view(out).substr(start);
}

} // namespace

bool RowReader::read(std::string_view piece, Sink sink) {
  for (size_t end = piece.find('\n'); end != std::string_view::npos; end = piece.find('\n')) {
    split(pending_.empty() ? piece.substr(0, end) : pending_.append(piece, 0, end));
    const bool wanted = sink(fields_);
    pending_.clear();
    if (!wanted)
      return false;
    piece.remove_prefix(end + 1);
  }
  pending_ += piece;
  return true;
}

void RowReader::split(std::string_view line) {
  // A server on Windows ends its lines with a carriage return too.
  if (line.ends_with('\r'))
    line.remove_suffix(1);
  fields_.clear();
  unescaped_.clear();
  // The fields point into it, so it must not move.
  unescaped_.reserve(line.size());
  for (size_t start = 0; start <= line.size();) {
    const std::string_view field = line.substr(start, line.find('\t', start) - start);
    start += field.size() + 1;
    fields_.push_back(field.find('\\') == std::string_view::npos ? field
                                                                 : appendUnescaped(unescaped_, field));
  }
}

} // namespace xrqc::backends::xquery

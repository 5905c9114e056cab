#include "frontend/syntax/XQueryCursor.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::frontend {
namespace {

bool isAsciiDigit(char32_t character) {
  return character >= '0' && character <= '9';
}

} // namespace

/// Past ASCII, the engine tells which characters a name can hold.
bool XQueryCursor::startsName(char32_t character) {
  return character >= 0x80 || character == '_' || llvm::isAlpha(static_cast<char>(character));
}

bool XQueryCursor::sees(std::string_view wanted) const {
  for (uint32_t index = 0; index < wanted.size(); ++index)
    if (peek(index) != static_cast<char32_t>(wanted[index]))
      return false;
  return true;
}

bool XQueryCursor::take(std::string_view wanted) {
  const bool found = sees(wanted);
  at += found ? wanted.size() : 0;
  return found;
}

void XQueryCursor::skipPast(std::string_view closer, uint32_t begin, const std::string &what) {
  for (; !take(closer); ++at)
    if (isAtEnd())
      failUnclosed(begin, what);
}

void XQueryCursor::skipSpace() {
  uint32_t comment = at;
  for (size_t depth = 0;;) {
    comment = depth == 0 ? at : comment;
    if (take("(:"))
      ++depth;
    else if (depth > 0 && take(":)"))
      --depth;
    else if (depth > 0 && isAtEnd())
      failUnclosed(comment, "comment");
    else if (depth > 0 || peek() == ' ' || peek() == '\t' || peek() == '\n')
      ++at;
    else
      return;
  }
}

void XQueryCursor::skipNumber() {
  while (isAsciiDigit(peek()) || peek() == '.')
    ++at;
  const uint32_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
  if ((peek() == 'e' || peek() == 'E') && isAsciiDigit(peek(1 + sign)))
    for (at += 1 + sign; isAsciiDigit(peek());)
      ++at;
}

std::string_view XQueryCursor::takeName() {
  const uint32_t begin = at;
  if (startsName(peek()))
    while (startsName(peek()) || isAsciiDigit(peek()) || peek() == '-' || peek() == '.')
      ++at;
  return text({begin, at});
}

std::string_view XQueryCursor::takeVariableName() {
  const uint32_t begin = at;
  while (startsName(peek()) || isAsciiDigit(peek()))
    ++at;
  return text({begin, at});
}

std::string_view XQueryCursor::lookAhead() {
  const uint32_t before = at;
  skipSpace();
  std::string_view next = takeName();
  if (next.empty() && !isAtEnd())
    next = text({at, at + 1});
  at = before;
  return next;
}

void XQueryCursor::cutAt(uint32_t place) {
  if (cut_ < place)
    pieces.push_back({ir::XQuery::Piece::Kind::Text, std::string(text({cut_, place})), cut_});
  cut_ = place;
}

void XQueryCursor::replace(Range range, ir::XQuery::Piece::Kind kind, std::string text) {
  cutAt(range.begin);
  pieces.push_back({kind, std::move(text), range.begin});
  cut_ = range.end;
}

void XQueryCursor::failUnclosed(uint32_t begin, const std::string &what) {
  throw Problem{{begin, begin + 1}, "this " + what + " of the XQuery is not closed"};
}

} // namespace xrqc::frontend

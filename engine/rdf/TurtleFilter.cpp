#include "engine/rdf/TurtleFilter.h"

#include "engine/load/Limits.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::engine {
namespace {

bool startsTurtleName(char c) {
  return llvm::isAlpha(c) || !llvm::isASCII(c) || c == '_' || c == ':';
}

bool continuesTurtleName(char c) {
  return startsTurtleName(c) || llvm::isDigit(c) || c == '-' || c == '.' || c == '%' || c == '\\';
}

} // namespace

bool TurtleFilter::append(std::string &out, std::string_view lines) {
  text_ = lines;
  out_ = &out;
  copied_ = 0;
  size_t at = openQuote_ ? skipLongString(0) : 0;
  while (at < text_.size() && depth_ <= limits::turtleDepth)
    at = skipToken(at);
  out.append(text_.substr(0, at).substr(copied_));
  return depth_ <= limits::turtleDepth;
}

void TurtleFilter::insert(size_t at, char c) {
  out_->append(text_, copied_, at - copied_).push_back(c);
  copied_ = at;
}

size_t TurtleFilter::skipToken(size_t at) {
  switch (const char c = text_[at]) {
  case '<':
    return text_.find('>', at);
  case '#':
    return text_.find_first_of("\r\n", at);
  case '"':
  case '\'':
    return skipString(at);
  case '@':
    do
      ++at;
    while (llvm::isAlnum(charAt(at)) || charAt(at) == '-');
    return at;
  case '[':
  case '(':
    ++depth_;
    return at + 1;
  case ']':
  case ')':
    depth_ -= depth_ > 0 ? 1 : 0;
    return at + 1;
  default:
    return llvm::isDigit(c) ? skipNumber(at) : startsTurtleName(c) ? skipName(at) : at + 1;
  }
}

size_t TurtleFilter::skipString(size_t at) {
  const char quote = text_[at];
  if (charAt(at + 1) == quote && charAt(at + 2) == quote) {
    openQuote_ = quote;
    return skipLongString(at + 3);
  }
  for (++at; at < text_.size() && text_[at] != quote; ++at)
    if (text_[at] == '\\')
      ++at;
  return at + 1;
}

size_t TurtleFilter::skipLongString(size_t at) {
  for (; at < text_.size(); ++at) {
    if (text_[at] == '\\') {
      ++at;
    } else if (text_[at] == openQuote_ && charAt(at + 1) == openQuote_ && charAt(at + 2) == openQuote_) {
      openQuote_ = 0;
      return at + 3;
    }
  }
  return at;
}

size_t TurtleFilter::skipName(size_t at) {
  // With "x" before every label that starts with b, B or x, labels stay distinct and none looks like serd's.
  if (const char first = charAt(at + 2);
      text_[at] == '_' && charAt(at + 1) == ':' && (first == 'b' || first == 'B' || first == 'x'))
    insert(at + 2, 'x');
  while (continuesTurtleName(charAt(at)))
    at += text_[at] == '\\' ? 2 : 1;
  return at;
}

size_t TurtleFilter::skipNumber(size_t at) {
  while (llvm::isDigit(charAt(at)))
    ++at;
  auto isExponent = [&](size_t place) {
    const char sign = charAt(place + 1);
    return llvm::toLower(charAt(place)) == 'e' &&
           llvm::isDigit(charAt(place + (sign == '+' || sign == '-' ? 2 : 1)));
  };
  if (isExponent(at))
    return at + 1;
  if (charAt(at) != '.' || llvm::isDigit(charAt(at + 1)))
    return at;
  if (isExponent(at + 1))
    return at + 2;
  insert(at, ' ');
  return at;
}

} // namespace xrqc::engine

#include "engine/rdf/PlainStatement.h"

#include "ir/Iri.h"

#include <llvm/ADT/StringExtras.h>

#include <array>
#include <bit>
#include <cstring>

namespace xrqc::engine {
namespace {

using SixteenBytes = unsigned char __attribute__((vector_size(16)));

/// The offset of the first byte that `ends`, which takes sixteen at once and must hold for a zero.
template <typename Ends>
size_t lengthOfRun(std::string_view text, Ends ends) {
  for (size_t at = 0;; at += sizeof(SixteenBytes)) {
    SixteenBytes bytes{};
    if (text.size() - at >= sizeof bytes)
      std::memcpy(&bytes, text.data() + at, sizeof bytes);
    else
      std::memcpy(&bytes, text.data() + at, text.size() - at);
    const auto [low, high] = std::bit_cast<std::array<uint64_t, 2>>(ends(bytes));
    if ((low | high) != 0)
      return at + (low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high)) / 8;
  }
}

/// Each step says whether the line is still plain.
class PlainLine {
public:
  explicit PlainLine(std::string_view text) : rest_(text) {}

  bool read(PlainStatement &statement) {
    if (!resource(statement.subject) || !spaces() || !iri(statement.predicate) || !spaces())
      return false;
    statement.hasLiteral = skip('"');
    if (!(statement.hasLiteral ? literal(statement) : resource(statement.object)) || !spaces())
      return false;
    if (!skip('.') && !(resource(statement.graph) && spaces() && skip('.')))
      return false;
    skip('\r');
    return skip('\n');
  }

  std::string_view rest() const { return rest_; }

private:
  bool skip(char c) {
    if (!rest_.starts_with(c))
      return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view take(size_t size) {
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  template <typename Belongs>
  bool skipSome(Belongs belongs) {
    return !take(std::find_if_not(rest_.begin(), rest_.end(), belongs) - rest_.begin()).empty();
  }

  bool spaces() {
    return skipSome([](char c) { return c == ' ' || c == '\t'; });
  }

  bool iri(std::string_view &text) {
    if (!skip('<'))
      return false;
    text = take(lengthOfRun(rest_, [](SixteenBytes c) {
      return (c <= ' ') | (c == '"') | (c == '<') | (c == '>') | (c == '\\') | (c == '^') | (c == '`') |
             ((c >= '{') & (c <= '}'));
    }));
    return skip('>') && ir::hasScheme(text);
  }

  bool resource(PlainStatement::Resource &term) {
    term.isBlank = skip('_');
    if (!term.isBlank)
      return iri(term.text);
    if (!skip(':'))
      return false;
    const char *start = rest_.data();
    const bool hasLabel = skipSome([](char c) { return llvm::isAlnum(c); });
    term.text = {start, rest_.data()};
    return hasLabel;
  }

  bool literal(PlainStatement &statement) {
    statement.object.text =
        take(lengthOfRun(rest_, [](SixteenBytes c) { return (c < ' ') | (c == '"') | (c == '\\'); }));
    if (!skip('"'))
      return false;
    if (skip('^'))
      return skip('^') && iri(statement.datatype);
    if (!skip('@'))
      return true;
    const char *start = rest_.data();
    bool isTag = skipSome([](char c) { return llvm::isAlpha(c); });
    while (isTag && skip('-'))
      isTag = skipSome([](char c) { return llvm::isAlnum(c); });
    statement.language = {start, rest_.data()};
    return isTag;
  }

  std::string_view rest_;
};

} // namespace

std::optional<PlainStatement> takePlainStatement(std::string_view &text) {
  PlainLine line(text);
  PlainStatement statement;
  if (!line.read(statement))
    return std::nullopt;
  text = line.rest();
  return statement;
}

} // namespace xrqc::engine

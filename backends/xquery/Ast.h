#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// As much of XQuery's syntax as it takes to bracket and indent a query.
namespace xrqc::backends::xquery {

struct Expr {
  enum class Kind : uint8_t {
    Atom,   ///< `text`
    List,   ///< the operands with commas between them, after `text` and before `close`
    Infix,  ///< the operands with the operator `text` between them
    Chain,  ///< the operands side by side: steps, predicates and arguments
    Clause, ///< `text`, then the operand
    Flwor,  ///< clauses, one a line
  };

  Kind kind = Kind::Atom;
  std::string text, close;
  std::vector<Expr> operands;
};

using Clauses = std::vector<Expr>;

/// How many bytes at the start of the text are characters that XML allows, in UTF-8.
size_t xmlPrefixLength(std::string_view text);
inline bool isXmlText(std::string_view text) {
  return xmlPrefixLength(text) == text.size();
}

/// The string literal for a text. All text from users and their data enters a query through it. A character
/// that XML forbids has no literal, and is an ir::Error.
std::string quote(std::string_view text);

/// A comment that holds the text, and is followed by a line end. What would end it, open another or be
/// refused by a parser is written as \uXXXX.
std::string comment(std::string_view text);

/// Syntax as it stands: a variable, a number or a step.
Expr atom(std::string text);
Expr literal(std::string_view text);
Expr call(const std::string &function, std::vector<Expr> arguments);
/// One item needs no brackets.
Expr sequence(std::vector<Expr> items);
Expr literals(const std::vector<std::string> &texts);
Expr array(std::vector<Expr> members);
/// Each entry is a `mapEntry`.
Expr map(std::vector<Expr> entries);
Expr mapEntry(std::string_view key, Expr value);
Expr infix(std::string symbol, std::vector<Expr> operands);
/// Appends steps, a look-up or arguments.
Expr chain(Expr base, Expr suffix);
Expr filter(Expr base, std::vector<Expr> predicates);

Expr forClause(const std::string &variable, Expr items);
Expr letClause(const std::string &variable, Expr value);
Expr whereClause(Expr condition);
Expr groupClause(const std::string &variable, Expr key);
Expr flwor(Clauses clauses, Expr result);

/// Breaks and indents whatever is too long for a line.
std::string print(const Expr &expression);
std::string printDeclaration(const std::string &variable, Expr value);

} // namespace xrqc::backends::xquery

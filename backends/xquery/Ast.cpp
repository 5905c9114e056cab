#include "backends/xquery/Ast.h"

#include "ir/Error.h"
#include "ir/Term.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>
#include <llvm/Support/ConvertUTF.h>

namespace xrqc::backends::xquery {
namespace {

using Kind = Expr::Kind;

Expr listOf(std::string open, std::vector<Expr> items, std::string close) {
  return {Kind::List, std::move(open), std::move(close), std::move(items)};
}

std::vector<Expr> only(Expr operand) {
  std::vector<Expr> operands;
  operands.push_back(std::move(operand));
  return operands;
}

Expr clauseOf(std::string head, Expr operand) {
  return {Kind::Clause, std::move(head), {}, only(std::move(operand))};
}

constexpr int postfixStrength = 6;

int strengthOf(llvm::StringRef symbol) {
  return llvm::StringSwitch<int>(symbol).Case("or", 1).Case("and", 2).Case("||", 4).Case("!", 5).Default(3);
}

/// Brackets an expression that binds less tightly than its place asks for.
Expr operandOf(int strength, Expr operand) {
  if (operand.kind == Kind::Flwor || (operand.kind == Kind::Infix && strengthOf(operand.text) <= strength))
    return listOf("(", only(std::move(operand)), ")");
  return operand;
}

class LayoutPrinter {
public:
  std::string take() { return std::move(out_); }

  void write(const Expr &expression, size_t indent) {
    const bool fits = roomAfter(expression, lineWidth - static_cast<long>(out_.size() - lineStart_)) >= 0;
    switch (expression.kind) {
    case Kind::Atom:
      out_ += expression.text;
      break;
    case Kind::List:
      writeList(expression, indent, fits);
      break;
    case Kind::Infix:
      writeInfix(expression, indent, fits);
      break;
    case Kind::Chain:
      for (const Expr &part : expression.operands)
        write(part, indent);
      break;
    case Kind::Clause:
      writeClause(expression, indent);
      break;
    case Kind::Flwor:
      for (const Expr &clause : expression.operands) {
        if (&clause != &expression.operands.front())
          newLine(indent);
        write(clause, indent);
      }
      break;
    }
  }

private:
  static constexpr long lineWidth = 100;

  /// Negative once the line is full, so that a long list is not measured to its end.
  static long roomAfter(const Expr &expression, long room) {
    if (expression.kind == Kind::Flwor)
      return -1;
    room -= static_cast<long>(expression.text.size() + expression.close.size());
    const long gap = expression.kind == Kind::Chain ? 0 : 2;
    for (const Expr &operand : expression.operands) {
      if (room < 0)
        break;
      room = roomAfter(operand, room) - (&operand == &expression.operands.back() ? 0 : gap);
    }
    return room;
  }

  void newLine(size_t indent) {
    out_ += '\n';
    lineStart_ = out_.size();
    out_.append(indent, ' ');
  }

  void writeList(const Expr &list, size_t indent, bool fits) {
    const bool isMap = list.close == "}";
    const bool hugs = list.operands.size() == 1 && list.operands[0].kind == Kind::List && !isMap;
    const bool breaks = !fits && !hugs && !list.operands.empty();
    out_ += list.text;
    for (const Expr &item : list.operands) {
      const bool isFirst = &item == &list.operands.front();
      out_ += isFirst ? "" : ",";
      if (breaks)
        newLine(indent + 2);
      else if (!isFirst || isMap)
        out_ += ' ';
      write(item, breaks ? indent + 2 : indent);
    }
    if (breaks)
      newLine(indent);
    else if (isMap)
      out_ += ' ';
    out_ += list.close;
  }

  void writeInfix(const Expr &expression, size_t indent, bool fits) {
    const bool breaks = !fits && strengthOf(expression.text) <= strengthOf("and");
    for (const Expr &operand : expression.operands) {
      if (&operand != &expression.operands.front()) {
        if (breaks)
          newLine(indent);
        else
          out_ += ' ';
        out_.append(expression.text).append(" ");
      }
      write(operand, indent);
    }
  }

  void writeClause(const Expr &clause, size_t indent) {
    out_ += clause.text;
    if (clause.operands[0].kind == Kind::Flwor)
      newLine(indent += 2);
    else
      out_ += ' ';
    write(clause.operands[0], indent);
  }

  std::string out_;
  size_t lineStart_ = 0;
};

} // namespace

size_t xmlPrefixLength(std::string_view text) {
  const auto *begin = reinterpret_cast<const llvm::UTF8 *>(text.data());
  const auto *end = begin + text.size();
  for (const llvm::UTF8 *at = begin; at != end;) {
    const size_t length = at - begin;
    llvm::UTF32 c = *at;
    if (c < 0x80)
      ++at;
    else if (llvm::convertUTF8Sequence(&at, end, &c, llvm::strictConversion) != llvm::conversionOK)
      return length;
    if ((c < 0x20 && !ir::isXmlSpace(static_cast<char>(c))) || c == 0xFFFE || c == 0xFFFF)
      return length;
  }
  return text.size();
}

std::string quote(std::string_view text) {
  if (!isXmlText(text))
    throw ir::Error(ir::Fault::Usage, ir::quoteString(text) + " holds a character that XML forbids");
  // Parsers turn each kind of line end into a line feed, unless it is a character reference.
  constexpr std::pair<std::string_view, std::string_view> escapes[] = {{"\"", "\"\""},
                                                                       {"&", "&amp;"},
                                                                       {"\t", "&#9;"},
                                                                       {"\n", "&#10;"},
                                                                       {"\r", "&#13;"},
                                                                       {"\xC2\x85", "&#x85;"},
                                                                       {"\xE2\x80\xA8", "&#x2028;"}};
  std::string out = "\"";
  while (!text.empty()) {
    const auto *escape =
        text[0] > '&' && llvm::isASCII(text[0])
            ? std::end(escapes)
            : llvm::find_if(escapes, [&](auto pair) { return text.starts_with(pair.first); });
    const bool isPlain = escape == std::end(escapes);
    out += isPlain ? text.substr(0, 1) : escape->second;
    text.remove_prefix(isPlain ? 1 : escape->first.size());
  }
  return out + '"';
}

std::string comment(std::string_view text) {
  std::string out = "(: ";
  while (!text.empty()) {
    const size_t length = xmlPrefixLength(text);
    for (size_t at = 0; at < length; ++at) {
      const bool delimits = text[at] == ':' && (out.back() == '(' || text.substr(at).starts_with(":)"));
      out += delimits ? "\\u003A" : text[at] == '\n' ? "\n   " : text.substr(at, 1);
    }
    text.remove_prefix(length);
    if (text.empty())
      break;
    out += llvm::isASCII(text[0]) ? "\\u00" + llvm::toHex(text.substr(0, 1)) : "\\uFFFD";
    do
      text.remove_prefix(1);
    while (!text.empty() && (text[0] & 0xC0) == 0x80);
  }
  return out + " :)\n";
}

Expr atom(std::string text) {
  return {Kind::Atom, std::move(text), {}, {}};
}

Expr literal(std::string_view text) {
  return atom(quote(text));
}

Expr call(const std::string &function, std::vector<Expr> arguments) {
  return listOf(function + "(", std::move(arguments), ")");
}

Expr sequence(std::vector<Expr> items) {
  return items.size() == 1 ? std::move(items[0]) : listOf("(", std::move(items), ")");
}

Expr literals(const std::vector<std::string> &texts) {
  std::vector<Expr> items;
  items.reserve(texts.size());
  for (const std::string &text : texts)
    items.push_back(literal(text));
  return sequence(std::move(items));
}

Expr array(std::vector<Expr> members) {
  return listOf("[", std::move(members), "]");
}

Expr map(std::vector<Expr> entries) {
  return listOf("map {", std::move(entries), "}");
}

Expr mapEntry(std::string_view key, Expr value) {
  return clauseOf(quote(key) + ":", std::move(value));
}

Expr infix(std::string symbol, std::vector<Expr> operands) {
  if (operands.size() == 1)
    return std::move(operands[0]);
  for (Expr &operand : operands)
    operand = operandOf(strengthOf(symbol), std::move(operand));
  return {Kind::Infix, std::move(symbol), {}, std::move(operands)};
}

Expr chain(Expr base, Expr suffix) {
  if (base.kind != Kind::Chain)
    base = {Kind::Chain, {}, {}, only(operandOf(postfixStrength, std::move(base)))};
  base.operands.push_back(operandOf(postfixStrength, std::move(suffix)));
  return base;
}

Expr filter(Expr base, std::vector<Expr> predicates) {
  for (Expr &predicate : predicates)
    base = chain(std::move(base), array(only(std::move(predicate))));
  return base;
}

Expr forClause(const std::string &variable, Expr items) {
  return clauseOf("for " + variable + " in", std::move(items));
}

Expr letClause(const std::string &variable, Expr value) {
  return clauseOf("let " + variable + " :=", std::move(value));
}

Expr whereClause(Expr condition) {
  return clauseOf("where", std::move(condition));
}

Expr groupClause(const std::string &variable, Expr key) {
  return clauseOf("group by " + variable + " :=", std::move(key));
}

Expr flwor(Clauses clauses, Expr result) {
  clauses.push_back(clauseOf("return", std::move(result)));
  return {Kind::Flwor, {}, {}, std::move(clauses)};
}

std::string print(const Expr &expression) {
  LayoutPrinter printer;
  printer.write(expression, 0);
  return printer.take();
}

std::string printDeclaration(const std::string &variable, Expr value) {
  return print(clauseOf("declare variable " + variable + " :=", std::move(value))) + ";\n";
}

} // namespace xrqc::backends::xquery

#include "backends/xquery/ValueTests.h"

#include "backends/xquery/RegexTests.h"
#include "ir/Words.h"

#include <llvm/ADT/StringExtras.h>

#include <charconv>
#include <cmath>

namespace xrqc::backends::xquery {
namespace {

using ir::Comparison;

std::string symbolOf(Comparison comparison) {
  return std::string(ir::spellingOf(comparison));
}

Expr numberLiteral(double number) {
  if (!std::isfinite(number))
    return call("xs:double", {literal(std::isnan(number) ? "NaN" : number > 0 ? "INF" : "-INF")});
  char digits[32];
  std::string text(digits, std::to_chars(digits, std::end(digits), number).ptr);
  // Without an exponent it is an integer or a decimal, whose precision is the engine's choice.
  return atom(text.size() > 15 && text.find('e') == std::string::npos ? text + "e0" : text);
}

/// UTF-16 orders two texts as their code points do, unless each has a character from U+E000 on.
Expr orderOf(Module &module, const Expr &value, std::string_view operand) {
  const bool isHigh = llvm::any_of(operand, [](unsigned char byte) { return byte >= 0xEE; });
  return isHigh && module.mustAvoid(Departure::ComparesCodeUnits)
             ? module.local("compare", {value, literal(operand)})
             : call("compare", {value, literal(operand)});
}

/// `compare` keeps BaseX from a range look-up in its index, which lacks long values.
Expr compareStrings(Module &module, Comparison comparison, const Expr &value, std::string_view operand) {
  switch (comparison) {
  case Comparison::Equal:
  case Comparison::NotEqual:
    return infix(symbolOf(comparison), {value, literal(operand)});
  case Comparison::Contains:
  case Comparison::StartsWith:
  case Comparison::EndsWith:
    return call(symbolOf(comparison), {value, literal(operand)});
  case Comparison::Less:
  case Comparison::LessOrEqual:
  case Comparison::Greater:
  case Comparison::GreaterOrEqual:
    return infix(symbolOf(comparison), {orderOf(module, value, operand), atom("0")});
  case Comparison::Matches:
  case Comparison::ContainsText:
    break;
  }
  llvm_unreachable("the operand is no plain string");
}

/// No value equals or holds an operand with a character that XML forbids. In the order, it lies just before
/// the text that ends in the next allowed character instead.
Expr compareWithForbidden(Module &module, Comparison comparison, const Expr &value,
                          const std::string &operand) {
  const size_t length = xmlPrefixLength(operand);
  const auto forbidden = static_cast<unsigned char>(operand[length]);
  const char *next = forbidden < '\t' ? "\t" : forbidden < '\r' ? "\r" : forbidden < ' ' ? " " : "\U00010000";
  const std::string bound = operand.substr(0, length) + next;
  switch (comparison) {
  case Comparison::Less:
  case Comparison::LessOrEqual:
    return compareStrings(module, Comparison::Less, value, bound);
  case Comparison::Greater:
  case Comparison::GreaterOrEqual:
    return compareStrings(module, Comparison::GreaterOrEqual, value, bound);
  case Comparison::NotEqual:
    return call("true", {});
  case Comparison::Equal:
  case Comparison::Contains:
  case Comparison::StartsWith:
  case Comparison::EndsWith:
    return call("false", {});
  case Comparison::Matches:
  case Comparison::ContainsText:
    break;
  }
  llvm_unreachable("the operand is no plain string");
}

} // namespace

Expr compareNumber(Expr number, const ir::ValueTest &test) {
  return infix(symbolOf(test.comparison), {std::move(number), numberLiteral(std::get<double>(test.operand))});
}

Expr testValue(Module &module, const ir::ValueTest &test, ir::NodeKind kind) {
  // BaseX makes `n >= 7 or n <= 10` true also where n is empty, so the comparison stands in a predicate.
  if (std::holds_alternative<double>(test.operand))
    return call("exists", {filter(module.local("number", {module.stringOf(atom("."), kind)}),
                                  {compareNumber(atom("."), test)})});
  const auto &operand = std::get<std::string>(test.operand);
  Expr value = module.valueOf(atom("."), kind);
  if (test.normalized)
    value = call("normalize-space", {std::move(value)});
  if (test.comparison == Comparison::Matches)
    return matchRegex(module, std::move(value), operand, test.flags);
  if (test.comparison == Comparison::ContainsText)
    return call("contains", {module.local("words", {std::move(value)}),
                             literal(" " + llvm::join(ir::wordsOf(operand), " ") + " ")});
  return isXmlText(operand) ? compareStrings(module, test.comparison, value, operand)
                            : compareWithForbidden(module, test.comparison, value, operand);
}

} // namespace xrqc::backends::xquery

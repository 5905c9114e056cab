#include "backends/xquery/ValueTests.h"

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

/// `compare` keeps BaseX from a range look-up in its index, which lacks long values.
Expr compareStrings(Comparison comparison, const Expr &value, std::string_view operand) {
  switch (comparison) {
  case Comparison::Equal:
  case Comparison::NotEqual:
    return infix(symbolOf(comparison), {value, literal(operand)});
  case Comparison::Contains:
  case Comparison::StartsWith:
    return call(symbolOf(comparison), {value, literal(operand)});
  default:
    return infix(symbolOf(comparison), {call("compare", {value, literal(operand)}), atom("0")});
  }
}

/// No value equals or holds an operand with a character that XML forbids. In the order, it lies just before
/// the text that ends in the next allowed character instead.
Expr compareWithForbidden(Comparison comparison, const Expr &value, const std::string &operand) {
  const size_t length = xmlPrefixLength(operand);
  const auto forbidden = static_cast<unsigned char>(operand[length]);
  const char *next = forbidden < '\t' ? "\t" : forbidden < '\r' ? "\r" : forbidden < ' ' ? " " : "\U00010000";
  const std::string bound = operand.substr(0, length) + next;
  switch (comparison) {
  case Comparison::Less:
  case Comparison::LessOrEqual:
    return compareStrings(Comparison::Less, value, bound);
  case Comparison::Greater:
  case Comparison::GreaterOrEqual:
    return compareStrings(Comparison::GreaterOrEqual, value, bound);
  default:
    return call(comparison == Comparison::NotEqual ? "true" : "false", {});
  }
}

} // namespace

Expr testValue(Module &module, const ir::ValueTest &test) {
  if (const auto *number = std::get_if<double>(&test.operand))
    return infix(symbolOf(test.comparison),
                 {module.local("number", {call("string", {})}), numberLiteral(*number)});
  const auto &operand = std::get<std::string>(test.operand);
  const Expr value = test.normalized ? call("normalize-space", {}) : atom(".");
  return isXmlText(operand) ? compareStrings(test.comparison, value, operand)
                            : compareWithForbidden(test.comparison, value, operand);
}

} // namespace xrqc::backends::xquery

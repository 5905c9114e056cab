#include "runtime/expressions/Comparison.h"

#include "ir/XmlText.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/Number.h"

namespace xrqc::runtime::expressions {
namespace {

/// Absent: the values cannot be compared. Unordered: one is NaN.
using ValueOrder = std::optional<std::partial_ordering>;

/// The type under which the operand is compared, where Double stands for all numbers.
Type comparedType(const Operand &operand, const Operand &other) {
  if (isNumeric(operand.type))
    return Type::Double;
  if (operand.type != Type::Untyped)
    return operand.type;
  if (isNumeric(other.type))
    return Type::Double;
  const bool lendsType = other.type == Type::Iri || other.type == Type::Boolean || isMoment(other.type);
  return lendsType ? other.type : Type::String;
}

template <typename Parsed>
ValueOrder orderOfParsed(const std::optional<Parsed> &left, const std::optional<Parsed> &right) {
  return left && right ? ValueOrder(*left <=> *right) : std::nullopt;
}

ValueOrder orderOfValues(Type type, const Operand &left, const Operand &right) {
  switch (type) {
  case Type::Place:
  case Type::String:
    return left.text <=> right.text;
  case Type::Double:
    return orderOfParsed(Number::of(left), Number::of(right));
  case Type::Boolean:
    return orderOfParsed(parseBoolean(left.text), parseBoolean(right.text));
  case Type::Date:
  case Type::DateTime:
  case Type::Time:
  case Type::GYear:
  case Type::GYearMonth: {
    const auto first = DateTime::parse(type, left.text), second = DateTime::parse(type, right.text);
    const auto order = first && second ? compareMoments(*first, *second) : std::partial_ordering::unordered;
    return order == std::partial_ordering::unordered ? ValueOrder() : order;
  }
  default:
    return std::nullopt;
  }
}

std::partial_ordering orderOfUntyped(const Operand &left, const Operand &right) {
  const std::optional<Number> first = Number::of(left), second = Number::of(right);
  if (first && second)
    return *first <=> *second;
  if (first || second)
    return first ? std::partial_ordering::less : std::partial_ordering::greater;
  return left.text <=> right.text;
}

bool hasKnownValue(Type type, const Operand &operand) {
  return type == Type::XmlLiteral || orderOfValues(type, operand, operand).has_value();
}

std::optional<bool> areEqual(const Operand &left, const Operand &right) {
  const Type leftType = comparedType(left, right), rightType = comparedType(right, left);
  if (leftType == rightType) {
    if (leftType == Type::Iri || leftType == Type::XmlLiteral)
      return left.text == right.text;
    if (const ValueOrder order = orderOfValues(leftType, left, right))
      return std::is_eq(*order);
  }
  if (isSameTerm(left, right))
    return true;
  // Two literals may be different spellings of one value, unless both values are known.
  if (!left.isLiteral() || !right.isLiteral() || leftType == Type::LanguageString ||
      rightType == Type::LanguageString ||
      (leftType != rightType && hasKnownValue(leftType, left) && hasKnownValue(rightType, right)))
    return false;
  return std::nullopt;
}

ValueOrder orderOf(const Operand &left, const Operand &right) {
  if (left.type == Type::Untyped && right.type == Type::Untyped)
    return orderOfUntyped(left, right);
  const Type type = comparedType(left, right);
  return type == comparedType(right, left) ? orderOfValues(type, left, right) : std::nullopt;
}

} // namespace

std::optional<bool> parseBoolean(std::string_view text) {
  text = ir::trimXmlSpace(text);
  if (text == "true" || text == "1")
    return true;
  if (text == "false" || text == "0")
    return false;
  return std::nullopt;
}

std::optional<bool> effectiveBooleanValue(const Operand &operand) {
  if (operand.type == Type::Boolean)
    return parseBoolean(operand.text).value_or(false);
  if (operand.isString())
    return !operand.text.empty();
  if (!isNumeric(operand.type))
    return std::nullopt;
  const std::optional<Number> number = Number::of(operand);
  return number && !number->isZeroOrNan();
}

bool isSameTerm(const Operand &left, const Operand &right) {
  if (left.type == Type::Blank || right.type == Type::Blank)
    return left.value == right.value;
  return left.isLiteral() == right.isLiteral() && left.text == right.text && left.tag == right.tag;
}

std::optional<bool> compare(ir::Function comparison, const Operand &left, const Operand &right) {
  if (left.isError() || right.isError() || (left.type == Type::Place) != (right.type == Type::Place))
    return std::nullopt;
  if (comparison == ir::Function::Equal || comparison == ir::Function::NotEqual) {
    const std::optional<bool> equal = areEqual(left, right);
    return equal ? std::optional(*equal == (comparison == ir::Function::Equal)) : std::nullopt;
  }
  const ValueOrder order = orderOf(left, right);
  if (!order)
    return std::nullopt;
  switch (comparison) {
  case ir::Function::Less:
    return std::is_lt(*order);
  case ir::Function::LessOrEqual:
    return std::is_lteq(*order);
  case ir::Function::Greater:
    return std::is_gt(*order);
  default:
    return std::is_gteq(*order);
  }
}

} // namespace xrqc::runtime::expressions

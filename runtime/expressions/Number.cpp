#include "runtime/expressions/Number.h"

#include "ir/Vocabulary.h"
#include "ir/XmlText.h"

#include <array>
#include <charconv>
#include <cmath>

namespace xrqc::runtime::expressions {
namespace {

/// An empty bound is none.
struct IntegerRange {
  std::string_view name, least, greatest;
};

constexpr IntegerRange integerRanges[] = {
    {"int", "-2147483648", "2147483647"},
    {"long", "-9223372036854775808", "9223372036854775807"},
    {"short", "-32768", "32767"},
    {"byte", "-128", "127"},
    {"nonNegativeInteger", "0", ""},
    {"positiveInteger", "1", ""},
    {"nonPositiveInteger", "", "0"},
    {"negativeInteger", "", "-1"},
    {"unsignedLong", "0", "18446744073709551615"},
    {"unsignedInt", "0", "4294967295"},
    {"unsignedShort", "0", "65535"},
    {"unsignedByte", "0", "255"},
};

const IntegerRange *findIntegerRange(std::string_view datatype) {
  if (datatype.starts_with(ir::vocabulary::xsd))
    for (const IntegerRange &range : integerRanges)
      if (range.name == datatype.substr(ir::vocabulary::xsd.size()))
        return &range;
  return nullptr;
}

bool liesIn(const Decimal &number, const IntegerRange &range) {
  return (range.least.empty() || number >= *Decimal::parse(range.least)) &&
         (range.greatest.empty() || number <= *Decimal::parse(range.greatest));
}

Type typeBySpelling(std::string_view text) {
  Type type = Type::Integer;
  for (char c : text) {
    if (c > '9')
      return Type::Double;
    if (c == '.')
      type = Type::Decimal;
  }
  return type;
}

template <typename Float>
std::string scientificText(Float value) {
  std::array<char, 32> buffer{};
  const char *end = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific).ptr;
  const auto [mantissa, exponent] = llvm::StringRef(buffer.data(), end - buffer.data()).split('e');
  return mantissa.str() + (mantissa.contains('.') ? "E" : ".0E") +
         std::to_string(std::strtol(exponent.data(), nullptr, 10));
}

template <typename Arithmetic>
Arithmetic applyOperation(ir::Function operation, const Arithmetic &left, const Arithmetic &right) {
  switch (operation) {
  case ir::Function::Add:
    return left + right;
  case ir::Function::Subtract:
    return left - right;
  case ir::Function::Multiply:
    return left * right;
  default:
    return left / right;
  }
}

double promoted(const Number &number, Type floatingType) {
  return number.castTo(floatingType)->toDouble();
}

} // namespace

Number Number::floating(Type type, double value) {
  Number number(type, 0);
  number.floating_ = type == Type::Float ? static_cast<float>(value) : value;
  return number;
}

std::optional<Number> Number::parse(Type type, std::string_view text) {
  text = ir::trimXmlSpace(text);
  if (type >= Type::Float) {
    const std::optional<double> value = text == "NaN" ? std::nan("") : ir::parseXmlNumber(text);
    return value ? std::optional(floating(type, *value)) : std::nullopt;
  }
  if (type == Type::Integer && text.find('.') != std::string_view::npos)
    return std::nullopt;
  std::optional<Decimal> exact = Decimal::parse(text);
  return exact ? std::optional(Number(type, std::move(*exact))) : std::nullopt;
}

std::optional<Number> Number::of(const Operand &operand) {
  if (operand.type == Type::Untyped)
    return ir::trimXmlSpace(operand.text) == "NaN" ? std::nullopt
                                                   : parse(typeBySpelling(operand.text), operand.text);
  if (!isNumeric(operand.type))
    return std::nullopt;
  std::optional<Number> number = parse(operand.type, operand.text);
  if (number && operand.type == Type::Integer && operand.tag != ir::vocabulary::xsdInteger &&
      !liesIn(number->exact_, *findIntegerRange(operand.tag)))
    return std::nullopt;
  return number;
}

bool Number::isZeroOrNan() const {
  return isExact() ? exact_.isZero() : floating_ == 0 || std::isnan(floating_);
}

std::optional<Decimal> Number::toDecimal() const {
  if (isExact())
    return exact_;
  if (!std::isfinite(floating_))
    return std::nullopt;
  return type_ == Type::Float ? Decimal::shortest(static_cast<float>(floating_))
                              : Decimal::shortest(floating_);
}

std::optional<Number> Number::castTo(Type type) const {
  if (type >= Type::Float)
    return floating(type, type == Type::Float && isExact() ? exact_.toFloat() : toDouble());
  const std::optional<Decimal> exact = toDecimal();
  if (!exact)
    return std::nullopt;
  return Number(type, type == Type::Integer ? exact->rounded(Decimal::Rounding::TowardZero) : *exact);
}

std::string Number::canonicalText() const {
  if (isExact()) {
    const std::string text = exact_.text();
    return type_ == Type::Decimal && text.find('.') == std::string::npos ? text + ".0" : text;
  }
  if (std::isnan(floating_))
    return "NaN";
  if (std::isinf(floating_))
    return floating_ < 0 ? "-INF" : "INF";
  return type_ == Type::Float ? scientificText(static_cast<float>(floating_)) : scientificText(floating_);
}

Operand Number::toOperand(Workspace &workspace) const {
  return Operand::of(type_, workspace.keep(canonicalText()));
}

std::string Number::toString() const {
  if (!isExact() && floating_ == 0)
    return std::signbit(floating_) ? "-0" : "0";
  if (isExact() || (std::abs(floating_) >= 1e-6 && std::abs(floating_) < 1e6))
    return toDecimal()->text();
  return canonicalText();
}

Number Number::negated() const {
  return isExact() ? Number(type_, -exact_) : floating(type_, -floating_);
}

Number Number::absolute() const {
  return exact_.isNegative() || std::signbit(floating_) ? negated() : *this;
}

Number Number::rounded(Decimal::Rounding rounding) const {
  if (isExact())
    return {type_, exact_.rounded(rounding)};
  const double below = std::floor(floating_);
  const bool goesUp = rounding == Decimal::Rounding::Up ||
                      (rounding == Decimal::Rounding::HalfUp && floating_ - below >= 0.5) ||
                      (rounding == Decimal::Rounding::TowardZero && floating_ < 0);
  return floating(type_, goesUp ? std::ceil(floating_) : below);
}

std::partial_ordering Number::operator<=>(const Number &other) const {
  const Type common = std::max(type_, other.type_);
  if (common <= Type::Decimal)
    return exact_ <=> other.exact_;
  return promoted(*this, common) <=> promoted(other, common);
}

std::optional<Number> calculate(ir::Function operation, const Number &left, const Number &right) {
  const bool divides = operation == ir::Function::Divide;
  const Type common = std::max({left.type(), right.type(), divides ? Type::Decimal : Type::Integer});
  if (common >= Type::Float)
    return Number::floating(common,
                            applyOperation(operation, promoted(left, common), promoted(right, common)));
  if (divides && right.isZeroOrNan())
    return std::nullopt;
  return Number(common, applyOperation(operation, *left.toDecimal(), *right.toDecimal()));
}

bool isDerivedInteger(std::string_view datatype) {
  return findIntegerRange(datatype) != nullptr;
}

} // namespace xrqc::runtime::expressions

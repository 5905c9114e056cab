#include "runtime/expressions/SortKeys.h"

#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/DateTime.h"

#include <cmath>

namespace xrqc::runtime::expressions {

ValueKey::ValueKey(const Operand &operand) : text_(operand.text), tag_(operand.tag) {
  if (const std::optional<Number> number = Number::of(operand)) {
    setNumber(*number);
  } else if (operand.isString()) {
    band_ = Band::String;
  } else if (operand.type == Type::Iri) {
    band_ = Band::Iri;
  } else if (operand.type == Type::Blank) {
    band_ = Band::Blank;
    exact_ = operand.value.tag();
  } else if (operand.type == Type::Place) {
    band_ = Band::Place;
  } else if (operand.isError()) {
    band_ = Band::Unbound;
  } else if (const std::optional<DateTime> moment = DateTime::of(operand)) {
    const auto [seconds, fraction] = moment->instant();
    band_ = moment->hasDay()     ? Band::Moment
            : moment->hasMonth() ? Band::GYearMonth
            : moment->hasYear()  ? Band::GYear
                                 : Band::Time;
    approximate_ = static_cast<double>(seconds);
    exact_ = seconds;
    text_ = fraction;
  } else if (const std::optional<bool> truth = parseBoolean(operand.text);
             truth && operand.type == Type::Boolean) {
    band_ = Band::Boolean;
    text_ = Operand::boolean(truth).text;
  }
}

void ValueKey::setNumber(const Number &number) {
  text_ = tag_ = {};
  const double value = number.toDouble();
  if (!number.isExact() && !std::isfinite(value)) {
    band_ = std::isnan(value) ? Band::NotANumber : value < 0 ? Band::NegativeInfinity : Band::Infinity;
    return;
  }
  band_ = Band::Number;
  approximate_ = value;
  exact_ = number.isExact() ? *number.toDecimal() : Decimal::shortest(value);
}

std::weak_ordering ValueKey::operator<=>(const ValueKey &other) const {
  if (band_ != other.band_)
    return band_ <=> other.band_;
  if (approximate_ != other.approximate_)
    return approximate_ < other.approximate_ ? std::weak_ordering::less : std::weak_ordering::greater;
  if (band_ != Band::String && band_ != Band::Iri && band_ != Band::Place)
    if (const auto order = exact_ <=> other.exact_; std::is_neq(order))
      return order;
  const auto order = text_ <=> other.text_;
  return std::is_neq(order) ? order : tag_ <=> other.tag_;
}

std::weak_ordering compareSpellings(const Operand &left, const Operand &right) {
  if (const auto order = left.text <=> right.text; std::is_neq(order))
    return order;
  auto rest = [](const Operand &term) {
    return std::tuple(std::min(term.type, Type::Untyped), term.tag,
                      term.type == Type::Blank ? term.value.tag() : 0);
  };
  return rest(left) <=> rest(right);
}

} // namespace xrqc::runtime::expressions

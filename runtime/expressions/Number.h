#pragma once

#include "ir/Expression.h"
#include "runtime/expressions/Decimal.h"
#include "runtime/expressions/Operand.h"

namespace xrqc::runtime::expressions {

/// A value of one of the four numeric types.
class Number {
public:
  Number(Type type, Decimal exact) : type_(type), exact_(std::move(exact)) {}
  /// A float is rounded to its precision.
  static Number floating(Type type, double value);

  /// Reads the lexical form of a numeric type. White space around it is allowed.
  static std::optional<Number> parse(Type type, std::string_view text);
  /// The value of a well-formed numeric literal, or of an untyped value that spells a number.
  static std::optional<Number> of(const Operand &operand);

  Type type() const { return type_; }
  bool isExact() const { return type_ <= Type::Decimal; }
  bool isZeroOrNan() const;
  double toDouble() const { return isExact() ? exact_.toDouble() : floating_; }
  /// Absent for the infinities and NaN.
  std::optional<Decimal> toDecimal() const;
  std::optional<Number> castTo(Type type) const;

  /// In the canonical form of its type: 3, 3.0, 3.0E0.
  Operand toOperand(Workspace &workspace) const;
  /// As XPath casts it to a string.
  std::string toString() const;

  Number negated() const;
  Number absolute() const;
  Number rounded(Decimal::Rounding rounding) const;

  std::partial_ordering operator<=>(const Number &other) const;

private:
  std::string canonicalText() const;

  Type type_;
  Decimal exact_;
  double floating_ = 0;
};

/// Add, Subtract, Multiply or Divide. Absent when an exact number is divided by zero.
std::optional<Number> calculate(ir::Function operation, const Number &left, const Number &right);

/// Whether this is xsd:int, xsd:positiveInteger or one of their like.
bool isDerivedInteger(std::string_view datatype);

} // namespace xrqc::runtime::expressions

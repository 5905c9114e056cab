#pragma once

#include <llvm/ADT/APInt.h>

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace xrqc::runtime::expressions {

/// An exact decimal number. Up to 18 digits it needs no memory of its own.
class Decimal {
public:
  enum class Rounding : uint8_t { Down, Up, HalfUp, TowardZero };

  /// Beyond this an ir::Error is thrown, since the work grows with the square of the digits.
  static constexpr unsigned mostDigits = 100'000;

  Decimal(int64_t value = 0) : digits_(64, value, true) {}

  /// Reads the lexical form of xsd:decimal.
  static std::optional<Decimal> parse(std::string_view text);
  /// The shortest decimal that reads back as this finite number.
  static Decimal shortest(double value);
  static Decimal shortest(float value);

  bool isZero() const { return digits_.isZero(); }
  bool isNegative() const { return digits_.isNegative(); }
  /// Without trailing zeros, and without a point if it is whole.
  std::string text() const;
  double toDouble() const;
  float toFloat() const;

  Decimal rounded(Rounding rounding) const;
  Decimal operator-() const { return Decimal() - *this; }
  Decimal operator+(const Decimal &other) const;
  Decimal operator-(const Decimal &other) const;
  Decimal operator*(const Decimal &other) const;
  /// Rounded to at least 18 digits after the point, and at least 18 that count. `other` is not zero.
  Decimal operator/(const Decimal &other) const;

  std::strong_ordering operator<=>(const Decimal &other) const;
  bool operator==(const Decimal &other) const { return std::is_eq(*this <=> other); }

private:
  Decimal(const llvm::APInt &digits, unsigned scale);

  /// Both numbers' digits at the greater scale, at one width that has room for their sum.
  std::pair<llvm::APInt, llvm::APInt> alignedWith(const Decimal &other) const;

  /// The number is digits_ / 10^scale_.
  llvm::APInt digits_;
  unsigned scale_ = 0;
};

} // namespace xrqc::runtime::expressions

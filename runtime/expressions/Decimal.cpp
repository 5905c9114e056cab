#include "runtime/expressions/Decimal.h"

#include "ir/Error.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>

#include <array>
#include <charconv>
#include <limits>

namespace xrqc::runtime::expressions {
namespace {

using llvm::APInt;

/// So many digits always fit into 63 bits.
constexpr unsigned wordDigits = 18;

uint64_t wordPowerOfTen(unsigned exponent) {
  uint64_t power = 1;
  while (exponent-- > 0)
    power *= 10;
  return power;
}

/// At least what multiplying by 10^digits adds.
unsigned bitsForDigits(size_t digits) {
  return (digits * 10 + 2) / 3;
}

void checkDigitCount(size_t digits) {
  if (digits > Decimal::mostDigits)
    throw ir::Error(ir::Fault::Data,
                    "a number has more than " + std::to_string(Decimal::mostDigits) + " digits");
}

APInt widened(const APInt &number, unsigned bits, unsigned zerosToAppend = 0) {
  APInt result = number.sextOrTrunc(std::max(bits, 64U));
  for (unsigned step = 0; zerosToAppend > 0; zerosToAppend -= step) {
    step = std::min(zerosToAppend, wordDigits);
    result *= wordPowerOfTen(step);
  }
  return result;
}

template <typename Float>
Decimal shortestDecimal(Float value) {
  std::array<char, 32> buffer{};
  const char *end = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific).ptr;
  const auto [mantissa, exponentText] = llvm::StringRef(buffer.data(), end - buffer.data()).split('e');
  const int exponent = static_cast<int>(std::strtol(exponentText.data(), nullptr, 10));
  const std::string power =
      exponent < 0 ? "0." + std::string(-exponent - 1, '0') + "1" : "1" + std::string(exponent, '0');
  return *Decimal::parse(mantissa) * *Decimal::parse(power);
}

template <typename Float>
Float nearestFloat(const Decimal &number) {
  const std::string text = number.text();
  Float value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc())
    return value;
  value = number > -1 && number < 1 ? 0 : std::numeric_limits<Float>::infinity();
  return number.isNegative() ? -value : value;
}

} // namespace

Decimal::Decimal(const APInt &digits, unsigned scale)
    : digits_(widened(digits, digits.getSignificantBits())), scale_(scale) {
  checkDigitCount(std::max(scale, digits_.getBitWidth() * 3 / 10));
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+'))
    text.remove_prefix(1);
  auto [whole, fraction] = llvm::StringRef(text).split('.');
  if ((whole.empty() && fraction.empty()) || !llvm::all_of(whole, llvm::isDigit) ||
      !llvm::all_of(fraction, llvm::isDigit))
    return std::nullopt;
  fraction = fraction.rtrim('0');
  const size_t count = whole.size() + fraction.size();
  checkDigitCount(count);
  APInt digits(std::max(64U, bitsForDigits(count) + 1), 0);
  for (llvm::StringRef part : {whole, fraction}) {
    for (size_t at = 0; at < part.size(); at += wordDigits) {
      const llvm::StringRef chunk = part.substr(at, wordDigits);
      uint64_t word = 0;
      std::from_chars(chunk.begin(), chunk.end(), word);
      (digits *= wordPowerOfTen(chunk.size())) += word;
    }
  }
  if (negative)
    digits.negate();
  return Decimal(digits, fraction.size());
}

Decimal Decimal::shortest(double value) {
  return shortestDecimal(value);
}

Decimal Decimal::shortest(float value) {
  return shortestDecimal(value);
}

std::string Decimal::text() const {
  llvm::SmallString<40> magnitude;
  digits_.abs().toStringUnsigned(magnitude);
  std::string text(magnitude);
  if (scale_ > 0) {
    if (text.size() <= scale_)
      text.insert(0, scale_ + 1 - text.size(), '0');
    text.insert(text.size() - scale_, 1, '.');
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.')
      text.pop_back();
  }
  return isNegative() ? '-' + text : text;
}

double Decimal::toDouble() const {
  // Both operands are exact, so the division rounds once.
  if (digits_.isSignedIntN(53) && scale_ <= wordDigits)
    return static_cast<double>(digits_.getSExtValue()) / static_cast<double>(wordPowerOfTen(scale_));
  return nearestFloat<double>(*this);
}

float Decimal::toFloat() const {
  return nearestFloat<float>(*this);
}

std::pair<APInt, APInt> Decimal::alignedWith(const Decimal &other) const {
  const unsigned scale = std::max(scale_, other.scale_);
  const unsigned bits =
      1 + std::max(digits_.getSignificantBits() + bitsForDigits(scale - scale_),
                   other.digits_.getSignificantBits() + bitsForDigits(scale - other.scale_));
  return {widened(digits_, bits, scale - scale_), widened(other.digits_, bits, scale - other.scale_)};
}

Decimal Decimal::rounded(Rounding rounding) const {
  if (rounding == Rounding::HalfUp)
    return (*this + Decimal(APInt(64, 5), 1)).rounded(Rounding::Down);
  const auto [number, one] = alignedWith(1);
  const APInt::Rounding direction = rounding == Rounding::Down ? APInt::Rounding::DOWN
                                    : rounding == Rounding::Up ? APInt::Rounding::UP
                                                               : APInt::Rounding::TOWARD_ZERO;
  return {llvm::APIntOps::RoundingSDiv(number, one, direction), 0};
}

Decimal Decimal::operator+(const Decimal &other) const {
  const auto [left, right] = alignedWith(other);
  return {left + right, std::max(scale_, other.scale_)};
}

Decimal Decimal::operator-(const Decimal &other) const {
  const auto [left, right] = alignedWith(other);
  return {left - right, std::max(scale_, other.scale_)};
}

Decimal Decimal::operator*(const Decimal &other) const {
  const unsigned bits = digits_.getSignificantBits() + other.digits_.getSignificantBits();
  return {widened(digits_, bits) * widened(other.digits_, bits), scale_ + other.scale_};
}

Decimal Decimal::operator/(const Decimal &other) const {
  if (isZero())
    return {};
  const auto [left, right] = alignedWith(other);
  unsigned scale = wordDigits;
  // One more digit for each zero that follows the point of the quotient.
  for (APInt shifted = widened(left.abs(), left.getBitWidth() + 4, 1),
             limit = widened(right.abs(), left.getBitWidth() + 4);
       shifted.ult(limit); shifted *= 10)
    ++scale;
  const unsigned bits = left.getBitWidth() + bitsForDigits(scale) + 1;
  const APInt divisor = widened(right.abs(), bits);
  const APInt quotient = (widened(left.abs(), bits, scale) + divisor.lshr(1)).udiv(divisor);
  return {isNegative() == other.isNegative() ? quotient : -quotient, scale};
}

std::strong_ordering Decimal::operator<=>(const Decimal &other) const {
  const auto [left, right] = alignedWith(other);
  if (left == right)
    return std::strong_ordering::equal;
  return left.slt(right) ? std::strong_ordering::less : std::strong_ordering::greater;
}

} // namespace xrqc::runtime::expressions

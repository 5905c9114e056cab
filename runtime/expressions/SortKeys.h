#pragma once

#include "runtime/expressions/Number.h"
#include "runtime/expressions/Operand.h"

namespace xrqc::runtime::expressions {

/// A term's position in the total order of ORDER BY, MIN and MAX.
class ValueKey {
public:
  explicit ValueKey(const Operand &operand);

  std::weak_ordering operator<=>(const ValueKey &other) const;

private:
  enum class Band : uint8_t {
    Unbound,
    Blank,
    Iri,
    NotANumber,
    NegativeInfinity,
    Number,
    Infinity,
    Boolean,
    Moment,
    String,
    GYear,
    GYearMonth,
    Time,
    Other,
    Place,
  };

  void setNumber(const Number &number);

  Band band_ = Band::Other;
  /// Decides most comparisons of numbers quickly.
  double approximate_ = 0;
  /// Of a number; of a moment, its seconds; of a blank node, its scope.
  Decimal exact_;
  std::string_view text_, tag_;
};

/// Orders terms by their spelling. Only terms that look alike tie.
std::weak_ordering compareSpellings(const Operand &left, const Operand &right);

} // namespace xrqc::runtime::expressions

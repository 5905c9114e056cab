#pragma once

#include "runtime/expressions/Operand.h"

#include <compare>

namespace xrqc::runtime::expressions {

/// An xsd:dateTime; a date, gYear or gYearMonth as its first moment; or a time, on one fixed day.
/// Year 0 is 1 BCE, as in XML Schema 1.1.
struct DateTime {
  /// Seconds since 1970, and the digits of their fraction.
  using Instant = std::pair<int64_t, std::string_view>;

  /// One for which `isMoment` holds.
  Type type = Type::DateTime;
  int64_t year = 0;
  int month = 1, day = 1, hour = 0, minute = 0, second = 0;
  /// The digits after the point, without trailing zeros. They lie in the parsed text.
  std::string_view fraction;
  /// Minutes east of UTC.
  std::optional<int> zone;

  /// Reads the lexical form of the type. White space around it is allowed.
  static std::optional<DateTime> parse(Type type, std::string_view text);
  /// The value of a well-formed literal of these types, or of an untyped value that spells one.
  static std::optional<DateTime> of(const Operand &operand);

  bool hasYear() const { return type != Type::Time; }
  bool hasMonth() const { return hasDay() || type == Type::GYearMonth; }
  bool hasDay() const { return type == Type::Date || type == Type::DateTime; }
  bool hasTime() const { return type == Type::Time || type == Type::DateTime; }

  /// Without a zone it is taken to be in UTC, so that no answer depends on the machine.
  Instant instant() const;
  /// Absent where XPath has no such cast.
  std::optional<DateTime> castTo(Type target) const;

  std::string text() const;
  /// "Z", "-05:00", or empty.
  std::string zoneText() const;
  /// The zone as an xsd:dayTimeDuration. There must be one.
  std::string zoneDuration() const;
};

/// Both have one type. A date with a zone and one without have no order if they lie within 14 hours.
std::partial_ordering compareMoments(const DateTime &left, const DateTime &right);

/// The present moment as an xsd:dateTime.
std::string currentDateTime();

} // namespace xrqc::runtime::expressions

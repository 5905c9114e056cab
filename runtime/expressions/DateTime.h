#pragma once

#include "runtime/expressions/Operand.h"

#include <compare>

namespace xrqc::runtime::expressions {

/// An xsd:dateTime, or an xsd:date as its first moment. Year 0 is 1 BCE, as in XML Schema 1.1.
struct DateTime {
  /// Seconds since 1970, and the digits of their fraction.
  using Instant = std::pair<int64_t, std::string_view>;

  /// Date or DateTime.
  Type type = Type::DateTime;
  int64_t year = 0;
  int month = 1, day = 1, hour = 0, minute = 0, second = 0;
  /// The digits after the point, without trailing zeros. They lie in the parsed text.
  std::string_view fraction;
  /// Minutes east of UTC.
  std::optional<int> zone;

  /// Reads the lexical form of the type. White space around it is allowed.
  static std::optional<DateTime> parse(Type type, std::string_view text);
  /// The value of a well-formed date or dateTime, or of an untyped value that spells one.
  static std::optional<DateTime> of(const Operand &operand);

  /// Without a zone it is taken to be in UTC, so that no answer depends on the machine.
  Instant instant() const;
  DateTime castTo(Type target) const;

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

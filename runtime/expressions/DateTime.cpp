#include "runtime/expressions/DateTime.h"

#include "ir/Views.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>

#include <chrono>
#include <ctime>

namespace xrqc::runtime::expressions {
namespace {

constexpr int widestZoneMinutes = 14 * 60;
/// Keeps the seconds since 1970 within 64 bits.
constexpr size_t mostYearDigits = 11;

/// The calendar repeats every 400 years, which brings any year into the range of std::chrono.
constexpr int64_t cycleYears = 400, cycleDays = 146'097;

std::chrono::year_month_day dayInCycle(const DateTime &moment) {
  return std::chrono::year(static_cast<int>(moment.year % cycleYears)) / moment.month / moment.day;
}

bool readTwoDigits(llvm::StringRef &text, llvm::StringRef before, int &field, int greatest) {
  if (!text.consume_front(before) || text.size() < 2 || !llvm::isDigit(text[0]) || !llvm::isDigit(text[1]))
    return false;
  field = (text[0] - '0') * 10 + (text[1] - '0');
  text = text.drop_front(2);
  return field <= greatest;
}

bool readDate(llvm::StringRef &text, DateTime &moment) {
  const bool negative = text.consume_front("-");
  const llvm::StringRef year = text.take_while(llvm::isDigit);
  if (year.size() < 4 || year.size() > mostYearDigits || (year.size() > 4 && year[0] == '0') ||
      text.consumeInteger(10, moment.year))
    return false;
  if (negative)
    moment.year = -moment.year;
  return (!moment.hasMonth() || readTwoDigits(text, "-", moment.month, 12)) &&
         (!moment.hasDay() || readTwoDigits(text, "-", moment.day, 31)) && dayInCycle(moment).ok();
}

void moveToNextDay(DateTime &moment) {
  const std::chrono::year_month_day today = dayInCycle(moment);
  const std::chrono::year_month_day next = std::chrono::sys_days(today) + std::chrono::days(1);
  moment.year += (next.year() - today.year()).count();
  moment.month = static_cast<int>(static_cast<unsigned>(next.month()));
  moment.day = static_cast<int>(static_cast<unsigned>(next.day()));
}

bool readTime(llvm::StringRef &text, DateTime &moment) {
  if (!readTwoDigits(text, moment.hasDay() ? "T" : "", moment.hour, 24) ||
      !readTwoDigits(text, ":", moment.minute, 59) || !readTwoDigits(text, ":", moment.second, 59))
    return false;
  if (text.consume_front(".")) {
    const llvm::StringRef digits = text.take_while(llvm::isDigit);
    if (digits.empty())
      return false;
    moment.fraction = digits.rtrim('0');
    text = text.drop_front(digits.size());
  }
  if (moment.hour < 24)
    return true;
  moment.hour = 0;
  if (moment.hasDay())
    moveToNextDay(moment);
  return moment.minute == 0 && moment.second == 0 && moment.fraction.empty();
}

bool readZone(llvm::StringRef text, DateTime &moment) {
  if (text.empty())
    return true;
  const bool west = ir::startsWith(text, "-");
  int hours = 0, minutes = 0;
  if (!text.consume_front("Z") &&
      !(readTwoDigits(text, west ? "-" : "+", hours, 14) && readTwoDigits(text, ":", minutes, 59)))
    return false;
  moment.zone = (west ? -1 : 1) * (hours * 60 + minutes);
  return text.empty() && std::abs(*moment.zone) <= widestZoneMinutes;
}

std::string zeroPadded(int64_t number, size_t width = 2) {
  const std::string digits = std::to_string(std::abs(number));
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

} // namespace

std::optional<DateTime> DateTime::parse(Type type, std::string_view text) {
  llvm::StringRef rest = ir::trimXmlSpace(text);
  DateTime moment{type};
  if ((!moment.hasYear() || readDate(rest, moment)) && (!moment.hasTime() || readTime(rest, moment)) &&
      readZone(rest, moment))
    return moment;
  return std::nullopt;
}

std::optional<DateTime> DateTime::of(const Operand &operand) {
  if (isMoment(operand.type))
    return parse(operand.type, operand.text);
  if (operand.type == Type::Untyped)
    for (Type type : {Type::Date, Type::DateTime, Type::GYear, Type::GYearMonth, Type::Time})
      if (const std::optional<DateTime> moment = parse(type, operand.text))
        return moment;
  return std::nullopt;
}

DateTime::Instant DateTime::instant() const {
  const int64_t days =
      std::chrono::sys_days(dayInCycle(*this)).time_since_epoch().count() + year / cycleYears * cycleDays;
  return {((days * 24 + hour) * 60 + minute - zone.value_or(0)) * 60 + second, fraction};
}

std::optional<DateTime> DateTime::castTo(Type target) const {
  if (target == type)
    return *this;
  if (!hasDay() || (target == Type::Time && !hasTime()))
    return std::nullopt;
  if (target == Type::Time)
    return DateTime{
        .type = target, .hour = hour, .minute = minute, .second = second, .fraction = fraction, .zone = zone};
  DateTime result{.type = target, .year = year, .zone = zone};
  if (result.hasMonth())
    result.month = month;
  if (result.hasDay())
    result.day = day;
  return result;
}

std::string DateTime::text() const {
  std::string out;
  if (hasYear())
    out = (year < 0 ? "-" : "") + zeroPadded(year, 4);
  if (hasMonth())
    out += '-' + zeroPadded(month);
  if (hasDay())
    out += '-' + zeroPadded(day);
  if (hasTime())
    out += (hasDay() ? "T" : "") + zeroPadded(hour) + ':' + zeroPadded(minute) + ':' + zeroPadded(second);
  if (!fraction.empty())
    out.append(".").append(fraction);
  return out + zoneText();
}

std::string DateTime::zoneText() const {
  if (zone.value_or(0) == 0)
    return zone ? "Z" : "";
  return (*zone < 0 ? '-' : '+') + zeroPadded(*zone / 60) + ':' + zeroPadded(*zone % 60);
}

std::string DateTime::zoneDuration() const {
  const int minutes = std::abs(*zone);
  std::string out = *zone < 0 ? "-PT" : "PT";
  if (minutes >= 60)
    out += std::to_string(minutes / 60) + 'H';
  if (minutes % 60 != 0)
    out += std::to_string(minutes % 60) + 'M';
  return minutes == 0 ? out + "0S" : out;
}

std::partial_ordering compareMoments(const DateTime &left, const DateTime &right) {
  const DateTime::Instant first = left.instant(), second = right.instant();
  if (left.type == Type::Date && left.zone.has_value() != right.zone.has_value() &&
      std::abs(first.first - second.first) <= widestZoneMinutes * 60)
    return std::partial_ordering::unordered;
  return first <=> second;
}

std::string currentDateTime() {
  std::timespec now{};
  std::timespec_get(&now, TIME_UTC);
  std::tm utc{};
  gmtime_r(&now.tv_sec, &utc);
  const std::string milliseconds = zeroPadded(now.tv_nsec / 1'000'000, 3);
  return DateTime{Type::DateTime,
                  utc.tm_year + 1900,
                  utc.tm_mon + 1,
                  utc.tm_mday,
                  utc.tm_hour,
                  utc.tm_min,
                  utc.tm_sec,
                  llvm::StringRef(milliseconds).rtrim('0'),
                  0}
      .text();
}

} // namespace xrqc::runtime::expressions

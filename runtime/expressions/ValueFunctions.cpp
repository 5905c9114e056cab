// The functions on numbers and dates, and the casts.

#include "ir/Vocabulary.h"
#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/Library.h"
#include "runtime/expressions/Number.h"

namespace xrqc::runtime::expressions {
namespace {

using ir::Function;

constexpr std::string_view xsdDayTimeDuration = "http://www.w3.org/2001/XMLSchema#dayTimeDuration";

Operand numberOrError(const std::optional<Number> &number, Workspace &workspace) {
  return number ? number->toOperand(workspace) : Operand();
}

Operand binaryArithmetic(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const std::optional<Number> left = Number::of(arguments[0]), right = Number::of(arguments[1]);
  return left && right ? numberOrError(calculate(function, *left, *right), workspace) : Operand();
}

Operand unaryArithmetic(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const std::optional<Number> number = Number::of(arguments[0]);
  if (!number)
    return {};
  switch (function) {
  case Function::Negate:
    return number->negated().toOperand(workspace);
  case Function::Abs:
    return number->absolute().toOperand(workspace);
  case Function::Round:
    return number->rounded(Decimal::Rounding::HalfUp).toOperand(workspace);
  case Function::Ceil:
    return number->rounded(Decimal::Rounding::Up).toOperand(workspace);
  case Function::Floor:
    return number->rounded(Decimal::Rounding::Down).toOperand(workspace);
  default:
    return number->toOperand(workspace);
  }
}

Operand partOfMoment(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const std::optional<DateTime> moment = DateTime::of(arguments[0]);
  if (!moment)
    return {};
  auto integer = [&](bool isPresent, int64_t part) {
    return isPresent ? Number(Type::Integer, part).toOperand(workspace) : Operand();
  };
  switch (function) {
  case Function::Year:
    return integer(moment->hasYear(), moment->year);
  case Function::Month:
    return integer(moment->hasMonth(), moment->month);
  case Function::Day:
    return integer(moment->hasDay(), moment->day);
  case Function::Hours:
    return integer(moment->hasTime(), moment->hour);
  case Function::Minutes:
    return integer(moment->hasTime(), moment->minute);
  case Function::Tz:
    return {Type::String, workspace.keep(moment->zoneText())};
  case Function::Timezone:
    return moment->zone ? Operand{Type::Other, workspace.keep(moment->zoneDuration()), xsdDayTimeDuration}
                        : Operand();
  default:
    break;
  }
  if (!moment->hasTime())
    return {};
  const std::string seconds = std::to_string(moment->second) + '.' + std::string(moment->fraction);
  return numberOrError(Number::parse(Type::Decimal, seconds), workspace);
}

Operand castToString(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const Operand &source = arguments[0];
  if (isNumeric(source.type)) {
    const std::optional<Number> number = Number::of(source);
    return number ? Operand{Type::String, workspace.keep(number->toString())} : Operand();
  }
  if (source.type == Type::Boolean) {
    const Operand truth = Operand::boolean(parseBoolean(source.text));
    return truth.isError() ? truth : Operand{Type::String, truth.text};
  }
  if (source.type == Type::Date || source.type == Type::DateTime) {
    const std::optional<DateTime> moment = DateTime::of(source);
    return moment ? Operand{Type::String, workspace.keep(moment->text())} : Operand();
  }
  return source.type == Type::Blank ? Operand() : Operand{Type::String, source.text};
}

Operand castToBoolean(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &source = arguments[0];
  if (source.isSimpleString() || source.type == Type::Boolean)
    return Operand::boolean(parseBoolean(source.text));
  const std::optional<Number> number = Number::of(source);
  return number ? Operand::boolean(!number->isZeroOrNan()) : Operand();
}

template <Type target>
Operand castToNumber(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const Operand &source = arguments[0];
  if (source.isSimpleString())
    return numberOrError(Number::parse(target, source.text), workspace);
  std::optional<Number> number = Number::of(source);
  if (source.type == Type::Boolean)
    if (const std::optional<bool> truth = parseBoolean(source.text))
      number = Number(Type::Integer, *truth ? 1 : 0);
  return number ? numberOrError(number->castTo(target), workspace) : Operand();
}

/// To xsd:int and its like, whose ranges `Number::of` knows.
Operand castToDerivedInteger(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  Operand integer = castToNumber<Type::Integer>(function, arguments, workspace);
  integer.tag = workspace.keep(std::string(ir::vocabulary::xsd).append(ir::infoOf(function).spelling));
  return Number::of(integer) ? integer : Operand();
}

template <Type target>
Operand castToMoment(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const Operand &source = arguments[0];
  const std::optional<DateTime> moment =
      source.isSimpleString() ? DateTime::parse(target, source.text) : DateTime::of(source);
  const std::optional<DateTime> result = moment ? moment->castTo(target) : std::nullopt;
  return result ? Operand::of(target, workspace.keep(result->text())) : Operand();
}

} // namespace

LibraryFunction findValueFunction(Function function) {
  switch (function) {
  case Function::Add:
  case Function::Subtract:
  case Function::Multiply:
  case Function::Divide:
    return binaryArithmetic;
  case Function::Plus:
  case Function::Negate:
  case Function::Abs:
  case Function::Round:
  case Function::Ceil:
  case Function::Floor:
    return unaryArithmetic;
  case Function::Year:
  case Function::Month:
  case Function::Day:
  case Function::Hours:
  case Function::Minutes:
  case Function::Seconds:
  case Function::Timezone:
  case Function::Tz:
    return partOfMoment;
  case Function::ToString:
    return castToString;
  case Function::ToBoolean:
    return castToBoolean;
  case Function::ToInteger:
    return castToNumber<Type::Integer>;
  case Function::ToDecimal:
    return castToNumber<Type::Decimal>;
  case Function::ToFloat:
    return castToNumber<Type::Float>;
  case Function::ToDouble:
    return castToNumber<Type::Double>;
  case Function::ToDate:
    return castToMoment<Type::Date>;
  case Function::ToDateTime:
    return castToMoment<Type::DateTime>;
  case Function::ToTime:
    return castToMoment<Type::Time>;
  case Function::ToGYear:
    return castToMoment<Type::GYear>;
  case Function::ToGYearMonth:
    return castToMoment<Type::GYearMonth>;
  case Function::ToLong:
  case Function::ToInt:
  case Function::ToShort:
  case Function::ToByte:
  case Function::ToNonNegativeInteger:
  case Function::ToPositiveInteger:
  case Function::ToNonPositiveInteger:
  case Function::ToNegativeInteger:
  case Function::ToUnsignedLong:
  case Function::ToUnsignedInt:
  case Function::ToUnsignedShort:
  case Function::ToUnsignedByte:
    return castToDerivedInteger;
  default:
    return nullptr;
  }
}

} // namespace xrqc::runtime::expressions

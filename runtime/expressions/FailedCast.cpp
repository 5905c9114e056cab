#include "runtime/expressions/FailedCast.h"

#include "ir/Escaping.h"
#include "ir/Vocabulary.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/Number.h"

namespace xrqc::runtime::expressions {
namespace {

std::string excerptOf(const Operand &operand) {
  return ir::formatTerm(ir::Term::literal(ir::shortened(operand.text, 60), std::string(operand.tag)),
                        {{"xsd", std::string(ir::vocabulary::xsd)}});
}

/// Empty if the function reads an untyped argument as a string, or if this one is of its type.
std::string_view missedType(ir::Function function, const Operand &untyped) {
  using enum ir::Function;
  if (llvm::is_contained(std::array{Add, Subtract, Multiply, Divide, Plus, Negate, Abs, Round, Ceil, Floor},
                         function))
    return Number::of(untyped) ? "" : "number";
  if (llvm::is_contained(std::array{Year, Month, Day, Hours, Minutes, Seconds, Timezone, Tz}, function)) {
    const std::optional<DateTime> moment = DateTime::of(untyped);
    return moment && moment->hasDay() ? "" : "xsd:date or xsd:dateTime";
  }
  return {};
}

} // namespace

std::string describeFailedCast(ir::Function function, llvm::ArrayRef<Operand> arguments) {
  const bool compares = function >= ir::Function::Equal && function <= ir::Function::GreaterOrEqual;
  for (size_t index = 0; index < arguments.size(); ++index) {
    const Operand &value = arguments[index];
    if (value.type != Type::Untyped)
      continue;
    if (compares && arguments[1 - index].isLiteral())
      return "the value " + excerptOf(value) + " cannot be compared with " + excerptOf(arguments[1 - index]);
    if (const std::string_view type = missedType(function, value); !type.empty())
      return "the value " + excerptOf(value) + " is no " + std::string(type);
  }
  return {};
}

} // namespace xrqc::runtime::expressions

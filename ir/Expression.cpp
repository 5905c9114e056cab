#include "ir/Expression.h"

#include <array>

namespace xrqc::ir {

llvm::ArrayRef<FunctionInfo> allFunctions() {
  constexpr unsigned many = ~0U;
  static constexpr FunctionInfo functions[] = {
#define XRQC_FUNCTION(name, spelling, notation, fewest, most)                                                \
  {Function::name, spelling, FunctionInfo::Notation::notation, fewest, most},
#include "ir/Functions.def"
  };
  return functions;
}

const FunctionInfo &infoOf(Function function) {
  return allFunctions()[static_cast<size_t>(function)];
}

std::string_view spellingOf(Aggregate::Kind kind) {
  constexpr std::array names = {"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"};
  return names[static_cast<size_t>(kind)];
}

void forEachSubexpression(const Expression &expression, llvm::function_ref<void(const Expression &)> visit) {
  visit(expression);
  if (const auto *call = std::get_if<Call>(&expression.node))
    for (const Expression &argument : call->arguments)
      forEachSubexpression(argument, visit);
}

void forEachSubexpression(Expression &expression, llvm::function_ref<void(Expression &)> visit) {
  visit(expression);
  if (auto *call = std::get_if<Call>(&expression.node))
    for (Expression &argument : call->arguments)
      forEachSubexpression(argument, visit);
}

llvm::SmallVector<const XQuery *, 1> xqueriesOf(const Expression &expression) {
  llvm::SmallVector<const XQuery *, 1> found;
  forEachSubexpression(expression, [&](const Expression &part) {
    if (const auto *call = std::get_if<Call>(&part.node); call && call->xquery)
      found.push_back(call->xquery.get());
  });
  return found;
}

bool isVolatile(const Expression &expression) {
  constexpr std::array varying = {Function::Rand, Function::Uuid, Function::StrUuid, Function::Bnode};
  bool found = false;
  forEachSubexpression(expression, [&](const Expression &part) {
    const auto *call = std::get_if<Call>(&part.node);
    found |= call && llvm::is_contained(varying, call->function);
  });
  return found;
}

} // namespace xrqc::ir

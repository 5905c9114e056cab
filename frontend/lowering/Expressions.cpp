#include "frontend/Functions.h"
#include "frontend/lowering/Lowering.h"
#include "ir/Views.h"

#include <llvm/Support/SaveAndRestore.h>

namespace xrqc::frontend {
namespace {

void checkArguments(const Node &call, const ir::FunctionInfo &info, llvm::ArrayRef<Node> arguments,
                    Diagnostics &diagnostics) {
  if (arguments.size() < info.fewestArguments || arguments.size() > info.mostArguments) {
    const std::string range =
        info.fewestArguments < info.mostArguments ? std::to_string(info.fewestArguments) + " or " : "";
    diagnostics.error({call.range, quote(call.kind == Syntax::Call ? call.text : call[0].text) + " takes " +
                                       range + std::to_string(info.mostArguments) +
                                       (info.mostArguments == 1 ? " argument" : " arguments") + ", not " +
                                       std::to_string(arguments.size())});
  } else if (info.function == ir::Function::Bound && arguments[0].kind != Syntax::Variable) {
    diagnostics.error({arguments[0].range, "BOUND takes a variable"});
  }
}

/// Null, after an error, if there is no such function.
const ir::FunctionInfo *resolveCall(const Node &call, LoweringContext &context) {
  if (call.kind == Syntax::Call) {
    const ir::FunctionInfo *info = findFunction(call.text);
    if (!info)
      context.diagnostics.error(
          {call.range, "unknown function " + quote(call.text), suggest(call.text, functionNames())});
    return info;
  }
  const ir::FunctionInfo *info = findCast(context.constant(call[0]).text);
  if (!info)
    context.diagnostics.error({call.range, "unknown function " + quote(call[0].text),
                               suggest(call[0].text, castNames(),
                                       "the functions with an IRI are casts such as xsd:integer; only inside "
                                       "a SERVICE can there be others")});
  return info;
}

} // namespace

ir::Expression lowerExpression(const Node &expression, LoweringContext &context,
                               std::vector<ir::Aggregate> *aggregates) {
  auto callOf = [&](ir::Function function, llvm::ArrayRef<Node> arguments) {
    ir::Call call{function};
    for (const Node &argument : arguments)
      call.arguments.push_back(lowerExpression(argument, context, aggregates));
    return ir::Expression{std::move(call)};
  };
  switch (expression.kind) {
  case Syntax::Variable:
    return {context.variable(expression)};
  case Syntax::Operator:
    return callOf(operatorFor(expression.text, expression.children.size()), expression.children);
  case Syntax::Call:
  case Syntax::IriCall: {
    const auto arguments = ir::viewOf(expression.children).drop_front(expression.kind == Syntax::IriCall);
    const ir::FunctionInfo *info = resolveCall(expression, context);
    if (info)
      checkArguments(expression, *info, arguments, context.diagnostics);
    return callOf(info ? info->function : ir::Function::Coalesce, arguments);
  }
  case Syntax::Aggregate: {
    const ir::VarId result =
        context.hiddenVariable(llvm::StringRef(expression.text).lower(), expression.range);
    ir::Aggregate aggregate = lowerAggregate(expression, result, context);
    // Elsewhere checkScopes has reported it.
    if (aggregates)
      aggregates->push_back(std::move(aggregate));
    return {result};
  }
  case Syntax::Exists: {
    const llvm::SaveAndRestore<Names> outer(context.substituted);
    context.substituted.set_union(context.inRows);
    return {ir::Exists{lowerGroup(expression[0], context)}};
  }
  default:
    return {context.constant(expression)};
  }
}

ir::Aggregate lowerAggregate(const Node &node, ir::VarId result, LoweringContext &context) {
  ir::Aggregate aggregate{.kind = *findAggregate(node.text),
                          .distinct = node.find(Syntax::Distinct) != nullptr,
                          .result = result};
  if (node[0].kind != Syntax::Star)
    aggregate.argument = lowerExpression(node[0], context);
  if (const Node *separator = node.find(Syntax::Separator))
    aggregate.separator = separator->text;
  for (const Node &key : node.childrenOf(Syntax::OrderBy))
    aggregate.order.push_back(lowerSortKey(key, context));
  return aggregate;
}

ir::SortKey lowerSortKey(const Node &key, LoweringContext &context, std::vector<ir::Aggregate> *aggregates) {
  const bool descending = key.kind == Syntax::Descending;
  return {lowerExpression(descending ? key[0] : key, context, aggregates), descending};
}

} // namespace xrqc::frontend

#include "frontend/Functions.h"
#include "frontend/syntax/AstBuilder.h"

namespace xrqc::frontend {

Node AstBuilder::build(P::ConstraintContext *constraint) {
  if (constraint->iri())
    return iriCall(constraint->iri(), constraint->arguments());
  return constraint->call() ? build(constraint->call()) : build(constraint->expression());
}

Node AstBuilder::build(P::ExpressionContext *expression) {
  return chain(node(Syntax::Operator, expression, "||"), expression->conjunction());
}

Node AstBuilder::build(P::ConjunctionContext *conjunction) {
  return chain(node(Syntax::Operator, conjunction, "&&"), conjunction->relation());
}

Node AstBuilder::build(P::RelationContext *relation) {
  if (relation->op)
    return withAll(node(Syntax::Operator, relation, source_[rangeOf(relation->op)]), relation->sum());
  if (!relation->KW_IN())
    return build(relation->sum(0));
  return withAll(
      node(Syntax::Operator, relation, relation->KW_NOT() ? "NOT IN" : "IN").with(build(relation->sum(0))),
      relation->expression());
}

template <typename Operand>
Node AstBuilder::leftToRight(const std::vector<Operand *> &operands,
                             const std::vector<antlr4::Token *> &operators) {
  Node result = build(operands.front());
  for (size_t index = 0; index < operators.size(); ++index) {
    const Range range = rangeOf(operators[index]);
    result = part({Syntax::Operator, range, std::string(source_[range])})
                 .with(std::move(result))
                 .with(build(operands[index + 1]));
  }
  return result;
}

Node AstBuilder::build(P::SumContext *sum) {
  return leftToRight(sum->product(), sum->ops);
}

Node AstBuilder::build(P::ProductContext *product) {
  return leftToRight(product->factor(), product->ops);
}

Node AstBuilder::build(P::FactorContext *factor) {
  Node operand = factor->VARIABLE()    ? build(factor->VARIABLE())
                 : factor->literal()   ? build(factor->literal())
                 : factor->arguments() ? iriCall(factor->iri(), factor->arguments())
                 : factor->iri()       ? build(factor->iri())
                 : factor->call()      ? build(factor->call())
                                       : build(factor->expression());
  if (factor->op)
    return node(Syntax::Operator, factor, source_[rangeOf(factor->op)]).with(std::move(operand));
  return operand;
}

Node AstBuilder::build(P::CallContext *call) {
  if (call->WORD()) {
    Node named = leaf(Syntax::Call, call->WORD());
    if (findAggregate(named.text))
      return aggregate(std::move(named), call->arguments());
    return withArguments(std::move(named), call->arguments());
  }
  Node exists = node(Syntax::Exists, call).with(build(call->group()));
  if (call->KW_NOT())
    return node(Syntax::Operator, call, "!").with(std::move(exists));
  return exists;
}

Node AstBuilder::iriCall(P::IriContext *iri, P::ArgumentsContext *arguments) {
  return withArguments(node(Syntax::IriCall, iri).with(build(iri)), arguments);
}

Node AstBuilder::withArguments(Node call, P::ArgumentsContext *arguments) {
  auto refuse = [&](Range range) {
    diagnostics_.error({range, quote(source_[range]) + " belongs in an aggregate, and " +
                                   quote(source_[call.range]) + " is none"});
  };
  for (Terminal *extra : {arguments->KW_DISTINCT(), arguments->STAR()})
    if (extra)
      refuse(rangeOf(extra->getSymbol()));
  for (auto *option : arguments->concatenation())
    refuse(rangeOf(option->start));
  return withAll(std::move(call), arguments->expression());
}

Node AstBuilder::aggregate(Node call, P::ArgumentsContext *arguments) {
  const ir::Aggregate::Kind kind = *findAggregate(call.text);
  call.kind = Syntax::Aggregate;
  call.text = ir::spellingOf(kind);
  const bool isCount = kind == ir::Aggregate::Kind::Count;
  const bool hasOneArgument = arguments->expression().size() == 1;
  if (!hasOneArgument && !(isCount && arguments->STAR()))
    diagnostics_.error({span(arguments), call.text + " takes one expression" + (isCount ? ", or '*'" : ""),
                        kind == ir::Aggregate::Kind::GroupConcat
                            ? R"(a separator goes like this: GROUP_CONCAT(?x; SEPARATOR = ", "))"
                            : ""});
  call.children.push_back(hasOneArgument ? build(arguments->expression(0)) : node(Syntax::Star, arguments));
  if (arguments->KW_DISTINCT())
    call.children.push_back(node(Syntax::Distinct, arguments));
  for (auto *option : arguments->concatenation()) {
    const Syntax given = option->orderBy() ? Syntax::OrderBy : Syntax::Separator;
    const std::string name = option->orderBy() ? "ORDER BY" : "separator";
    if (kind != ir::Aggregate::Kind::GroupConcat)
      diagnostics_.error(
          {rangeOf(option->start), "only GROUP_CONCAT takes " + (option->orderBy() ? name : "a " + name)});
    else if (call.find(given))
      diagnostics_.error({rangeOf(option->start), "GROUP_CONCAT takes only one " + name});
    call.children.push_back(option->orderBy() ? build(option->orderBy()) : build(option->STRING()));
    call.children.back().kind = given;
  }
  return call;
}

} // namespace xrqc::frontend

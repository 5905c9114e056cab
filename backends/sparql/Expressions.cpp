#include "backends/sparql/Translator.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace xrqc::backends::sparql {

std::string Translator::expression(const ir::Expression &expression) {
  return std::visit(ir::Overloaded{
                        [&](ir::VarId variable) { return spell_(variable); },
                        [&](const ir::Term &term) {
                          const bool isNumeral = term.tag == ir::vocabulary::xsdInteger &&
                                                 !term.text.empty() && llvm::all_of(term.text, llvm::isDigit);
                          return isNumeral ? term.text : spell_(term);
                        },
                        [&](const ir::Call &each) { return call(each); },
                        [&](const ir::Exists &exists) {
                          const llvm::SaveAndRestore<bool> uncounted(countsRows_, false);
                          return "EXISTS " + ast::print(pattern(exists.pattern));
                        },
                    },
                    expression.node);
}

std::string Translator::operand(const ir::Expression &each) {
  const auto *call = std::get_if<ir::Call>(&each.node);
  const bool needsParentheses =
      std::holds_alternative<ir::Exists>(each.node) ||
      (call && ir::infoOf(call->function).notation == ir::FunctionInfo::Notation::Operator);
  return needsParentheses ? "(" + expression(each) + ")" : expression(each);
}

std::string Translator::call(const ir::Call &call) {
  const ir::FunctionInfo &info = ir::infoOf(call.function);
  const std::string spelling(info.spelling);
  const bool isOperator = info.notation == ir::FunctionInfo::Notation::Operator;
  if (call.function == ir::Function::Not && std::holds_alternative<ir::Exists>(call.arguments[0].node))
    return "NOT " + expression(call.arguments[0]);

  std::vector<std::string> arguments;
  arguments.reserve(call.arguments.size());
  for (const ir::Expression &argument : call.arguments)
    arguments.push_back(isOperator ? operand(argument) : expression(argument));

  // A variable that nothing binds is an error.
  if (call.function == ir::Function::Str && target_.has(Trait::SpellsBlankNodes))
    return "IF(isBLANK(" + arguments[0] + "), " + spell_.newVariable("error") + ", STR(" + arguments[0] +
           "))";
  if (call.function == ir::Function::In || call.function == ir::Function::NotIn)
    return arguments[0] + " " + spelling + " (" + llvm::join(llvm::drop_begin(arguments), ", ") + ")";
  if (isOperator)
    return arguments.size() == 1 ? spelling + arguments[0] : llvm::join(arguments, " " + spelling + " ");
  const bool isCast = info.notation == ir::FunctionInfo::Notation::Cast;
  return (isCast ? spell_(ir::Term::iri(std::string(ir::vocabulary::xsd) + spelling)) : spelling) + "(" +
         llvm::join(arguments, ", ") + ")";
}

std::string Translator::aggregate(const ir::Aggregate &aggregate) {
  std::string text(ir::spellingOf(aggregate.kind));
  text += aggregate.distinct ? "(DISTINCT " : "(";
  text += aggregate.argument ? expression(*aggregate.argument) : "*";
  if (aggregate.kind == ir::Aggregate::Kind::GroupConcat)
    text += "; SEPARATOR = " + spell_(ir::Term::literal(aggregate.separator));
  return text + ")";
}

} // namespace xrqc::backends::sparql

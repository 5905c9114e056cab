#include "passes/rdf/Conditions.h"

#include "ir/RdfAnalysis.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::passes::rdf {
namespace {

using ir::Expression;
using ir::Function;
using Trait = ir::EndpointTrait;

const ir::Term *constantOf(const Expression &expression, ir::TermKind kind) {
  const auto *term = std::get_if<ir::Term>(&expression.node);
  return term && term->kind == kind ? term : nullptr;
}

const std::string *plainString(const Expression &expression) {
  const ir::Term *term = constantOf(expression, ir::TermKind::Literal);
  return term && term->tag.empty() ? &term->text : nullptr;
}

bool isIriConstant(const Expression &expression) {
  const ir::Term *term = constantOf(expression, ir::TermKind::Iri);
  return term && ir::isLegalIri(term->text);
}

/// Small enough to be exact in every numeric type.
bool isSmallInteger(const Expression &expression) {
  const ir::Term *term = constantOf(expression, ir::TermKind::Literal);
  int64_t value = 0;
  return term && term->tag == ir::vocabulary::xsdInteger && llvm::to_integer(term->text, value, 10) &&
         value > -(1 << 24) && value < (1 << 24);
}

/// The argument of a call of this function, or null.
const Expression *argumentOf(const Expression &expression, Function function) {
  const auto *call = std::get_if<ir::Call>(&expression.node);
  return call && call->function == function ? &call->arguments[0] : nullptr;
}

bool isInequality(Function function) {
  return function == Function::Less || function == Function::LessOrEqual || function == Function::Greater ||
         function == Function::GreaterOrEqual;
}

bool isTextSearch(Function function) {
  return function == Function::Contains || function == Function::StrStarts || function == Function::StrEnds;
}

class ConditionChecker {
public:
  explicit ConditionChecker(const ConditionScope &scope) : scope_(scope) {}

  /// Where `onlyTruth` holds, false and an error come to the same.
  bool isExact(const Expression &condition, bool onlyTruth) const {
    if (const auto *exists = std::get_if<ir::Exists>(&condition.node))
      return scope_.takesPattern(exists->pattern);
    const auto *call = std::get_if<ir::Call>(&condition.node);
    if (!call)
      return false;
    const std::vector<Expression> &arguments = call->arguments;
    switch (call->function) {
    case Function::Or:
      if (has(Trait::FailsOnInWithNumbers))
        return false;
      [[fallthrough]];
    case Function::And:
      return llvm::all_of(arguments, [&](const Expression &each) { return isExact(each, onlyTruth); });
    case Function::Not:
      return isExact(arguments[0], false);
    case Function::Bound:
      return !has(Trait::MishandlesUnbound) && isVariable(arguments[0]);
    case Function::IsIri:
    case Function::IsBlank:
    case Function::IsLiteral:
      return isVariable(arguments[0]);
    case Function::In:
    case Function::NotIn:
      return !has(Trait::FailsOnInWithNumbers) && arguments.size() > 1 && isVariable(arguments[0]) &&
             llvm::all_of(llvm::drop_begin(arguments), isIriConstant);
    default:
      return arguments.size() == 2 && (isExactTest(call->function, arguments[0], arguments[1], onlyTruth) ||
                                       (isSymmetric(call->function) &&
                                        isExactTest(call->function, arguments[1], arguments[0], onlyTruth)));
    }
  }

  bool isVariable(const Expression &expression, const ir::Variables *among = nullptr) const {
    const auto *variable = std::get_if<ir::VarId>(&expression.node);
    return variable &&
           (has(Trait::MishandlesUnbound) ? scope_.certain : scope_.outputs).contains(*variable) &&
           (!among || among->contains(*variable));
  }

  bool isCallOnVariable(const Expression &expression, Function function) const {
    const Expression *argument = argumentOf(expression, function);
    return argument && isVariable(*argument);
  }

private:
  bool has(Trait trait) const { return scope_.traits.has(trait); }

  /// Whether the operands can change places without changing what is safe.
  static bool isSymmetric(Function function) {
    return isInequality(function) || function == Function::Equal || function == Function::NotEqual ||
           function == Function::SameTerm;
  }

  bool isExactTest(Function function, const Expression &left, const Expression &right, bool onlyTruth) const {
    const bool isEquality = function == Function::Equal || function == Function::NotEqual;
    if ((isEquality || function == Function::SameTerm) && isVariable(left) &&
        (isIriConstant(right) || isVariable(right, &scope_.resources)))
      return true;
    const std::string *text = plainString(right);
    if (text && isCallOnVariable(left, Function::Lang))
      return isExactLanguageTest(function, *text, onlyTruth);
    if (has(Trait::IgnoresTypeErrors))
      return false;
    if (text && isCallOnVariable(left, Function::Str))
      return isEquality || isTextSearch(function);
    if (text && isVariable(left))
      return (isTextSearch(function) && !has(Trait::SearchesTypedLiterals)) ||
             (onlyTruth && function == Function::Equal);
    return onlyTruth && (isInequality(function) || function == Function::Equal) && isVariable(left) &&
           isSmallInteger(right);
  }

  /// Stores differ on the case of a tag's later parts. One that ignores type errors gives an IRI the empty
  /// language.
  bool isExactLanguageTest(Function function, const std::string &language, bool onlyTruth) const {
    if (has(Trait::IgnoresTypeErrors) && (!onlyTruth || language.empty()))
      return false;
    const bool isOnePart = llvm::all_of(language, [](char c) { return c >= 'a' && c <= 'z'; });
    return isOnePart &&
           (function == Function::Equal || (function == Function::LangMatches && !language.empty()));
  }

  const ConditionScope &scope_;
};

Expression stringOf(const Expression &expression) {
  return argumentOf(expression, Function::Str) ? expression
                                               : Expression{ir::Call{Function::Str, {expression}}};
}

/// For `tested = constant`, where only a term with the constant's string can be equal. Such an endpoint would
/// turn an equality of STR into one of terms, and so miss one of its two kinds of string.
std::optional<Expression> looserStringEquality(const Expression &tested, const Expression &constant,
                                               const ConditionChecker &checker) {
  const ir::Term *term = constantOf(constant, ir::TermKind::Literal);
  if (!term || !checker.isVariable(tested) || !(term->tag.empty() || term->tag.starts_with('@')) ||
      term->text.empty() || !llvm::all_of(term->text, llvm::isPrint))
    return std::nullopt;
  auto test = [&](Function function) {
    return Expression{ir::Call{function, {stringOf(tested), {ir::Term::literal(term->text)}}}};
  };
  return Expression{ir::Call{Function::And, {test(Function::StrStarts), test(Function::StrEnds)}}};
}

} // namespace

bool isExactCondition(const Expression &condition, const ConditionScope &scope) {
  return ConditionChecker(scope).isExact(condition, true);
}

std::optional<Expression> looserCondition(const Expression &condition, const ConditionScope &scope) {
  const ConditionChecker checker(scope);
  const auto *call = std::get_if<ir::Call>(&condition.node);
  if (!call || call->arguments.size() != 2)
    return std::nullopt;
  const Expression &left = call->arguments[0], &right = call->arguments[1];
  if (!scope.traits.has(Trait::IgnoresTypeErrors))
    return isTextSearch(call->function) && checker.isVariable(left) && plainString(right)
               ? std::optional(condition)
               : std::nullopt;
  // Such an endpoint compares numbers rightly, but lets values of other types pass too, and fails on a
  // subject.
  auto isNumberTest = [&](const Expression &tested, const Expression &bound) {
    return checker.isVariable(tested) && !checker.isVariable(tested, &scope.resources) &&
           isSmallInteger(bound);
  };
  if (isInequality(call->function) && (isNumberTest(left, right) || isNumberTest(right, left)))
    return condition;
  if (call->function == Function::SameTerm && checker.isVariable(left) && checker.isVariable(right))
    return Expression{ir::Call{Function::Equal, {stringOf(left), stringOf(right)}}};
  if (call->function == Function::Equal || call->function == Function::SameTerm)
    return checker.isVariable(left) ? looserStringEquality(left, right, checker)
                                    : looserStringEquality(right, left, checker);
  // It fails the whole query on a number where a string is wanted, and its STR of a float or a year is not
  // ours.
  const std::string *text = plainString(right);
  if (isTextSearch(call->function) && text && llvm::isASCII(*text) &&
      text->find_first_not_of("0123456789.+-e:TZ") != std::string::npos &&
      (checker.isVariable(left) || checker.isCallOnVariable(left, Function::Str)))
    return Expression{ir::Call{call->function, {stringOf(left), right}}};
  return std::nullopt;
}

} // namespace xrqc::passes::rdf

#include "backends/xquery/graph/TermTests.h"

#include "backends/xquery/graph/Terms.h"

namespace xrqc::backends::xquery {
namespace {

using ir::Function;

/// SPARQL's errors are empty sequences here.
class TermTestWriter {
public:
  TermTestWriter(Module &module, const Conjunction &conjunction)
      : module_(module), conjunction_(conjunction), rdfVariables_(conjunction.rdfVariables()) {}

  /// Tests that the expression has this value. An error has neither.
  std::optional<Expr> is(bool wanted, const ir::Expression &expression) {
    const auto *applied = std::get_if<ir::Call>(&expression.node);
    if (!applied)
      return std::nullopt;
    if (applied->function == Function::Not)
      return is(!wanted, applied->arguments[0]);
    if (applied->function != Function::And && applied->function != Function::Or) {
      const std::optional<Expr> value = truthOf(applied->function, applied->arguments);
      const bool isNegated = applied->function == Function::NotEqual;
      // Not `= false()`, which BaseX 9.7 turns into `not`, so that an error would pass.
      return !value || wanted != isNegated ? value : infix("=", {call("string", {*value}), literal("false")});
    }
    std::vector<Expr> operands;
    for (const ir::Expression &argument : applied->arguments) {
      std::optional<Expr> operand = is(wanted, argument);
      if (!operand)
        return std::nullopt;
      operands.push_back(std::move(*operand));
    }
    return infix((applied->function == Function::And) == wanted ? "and" : "or", std::move(operands));
  }

private:
  std::optional<Expr> truthOf(Function function, const std::vector<ir::Expression> &arguments) {
    switch (function) {
    case Function::IsIri:
    case Function::IsBlank:
    case Function::IsLiteral:
      return hasKind(function, arguments[0]);
    case Function::SameTerm:
      return equal(rdfTerm(arguments[0]), rdfTerm(arguments[1]));
    case Function::Equal:
    case Function::NotEqual:
      // Against anything but a literal, equality is that of terms.
      if (isResource(arguments[0]) || isResource(arguments[1]))
        return equal(rdfTerm(arguments[0]), rdfTerm(arguments[1]));
      return equal(plainString(arguments[0]), plainString(arguments[1]));
    case Function::Contains:
      return search("contains", arguments);
    case Function::StrStarts:
      return search("starts-with", arguments);
    case Function::StrEnds:
      return search("ends-with", arguments);
    default:
      return std::nullopt;
    }
  }

  static std::optional<Expr> equal(std::optional<Expr> left, std::optional<Expr> right) {
    return left && right ? std::optional(infix("eq", {std::move(*left), std::move(*right)})) : std::nullopt;
  }

  std::optional<Expr> hasKind(Function function, const ir::Expression &argument) {
    const std::optional<Expr> term = rdfTerm(argument);
    if (!term)
      return std::nullopt;
    if (function == Function::IsLiteral)
      return module_.local("is-literal", {*term});
    return call("starts-with", {*term, literal(function == Function::IsIri ? "<>" : "_:")});
  }

  std::optional<Expr> search(const char *function, const std::vector<ir::Expression> &arguments) {
    const std::optional<Expr> term = rdfTerm(arguments[0]);
    const std::optional<Expr> text =
        term ? module_.local("string-literal", {*term}) : plainString(arguments[0]);
    const std::optional<Expr> part = plainString(arguments[1]);
    if (!text || !part || !std::holds_alternative<ir::Term>(arguments[1].node))
      return std::nullopt;
    return infix("!", {*text, call(function, {atom("."), *part})});
  }

  bool isResource(const ir::Expression &expression) const {
    if (const auto *term = std::get_if<ir::Term>(&expression.node))
      return term->kind == ir::TermKind::Iri;
    const auto *variable = std::get_if<ir::VarId>(&expression.node);
    return variable && llvm::any_of(conjunction_.triples, [&](const ir::TriplePattern &pattern) {
             return pattern.subject == ir::TermOrVariable(*variable) ||
                    pattern.predicate == ir::TermOrVariable(*variable);
           });
  }

  /// Not an untyped value, which takes the type of what it meets.
  std::optional<Expr> rdfTerm(const ir::Expression &expression) {
    if (const auto *term = std::get_if<ir::Term>(&expression.node))
      return isXmlText(encodeTerm(*term)) ? std::optional(literal(encodeTerm(*term))) : std::nullopt;
    const auto *variable = std::get_if<ir::VarId>(&expression.node);
    if (!variable ||
        !(rdfVariables_.contains(*variable) || conjunction_.xmlKindOf(*variable) == ir::TermKind::XmlIri))
      return std::nullopt;
    return termOf(module_, conjunction_, *variable);
  }

  /// The text of an expression that is a plain string, an untyped value or an error.
  std::optional<Expr> plainString(const ir::Expression &expression) {
    if (const auto *term = std::get_if<ir::Term>(&expression.node)) {
      const bool isPlain = term->kind == ir::TermKind::Literal && term->tag.empty() && isXmlText(term->text);
      return isPlain ? std::optional(literal(term->text)) : std::nullopt;
    }
    if (const auto *variable = std::get_if<ir::VarId>(&expression.node)) {
      const bool isUntyped = conjunction_.xmlKindOf(*variable) == ir::TermKind::XmlString;
      return isUntyped ? std::optional(atom(module_.nameOf(*variable))) : std::nullopt;
    }
    const auto *applied = std::get_if<ir::Call>(&expression.node);
    if (!applied || (applied->function != Function::Str && applied->function != Function::Lang))
      return std::nullopt;
    if (const std::optional<Expr> term = rdfTerm(applied->arguments[0]))
      return module_.local(applied->function == Function::Str ? "text" : "language", {*term});
    return applied->function == Function::Str ? plainString(applied->arguments[0]) : std::nullopt;
  }

  Module &module_;
  const Conjunction &conjunction_;
  const ir::Variables rdfVariables_;
};

} // namespace

Expr termOf(Module &module, const Conjunction &conjunction, ir::VarId variable) {
  if (const ir::TermKind kind = conjunction.xmlKindOf(variable); kind != ir::TermKind::Unbound)
    return infix("||", {literal(encodeTerm(shownForm(kind))), atom(module.nameOf(variable))});
  return conjunction.rdfVariables().contains(variable) ? atom(module.nameOf(variable)) : literal("");
}

std::optional<Expr> testFilter(Module &module, const Conjunction &conjunction, const ir::Expression &filter) {
  return TermTestWriter(module, conjunction).is(true, filter);
}

bool canTest(const ir::Plan &plan, const Conjunction &conjunction, const ir::Expression &filter) {
  const Target target;
  Module module(plan, target);
  return testFilter(module, conjunction, filter).has_value();
}

} // namespace xrqc::backends::xquery

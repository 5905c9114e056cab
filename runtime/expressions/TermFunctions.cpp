// The functions that take RDF terms apart and put them together.

#include "ir/Views.h"
#include "ir/Vocabulary.h"
#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/Library.h"
#include "runtime/expressions/Number.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::runtime::expressions {
namespace {

using ir::Function;

Operand testKind(Function function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &term = arguments[0];
  switch (function) {
  case Function::IsIri:
    return Operand::boolean(term.type == Type::Iri);
  case Function::IsBlank:
    return Operand::boolean(term.type == Type::Blank);
  case Function::IsLiteral:
    return Operand::boolean(term.isLiteral());
  default:
    return Operand::boolean(isNumeric(term.type) && Number::of(term));
  }
}

Operand sameTerm(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  if ((arguments[0].type == Type::Place) != (arguments[1].type == Type::Place))
    return {};
  return Operand::boolean(isSameTerm(arguments[0], arguments[1]));
}

Operand lexicalForm(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &term = arguments[0];
  if (term.type == Type::Blank)
    return {};
  const Value interned = term.value.isBound() ? Value(ir::TermKind::Literal, term.value.string()) : Value();
  return {Type::String, term.text, {}, interned};
}

Operand languageOf(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &term = arguments[0];
  if (!term.isLiteral())
    return {};
  return {Type::String, term.type == Type::LanguageString ? term.tag.substr(1) : std::string_view()};
}

Operand datatypeOf(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &term = arguments[0];
  if (!term.isLiteral())
    return {};
  if (term.type == Type::LanguageString)
    return {Type::Iri, ir::vocabulary::rdfLangString};
  return {Type::Iri, term.tag.empty() ? ir::vocabulary::xsdString : term.tag};
}

Operand matchLanguage(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  if (!arguments[0].isSimpleString() || !arguments[1].isSimpleString())
    return {};
  llvm::StringRef language = arguments[0].text;
  if (arguments[1].text == "*")
    return Operand::boolean(!language.empty());
  return Operand::boolean(language.consume_front_insensitive(arguments[1].text) &&
                          (language.empty() || ir::startsWith(language, "-")));
}

Operand withDatatype(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const std::string_view datatype = arguments[1].text;
  if (!arguments[0].isSimpleString() || arguments[1].type != Type::Iri || datatype.starts_with('@') ||
      datatype == ir::vocabulary::rdfLangString)
    return {};
  return Operand::literal(arguments[0].text, datatype);
}

bool isLanguageTag(llvm::StringRef text) {
  llvm::SmallVector<llvm::StringRef, 4> parts;
  text.split(parts, '-');
  return llvm::all_of(parts[0], llvm::isAlpha) && llvm::all_of(parts, [](llvm::StringRef part) {
           return !part.empty() && llvm::all_of(part, llvm::isAlnum);
         });
}

Operand withLanguage(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  const llvm::StringRef language = arguments[1].text;
  if (!arguments[0].isSimpleString() || !arguments[1].isSimpleString() || !isLanguageTag(language))
    return {};
  return {Type::LanguageString, arguments[0].text, workspace.keep('@' + language.lower())};
}

} // namespace

LibraryFunction findTermFunction(Function function) {
  switch (function) {
  case Function::IsIri:
  case Function::IsBlank:
  case Function::IsLiteral:
  case Function::IsNumeric:
    return testKind;
  case Function::SameTerm:
    return sameTerm;
  case Function::Str:
    return lexicalForm;
  case Function::Lang:
    return languageOf;
  case Function::Datatype:
    return datatypeOf;
  case Function::LangMatches:
    return matchLanguage;
  case Function::StrDt:
    return withDatatype;
  case Function::StrLang:
    return withLanguage;
  default:
    return nullptr;
  }
}

} // namespace xrqc::runtime::expressions

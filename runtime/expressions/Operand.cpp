#include "runtime/expressions/Operand.h"

#include "ir/Vocabulary.h"
#include "runtime/expressions/Number.h"

namespace xrqc::runtime::expressions {
namespace {

constexpr std::pair<Type, std::string_view> usualDatatypes[] = {
    {Type::String, {}},
    {Type::Boolean, ir::vocabulary::xsdBoolean},
    {Type::Integer, ir::vocabulary::xsdInteger},
    {Type::Decimal, ir::vocabulary::xsdDecimal},
    {Type::Float, ir::vocabulary::xsdFloat},
    {Type::Double, ir::vocabulary::xsdDouble},
    {Type::Date, ir::vocabulary::xsdDate},
    {Type::DateTime, ir::vocabulary::xsdDateTime},
    {Type::Time, ir::vocabulary::xsdTime},
    {Type::GYear, ir::vocabulary::xsdGYear},
    {Type::GYearMonth, ir::vocabulary::xsdGYearMonth},
    {Type::XmlLiteral, ir::vocabulary::rdfXmlLiteral},
};

} // namespace

Operand Operand::of(Type type, std::string_view text) {
  for (const auto &[candidate, datatype] : usualDatatypes)
    if (candidate == type)
      return {type, text, datatype};
  return {type, text};
}

Operand Operand::literal(std::string_view text, std::string_view tag) {
  if (tag.starts_with('@'))
    return {Type::LanguageString, text, tag};
  if (tag == ir::vocabulary::xsdString)
    return {Type::String, text};
  for (const auto &[type, datatype] : usualDatatypes)
    if (datatype == tag)
      return {type, text, tag};
  return {isDerivedInteger(tag) ? Type::Integer : Type::Other, text, tag};
}

Operand Operand::boolean(std::optional<bool> truth) {
  constexpr std::string_view yes = "true", no = "false";
  return truth ? Operand{Type::Boolean, *truth ? yes : no, ir::vocabulary::xsdBoolean} : Operand();
}

Operand Workspace::read(Value value) {
  if (!value.isBound())
    return {};
  std::string_view text = pool_.text(value, scratch_);
  const std::less_equal<const char *> atOrBefore;
  if (atOrBefore(scratch_.data(), text.data()) && atOrBefore(text.data(), scratch_.data() + scratch_.size()))
    text = keep(text);
  switch (value.kind()) {
  case ir::TermKind::Place:
    return {Type::Place, text, {}, value};
  case ir::TermKind::Blank:
    return {Type::Blank, text, {}, value};
  case ir::TermKind::Iri:
  case ir::TermKind::XmlIri:
    return {Type::Iri, text, {}, value};
  case ir::TermKind::XmlString:
    return {Type::Untyped, text, {}, value};
  case ir::TermKind::XmlContent:
    return {Type::XmlLiteral, text, ir::vocabulary::rdfXmlLiteral, value};
  default:
    break;
  }
  Operand &literal = literals_[value.tag()];
  if (literal.isError())
    literal = Operand::literal({}, pool_.tag(value));
  return {literal.type, text, literal.tag, value};
}

Value intern(const Operand &operand, ValuePool &pool) {
  if (operand.value.isBound() || operand.isError())
    return operand.value;
  return pool.intern(operand.isLiteral() ? ir::TermKind::Literal : ir::TermKind::Iri, operand.text,
                     operand.tag);
}

} // namespace xrqc::runtime::expressions

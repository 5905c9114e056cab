#include "backends/xquery/graph/Terms.h"

#include "backends/xquery/Ast.h"
#include "ir/NodeUri.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

/// Of the characters of names, digits, punctuation and combining marks cannot come first.
bool startsName(llvm::StringRef character) {
  if (character.size() == 1)
    return llvm::isAlpha(character[0]) || character == "_";
  return character != "\u00B7" && (character < "\u0300" || character > "\u036F") && character != "\u203F" &&
         character != "\u2040";
}

} // namespace

std::string encodeTerm(const ir::Term &term) {
  if (term.kind != ir::TermKind::Literal)
    return (term.kind == ir::TermKind::Blank ? "_: " : "<> ") + term.text;
  return (term.tag.empty() || term.tag.starts_with('@') ? "" : "^^") + term.tag + " " + term.text;
}

std::optional<ir::Term> decodeTerm(std::string_view text) {
  if (text.find(' ') == std::string_view::npos)
    return text.empty() ? std::optional(ir::Term()) : std::nullopt;
  auto [tag, rest] = llvm::StringRef(text).split(' ');
  if (tag == "<>" || tag == "_:")
    return ir::Term{tag == "<>" ? ir::TermKind::Iri : ir::TermKind::Blank, rest.str(), {}};
  if (tag.empty() || ir::startsWith(tag, "@") || tag.consume_front("^^"))
    return ir::Term{ir::TermKind::Literal, rest.str(), tag.str()};
  return std::nullopt;
}

ir::Term shownForm(ir::TermKind kind) {
  if (kind == ir::TermKind::XmlIri)
    return ir::Term::iri("");
  return ir::Term::literal("", kind == ir::TermKind::XmlContent ? ir::vocabulary::rdfXmlLiteral : "");
}

std::optional<PropertyName> propertyNameOf(std::string_view iri) {
  size_t name = iri.size();
  for (size_t end = iri.size(); end > 1;) {
    size_t start = end - 1;
    while (start > 1 && (iri[start] & 0xC0) == 0x80)
      --start;
    const std::string_view character = iri.substr(start, end - start);
    if (character == ":" || !ir::isNodeId(character))
      break;
    if (startsName(character))
      name = start;
    end = start;
  }
  if (name == iri.size() || !isXmlText(iri))
    return std::nullopt;
  return PropertyName{iri.substr(0, name), iri.substr(name)};
}

} // namespace xrqc::backends::xquery

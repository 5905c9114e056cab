#include "ir/Term.h"

#include "ir/Iri.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::ir {
namespace {

void appendCodePointEscape(std::string &out, char c) {
  out += "\\u00";
  out += llvm::hexdigit(static_cast<unsigned char>(c) >> 4);
  out += llvm::hexdigit(c & 15);
}

bool isPlainLocalName(std::string_view name) {
  return !name.starts_with('-') &&
         llvm::all_of(name, [](char c) { return llvm::isAlnum(c) || c == '_' || c == '-'; });
}

std::string formatIri(std::string_view iri, llvm::ArrayRef<Prefix> prefixes) {
  for (const Prefix &prefix : prefixes)
    if (iri.starts_with(prefix.iri) && isPlainLocalName(iri.substr(prefix.iri.size())))
      return prefix.name + ":" + std::string(iri.substr(prefix.iri.size()));
  std::string out = "<";
  for (char c : iri) {
    if (isForbiddenInIri(c))
      appendCodePointEscape(out, c);
    else
      out += c;
  }
  return out + ">";
}

} // namespace

Term Term::literal(std::string_view text, std::string_view tag) {
  if (tag == vocabulary::xsdString)
    tag = {};
  return {TermKind::Literal, std::string(text),
          tag.starts_with('@') ? llvm::StringRef(tag).lower() : std::string(tag)};
}

std::string quoteString(std::string_view text) {
  constexpr std::string_view special = "\"\\\n\r\t";
  constexpr std::string_view letters = "\"\\nrt";
  std::string out = "\"";
  for (char c : text) {
    if (size_t at = special.find(c); at != std::string_view::npos)
      out.append({'\\', letters[at]});
    else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f)
      appendCodePointEscape(out, c);
    else
      out += c;
  }
  return out + '"';
}

std::string formatTerm(const Term &term, llvm::ArrayRef<Prefix> prefixes) {
  switch (term.kind) {
  case TermKind::Unbound:
    return "UNDEF";
  case TermKind::Iri:
  case TermKind::XmlIri:
    return formatIri(term.text, prefixes);
  case TermKind::Blank:
    return "_:" + term.text;
  case TermKind::XmlContent:
    return quoteString(term.text) + "^^" + formatIri(vocabulary::rdfXmlLiteral, prefixes);
  case TermKind::Literal:
  case TermKind::XmlString:
    break;
  }
  if (term.tag.empty() || term.tag.starts_with('@'))
    return quoteString(term.text) + term.tag;
  return quoteString(term.text) + "^^" + formatIri(term.tag, prefixes);
}

} // namespace xrqc::ir

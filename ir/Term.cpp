#include "ir/Term.h"

#include "ir/Escaping.h"
#include "ir/Iri.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringRef.h>

namespace xrqc::ir {
namespace {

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
  std::string out = "\"";
  for (char c : text) {
    // Stores are sent this spelling, so all that is past ASCII stays byte for byte.
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\' || (byte < 0x80 && isUnsafeCharacter(byte)))
      appendBackslashEscape(out, byte);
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
  case TermKind::Place:
    return "place(" + quoteString(term.text) + ")";
  case TermKind::Literal:
  case TermKind::XmlString:
    break;
  }
  if (term.tag.empty() || term.tag.starts_with('@'))
    return quoteString(term.text) + term.tag;
  return quoteString(term.text) + "^^" + formatIri(term.tag, prefixes);
}

} // namespace xrqc::ir

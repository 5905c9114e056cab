#include "runtime/results/ShownTerm.h"

#include "ir/Escaping.h"
#include "ir/Vocabulary.h"
#include "runtime/results/Escaping.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::runtime::results {
namespace {

void skipSign(llvm::StringRef &text) {
  if (!text.consume_front("-"))
    text.consume_front("+");
}

bool skipDigits(llvm::StringRef &text) {
  const size_t before = text.size();
  text = text.drop_while(llvm::isDigit);
  return text.size() != before;
}

/// The datatype that Turtle gives this text as a bare token; empty if it is none.
std::string_view bareDatatype(llvm::StringRef text) {
  if (text == "true" || text == "false")
    return ir::vocabulary::xsdBoolean;
  skipSign(text);
  const bool whole = skipDigits(text);
  if (whole && text.empty())
    return ir::vocabulary::xsdInteger;
  const bool fraction = text.consume_front(".") && skipDigits(text);
  if (fraction && text.empty())
    return ir::vocabulary::xsdDecimal;
  if (!(whole || fraction) || !text.consume_front_insensitive("e"))
    return {};
  skipSign(text);
  return skipDigits(text) && text.empty() ? ir::vocabulary::xsdDouble : std::string_view();
}

void appendUnabbreviated(std::string &out, const ShownTerm &term, llvm::ArrayRef<ir::Prefix> prefixes) {
  if (term.kind == ir::TermKind::Iri) {
    appendTurtleIri(out, term.text, prefixes);
  } else if (term.kind == ir::TermKind::Blank) {
    out.append("_:").append(term.text);
  } else if (term.kind == ir::TermKind::Literal) {
    appendQuoted(out, term.text);
    if (!term.language.empty())
      appendPrintable(out += '@', term.language);
    else if (!term.datatype.empty())
      appendTurtleIri(out += "^^", term.datatype, prefixes);
  }
}

} // namespace

ShownTerm TermReader::read(Value value) {
  value = pool_.shown(value);
  if (value.kind() == ir::TermKind::Blank) {
    scratch_ = pool_.term(value).text;
    return {value.kind(), scratch_};
  }
  const std::string_view text = pool_.text(value, scratch_);
  const std::string_view tag = pool_.tag(value);
  if (tag.starts_with('@'))
    return {value.kind(), text, tag.substr(1)};
  return {value.kind(), text, {}, tag};
}

bool isBareLiteral(const ShownTerm &term) {
  return !term.datatype.empty() && term.datatype == bareDatatype(term.text);
}

const ir::Prefix *findPrefix(std::string_view iri, llvm::ArrayRef<ir::Prefix> prefixes) {
  const ir::Prefix *best = nullptr;
  for (const ir::Prefix &prefix : prefixes)
    if (iri.starts_with(prefix.iri) && ir::isPlainLocalName(iri.substr(prefix.iri.size())) &&
        (!best || prefix.iri.size() > best->iri.size()))
      best = &prefix;
  return best;
}

void appendTurtleIri(std::string &out, std::string_view iri, llvm::ArrayRef<ir::Prefix> prefixes) {
  if (const ir::Prefix *prefix = findPrefix(iri, prefixes))
    out.append(prefix->name).append(":").append(iri.substr(prefix->iri.size()));
  else
    appendIriRef(out, iri);
}

void appendTurtleTerm(std::string &out, const ShownTerm &term, llvm::ArrayRef<ir::Prefix> prefixes) {
  if (isBareLiteral(term))
    out += term.text;
  else
    appendUnabbreviated(out, term, prefixes);
}

void appendNTriplesTerm(std::string &out, const ShownTerm &term) {
  appendUnabbreviated(out, term, {});
}

} // namespace xrqc::runtime::results

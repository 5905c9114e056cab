#include "engine/rdf/RdfXmlWriter.h"

#include "ir/Vocabulary.h"
#include "ir/XmlText.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {
namespace {

/// Two code points that Unicode reserves for a program's internal use.
constexpr std::string_view tokenStart = "\uFDD0\uFDD1";

/// Old files leave out the prefix.
bool isRdfAttribute(const XmlName &name) {
  return name.namespaceUri == ir::vocabulary::rdf || name.namespaceUri.empty();
}

bool givesLiteral(const XmlName &name) {
  constexpr std::string_view syntax[] = {"about",    "ID",        "nodeID", "resource",
                                         "datatype", "parseType", "type",   "bagID"};
  return !name.prefix.starts_with("xml") &&
         !(isRdfAttribute(name) && llvm::is_contained(syntax, name.localName));
}

} // namespace

void RdfXmlWriter::startElement(const XmlStartTag &tag) {
  const bool inLiteral = scopes_.back().isLiteral;
  Scope scope = scopes_.back();
  for (const auto &[name, value] : tag.attributes) {
    if (name.prefix == "xml" && name.localName == "lang")
      scope.language = value;
    if (isRdfAttribute(name) && name.localName == "parseType")
      scope.isLiteral |= value != "Resource" && value != "Collection" && value != "daml:collection";
  }
  llvm::SmallVector<XmlAttribute, 4> attributes(tag.attributes.begin(), tag.attributes.end());
  for (auto &[name, value] : attributes) {
    if (inLiteral || !givesLiteral(name) || (scope.language.empty() && ir::normalizeSpace(value) == value))
      continue;
    const std::string token = std::string(tokenStart) + std::to_string(++tokens_);
    value = kept_.try_emplace(token, Literal{std::string(value), scope.language}).first->getKey();
  }
  scopes_.push_back(std::move(scope));
  PlainWriter::startElement({tag.name, attributes, tag.declarations, tag.line});
}

void RdfXmlWriter::endElement(const XmlName &name) {
  scopes_.pop_back();
  PlainWriter::endElement(name);
}

std::optional<RdfXmlWriter::Literal> RdfXmlWriter::redeem(std::string_view text) {
  const auto found = text.starts_with(tokenStart) ? kept_.find(text) : kept_.end();
  if (found == kept_.end())
    return std::nullopt;
  Literal literal = std::move(found->second);
  kept_.erase(found);
  return literal;
}

} // namespace xrqc::engine

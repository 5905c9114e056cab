// What each kind of binding gives at a node.

#include "property/Instance.h"
#include "property/Text.h"

#include <algorithm>

namespace xrqc::property {
namespace {

bool hasScheme(const std::string &token) {
  const size_t delimiter = token.find_first_of(":/#");
  return delimiter != std::string::npos && token[delimiter] == ':' && std::isalpha(token[0] & 0xff) &&
         std::ranges::all_of(token.substr(0, delimiter), [](unsigned char c) {
           return std::isalnum(c) || c == '.' || c == '+' || c == '-';
         });
}

/// Enough of RFC 3986 for the generated values, which have no query, and dot segments only at the start.
std::string resolved(std::string token, const std::string &base) {
  if (hasScheme(token))
    return token;
  if (token[0] == '#')
    return base + token;
  std::string folder = base.substr(0, base.rfind('/') + 1);
  for (; token.starts_with("../"); token.erase(0, 3))
    if (folder != kVocabulary)
      folder.resize(folder.rfind('/', folder.size() - 2) + 1);
  return folder + token;
}

std::string baseAt(const Node &node) {
  if (!node.parent)
    return node.uri;
  const std::optional<std::string> own = node.attribute("xml:base");
  return own ? resolved(*own, baseAt(*node.parent)) : baseAt(*node.parent);
}

std::string withPrefixExpanded(const std::string &token, const Node &document) {
  const size_t colon = token.find(':');
  if (colon != std::string::npos)
    for (const Node *node : document.inOrder)
      if (node->space == kTei && node->local == "prefixDef" &&
          node->attribute("ident") == token.substr(0, colon))
        if (const auto full = expanded(token.substr(colon + 1), node->attribute("matchPattern").value_or(""),
                                       node->attribute("replacementPattern").value_or("")))
          return *full;
  return token;
}

/// The generated values encode only whole characters.
std::string decodedOutsideAscii(const std::string &text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    const long byte = text[i] == '%' ? std::strtol(text.substr(i + 1, 2).c_str(), nullptr, 16) : 0;
    decoded += byte >= 0x80 ? static_cast<char>(byte) : text[i];
    i += byte >= 0x80 ? 2 : 0;
  }
  return decoded;
}

std::string hrefOf(const std::string &token, const Node &node) {
  const Node &document = node.document();
  const std::string full = escapedForIri(withPrefixExpanded(token, document));
  const std::string target =
      decodedOutsideAscii(resolved(full, full[0] == '#' ? document.uri : baseAt(node)));
  return document.dropsExtension && target.starts_with(kBase) ? withoutExtension(target) : target;
}

} // namespace

std::string withoutExtension(std::string uri) {
  const size_t end = std::min(uri.find('#'), uri.size()), dot = uri.rfind('.', end - 1);
  return dot > uri.rfind('/', end - 1) + 1 ? uri.erase(dot, end - dot) : uri;
}

std::vector<Term> boundAt(const Node &node, const std::string &kind, const std::vector<NodeTest> &without) {
  const std::string &document = node.document().uri;
  if (kind == "uri")
    return {iri(node.uri)};
  if (kind == "name")
    return {literal(node.local)};
  if (kind == "cont")
    return {literal(node.canonical(), kRdf + "XMLLiteral")};
  if (kind == "order")
    return {place(document + " " + std::to_string(100'000 + node.rank))};
  const std::string value = node.stringValue(without);
  if (kind == "val" || kind == "norm")
    return {literal(kind == "val" ? value : normalizeSpace(value))};
  std::vector<Term> targets;
  for (const std::string &token : tokensOf(value))
    targets.push_back(iri(kind == "href"
                              ? hrefOf(token, node)
                              : resolved((kind == "idref" ? "#" : "") + escapedForIri(token), document)));
  return targets;
}

} // namespace xrqc::property

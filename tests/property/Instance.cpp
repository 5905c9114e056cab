#include "property/Instance.h"

#include <algorithm>
#include <map>
#include <sstream>
#include <tuple>
#include <utility>

namespace xrqc::property {
namespace {

using Replacements = std::map<char, std::string>;
using Namespaces = std::map<std::string, std::string>;

const Replacements kInText{{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'\r', "&#xD;"}};
const Replacements kInAttribute{{'&', "&amp;"},  {'<', "&lt;"},   {'"', "&quot;"},
                                {'\t', "&#x9;"}, {'\n', "&#xA;"}, {'\r', "&#xD;"}};
const Replacements kInString{{'"', "\\\""}, {'\\', "\\\\"}, {'\t', "\\t"}, {'\n', "\\n"}, {'\r', "\\r"}};
const Replacements kInIri{{'<', "%3C"}, {'>', "%3E"}, {'"', "%22"}, {'{', "%7B"},
                          {'}', "%7D"}, {' ', "%20"}, {'\\', "%5C"}};

std::string replaced(const std::string &text, const Replacements &replacements) {
  std::string result;
  for (const char c : text)
    result += replacements.contains(c) ? replacements.at(c) : std::string(1, c);
  return result;
}

Term intern(TermData::Kind kind, const std::string &text, const std::string &tag) {
  static std::map<std::tuple<int, std::string, std::string>, TermData> terms;
  const auto [entry, isNew] = terms.try_emplace({kind, text, tag}, TermData{kind, text, tag, nullptr});
  if (isNew)
    entry->second.asPlain = literal(text);
  return &entry->second;
}

std::vector<std::string> tokensOf(const std::string &text) {
  std::istringstream stream(text);
  std::vector<std::string> tokens;
  for (std::string token; stream >> token;)
    tokens.push_back(token);
  return tokens;
}

/// Enough of RFC 3986 for the generated values, which have no query and no dot segment.
std::string resolved(const std::string &token, const std::string &document) {
  const size_t delimiter = token.find_first_of(":/#");
  const bool hasScheme =
      delimiter != std::string::npos && token[delimiter] == ':' && std::isalpha(token[0] & 0xff) &&
      std::all_of(token.begin(), token.begin() + delimiter,
                  [](unsigned char c) { return std::isalnum(c) || c == '.' || c == '+' || c == '-'; });
  if (hasScheme)
    return token;
  return (token[0] == '#' ? document : document.substr(0, document.rfind('/') + 1)) + token;
}

/// Declares the namespaces that the element uses and `declared` lacks.
std::string declare(const Node &element, Namespaces &declared) {
  Namespaces used{{element.prefix, element.space}};
  for (const Node *attribute : element.attributes)
    if (!attribute->prefix.empty() && attribute->prefix != "xml")
      used[attribute->prefix] = attribute->space;
  std::string text;
  for (const auto &[prefix, space] : used)
    if (std::exchange(declared[prefix], space) != space)
      text += (prefix.empty() ? " xmlns" : " xmlns:" + prefix) + "=\"" + space + "\"";
  return text;
}

std::string canonicalWithin(const Node &node, Namespaces declared) {
  if (node.kind == Node::Text)
    return replaced(node.text, kInText);
  if (node.kind == Node::Comment)
    return "<!--" + node.text + "-->";
  if (node.kind == Node::Attribute)
    return node.qualifiedName() + "=\"" + replaced(node.text, kInAttribute) + "\"";
  std::string text = "<" + node.qualifiedName() + declare(node, declared);
  std::map<std::pair<std::string, std::string>, const Node *> sorted;
  for (const Node *attribute : node.attributes)
    sorted[{attribute->space, attribute->local}] = attribute;
  for (const auto &entry : sorted)
    text += " " + entry.second->canonical();
  text += ">";
  for (const Node *child : node.children)
    text += canonicalWithin(*child, declared);
  return text + "</" + node.qualifiedName() + ">";
}

std::string spelledFreely(const Node &node, Namespaces declared, Random &random) {
  if (node.kind == Node::Text && node.text.find('\r') == std::string::npos && random.percent(15))
    return "<![CDATA[" + node.text + "]]>";
  if (node.kind != Node::Element)
    return node.canonical();
  std::string text = "<" + node.qualifiedName() + declare(node, declared);
  if (random.percent(15))
    text += " xmlns:unused='urn:unused'";
  for (const Node *attribute : node.attributes)
    text += "\n " + attribute->canonical();
  if (node.children.empty())
    return text + "/>";
  text += ">";
  for (const Node *child : node.children)
    text += spelledFreely(*child, declared, random);
  return text + "</" + node.qualifiedName() + ">";
}

std::string idOf(const Node &element, bool plainIds) {
  std::map<std::string, std::string> values;
  for (const Node *attribute : element.attributes)
    values[attribute->qualifiedName()] = attribute->text;
  const std::string id = values.contains("xml:id") ? values["xml:id"] : plainIds ? values["id"] : "";
  return id.find(' ') == std::string::npos ? id : "";
}

void nameChildren(Node &parent, const std::string &document, const std::string &path, bool plainIds) {
  for (Node *attribute : parent.attributes)
    attribute->uri = parent.uri + "/@" + attribute->qualifiedName();
  std::map<std::string, int> seen;
  for (Node *child : parent.children) {
    if (child->kind == Node::Comment)
      continue;
    const std::string name = child->kind == Node::Text ? "text()" : child->local;
    const int position = ++seen[name];
    const std::string step = "/" + name + (position > 1 ? "(" + std::to_string(position) + ")" : "");
    const std::string id = idOf(*child, plainIds);
    child->uri =
        child->kind == Node::Text ? parent.uri + step : document + "#" + (id.empty() ? path + step : id);
    nameChildren(*child, document, path + step, plainIds);
  }
}

} // namespace

Term iri(const std::string &text) {
  return intern(TermData::Iri, text, "");
}
Term blank(const std::string &label) {
  return intern(TermData::Blank, label, "");
}
Term literal(const std::string &text, const std::string &tag) {
  return intern(TermData::Literal, text, tag);
}
Term integer(long long number) {
  return literal(std::to_string(number), kXsd + "integer");
}

std::string toNTriples(Term term) {
  if (term->kind != TermData::Literal)
    return term->kind == TermData::Iri ? "<" + term->text + ">" : "_:" + term->text;
  const bool typed = !term->tag.empty() && term->tag[0] != '@';
  return "\"" + replaced(term->text, kInString) + "\"" + (typed ? "^^<" + term->tag + ">" : term->tag);
}

std::string Node::stringValue() const {
  std::string value = kind == Text || kind == Attribute ? text : "";
  for (const Node *child : children)
    value += child->stringValue();
  return value;
}

std::string Node::canonical() const {
  return canonicalWithin(kind == Document ? *children[0] : *this, {});
}

std::vector<std::string> Node::bound(const std::string &what) const {
  if (what == "uri" || what == "name")
    return {what == "uri" ? uri : local};
  if (what == "val" || what == "cont")
    return {what == "val" ? stringValue() : canonical()};
  std::vector<std::string> tokens = tokensOf(stringValue());
  std::string normalized;
  for (std::string &token : tokens) {
    normalized += (normalized.empty() ? "" : " ") + token;
    token = resolved(replaced(token, kInIri), uri.substr(0, uri.find('#')));
  }
  return what == "norm" ? std::vector{normalized} : tokens;
}

std::vector<const Node *> Node::subtree() const {
  std::vector<const Node *> nodes{this};
  nodes.insert(nodes.end(), attributes.begin(), attributes.end());
  for (const Node *child : children)
    if (child->kind != Comment)
      std::ranges::copy(child->subtree(), std::back_inserter(nodes));
  return nodes;
}

void assignUris(Node &document, bool plainIds) {
  document.uri = kBase + replaced(document.text, kInIri);
  nameChildren(document, document.uri, "", plainIds);
}

std::string toXml(const Node &document, Random &random) {
  return spelledFreely(*document.children[0], {}, random) + "\n";
}

std::string toNTriples(const std::vector<Triple> &triples, Random &random) {
  std::string text;
  for (const auto &[subject, predicate, object] : triples) {
    const bool spellsType = object->asPlain == object && random.percent(25);
    text += toNTriples(subject) + " " + toNTriples(predicate) + " " + toNTriples(object) +
            (spellsType ? "^^<" + kXsd + "string> .\n" : " .\n");
  }
  return text;
}

} // namespace xrqc::property

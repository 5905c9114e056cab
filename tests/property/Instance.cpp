#include "property/Instance.h"

#include <algorithm>
#include <map>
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
const Replacements kInIri{{'<', "%3C"}, {'>', "%3E"}, {'"', "%22"},  {'{', "%7B"},
                          {'}', "%7D"}, {' ', "%20"}, {'\\', "%5C"}, {'|', "%7C"}};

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
  const std::string id =
      element.attribute("xml:id").value_or(plainIds ? element.attribute("id").value_or("") : "");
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

void rankBelow(Node &node, const std::vector<const Node *> &inOrder) {
  node.rank = static_cast<int>(std::ranges::find(inOrder, &node) - inOrder.begin());
  for (const std::vector<Node *> *below : {&node.attributes, &node.children})
    for (Node *each : *below)
      rankBelow(*each, inOrder);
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
Term place(const std::string &text) {
  return intern(TermData::Place, text, "");
}

std::string escapedForIri(const std::string &text) {
  return replaced(text, kInIri);
}
std::string escapedAsText(const std::string &text) {
  return replaced(text, kInText);
}
std::string escapedAsAttribute(const std::string &text) {
  return replaced(text, kInAttribute);
}

std::string toNTriples(Term term) {
  if (term->kind != TermData::Literal)
    return term->kind == TermData::Iri ? "<" + term->text + ">" : "_:" + term->text;
  const bool typed = !term->tag.empty() && term->tag[0] != '@';
  return "\"" + replaced(term->text, kInString) + "\"" + (typed ? "^^<" + term->tag + ">" : term->tag);
}

bool passesAny(const std::vector<NodeTest> &tests, const Node &node) {
  return node.kind != Node::Comment && std::ranges::any_of(tests, [&](const NodeTest &test) {
           return (!test.kind || test.kind == node.kind) && (!test.space || test.space == node.space) &&
                  (test.local.empty() || test.local == node.local);
         });
}

std::optional<std::string> Node::attribute(const std::string &name) const {
  for (const Node *each : attributes)
    if (each->qualifiedName() == name)
      return each->text;
  return std::nullopt;
}

std::string Node::stringValue(const std::vector<NodeTest> &without) const {
  std::string value = kind == Text || kind == Attribute ? text : "";
  for (const Node *child : children)
    if (!passesAny(without, *child))
      value += child->stringValue(without);
  return value;
}

std::string Node::stringValue() const {
  return stringValue({});
}

std::string Node::canonical() const {
  return canonicalWithin(kind == Document ? *children[0] : *this, {});
}

std::vector<const Node *> Node::subtree() const {
  std::vector<const Node *> nodes{this};
  nodes.insert(nodes.end(), attributes.begin(), attributes.end());
  std::sort(nodes.begin() + 1, nodes.end(),
            [](const Node *a, const Node *b) { return a->qualifiedName() < b->qualifiedName(); });
  for (const Node *child : children)
    if (child->kind != Comment)
      std::ranges::copy(child->subtree(), std::back_inserter(nodes));
  return nodes;
}

void identifyNodes(Node &document, const Instance &instance) {
  document.dropsExtension = instance.dropsExtension;
  document.uri = kBase + escapedForIri(document.text);
  if (instance.dropsExtension)
    document.uri = withoutExtension(document.uri);
  nameChildren(document, document.uri, "", instance.plainIds);
  document.inOrder = document.subtree();
  rankBelow(document, document.inOrder);
}

std::string toXml(const Node &document, Random &random) {
  return spelledFreely(*document.children[0], {}, random) + "\n";
}

std::string toNQuads(const std::vector<Triple> &triples, Term graph, Random &random) {
  std::string text;
  for (const auto &[subject, predicate, object] : triples) {
    const bool spellsType = object->asPlain == object && random.percent(25);
    text += toNTriples(subject) + " " + toNTriples(predicate) + " " + toNTriples(object) +
            (spellsType ? "^^<" + kXsd + "string> " : " ") + (graph ? toNTriples(graph) + " .\n" : ".\n");
  }
  return text;
}

} // namespace xrqc::property

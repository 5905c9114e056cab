#include "property/Naive.h"

namespace xrqc::property {
namespace {

/// The solutions that one element is built from. They get the URIs of the new nodes.
using Members = std::vector<Row *>;

struct Built {
  const TemplateNode *source;
  Members members;
  std::string text;
  std::string local; ///< Of an element, inserted or new.
  std::vector<Built> children;
};

/// Those that the element uses outside any inner `each`.
void collectUsed(const TemplateNode &node, std::vector<Variable> &variables) {
  if (node.inserted.variable >= 0)
    variables.push_back(node.inserted.variable);
  if (node.attribute)
    variables.push_back(*node.attribute);
  for (const TemplateNode &child : node.children)
    if (child.each.empty())
      collectUsed(child, variables);
}

bool namesANode(const TemplateNode &node) {
  return node.uri || std::ranges::any_of(node.children, namesANode);
}

std::string localPart(const std::string &name) {
  return name.substr(name.find(':') + 1);
}

bool hasText(const Value &value) {
  return value.term && value.term->kind != TermData::Blank;
}

Built insertion(const TemplateNode &node, const Row &row) {
  const Value value = node.inserted.constant ? Value{node.inserted.constant} : row.of[node.inserted.variable];
  if (!hasText(value))
    return {&node};
  const std::string &text = value.term->text;
  if (value.term->tag != kRdf + "XMLLiteral")
    return {&node, {}, escapedAsText(text)};
  // Left open: an XML literal from RDF, and the escapes in the `cont` of an attribute.
  if (value.origin != Value::Content || (text[0] != '<' && text.find("=\"") != std::string::npos))
    throw Unsuitable{};
  return {&node, {}, text, text[0] == '<' ? localPart(text.substr(1, text.find_first_of(" >") - 1)) : ""};
}

std::vector<Built> instancesOf(const TemplateNode &node, const Members &members, bool isDeclared);

void sortInstances(std::vector<Built> &instances, const RowOrder &order) {
  std::ranges::stable_sort(instances, [&](const Built &a, const Built &b) {
    if (const int sign = order(*a.members[0], *b.members[0]))
      return sign < 0;
    // Either of the two may get either URI.
    if (a.text == b.text && (namesANode(*a.source) || namesANode(*b.source)))
      throw Unsuitable{};
    return a.text < b.text;
  });
}

/// The documents never use the template's prefix, so inserted markup keeps its canonical form.
Built element(const TemplateNode &node, const Members &members, bool isDeclared) {
  const bool declares = !isDeclared && node.name.starts_with("one:");
  Built built{&node, members, "<" + node.name + (declares ? " xmlns:one=\"urn:one\"" : ""),
              localPart(node.name)};
  if (node.attribute && hasText(members[0]->of[*node.attribute]))
    built.text += " k=\"is " + escapedAsAttribute(members[0]->of[*node.attribute].term->text) + "\"";
  built.text += ">";
  for (const TemplateNode &child : node.children) {
    std::vector<Built> parts = child.name.empty() ? std::vector{insertion(child, *members[0])}
                                                  : instancesOf(child, members, isDeclared || declares);
    sortInstances(parts, [&](const Row &a, const Row &b) {
      for (const Variable variable : child.each)
        if (const int sign = sortOrder(a.of[variable], b.of[variable]))
          return sign;
      return 0;
    });
    for (const Built &part : parts) {
      built.text += part.text;
      built.children.push_back(part);
    }
  }
  built.text += "</" + node.name + ">";
  return built;
}

std::vector<Built> instancesOf(const TemplateNode &node, const Members &members, bool isDeclared) {
  std::vector<Variable> variables = node.each;
  collectUsed(node, variables);
  std::map<std::vector<Term>, size_t> numbers;
  std::vector<Members> groups;
  for (Row *row : members) {
    if (!std::ranges::all_of(node.each, [&](Variable listed) { return row->of[listed].term != nullptr; }))
      continue;
    std::vector<Term> key;
    key.reserve(variables.size());
    for (const Variable variable : variables)
      key.push_back(row->of[variable].term);
    const size_t number = numbers.try_emplace(key, groups.size()).first->second;
    groups.resize(numbers.size());
    groups[number].push_back(row);
  }
  std::vector<Built> instances;
  instances.reserve(groups.size());
  for (const Members &group : groups)
    instances.push_back(element(node, group, isDeclared));
  return instances;
}

void bindUris(const std::vector<Built> &siblings, const std::string &parent) {
  std::map<std::string, int> seen;
  for (const Built &built : siblings) {
    const int position = ++seen[built.local];
    const std::string uri =
        parent + "/" + built.local + (position > 1 ? "(" + std::to_string(position) + ")" : "");
    if (built.source->uri)
      for (Row *row : built.members)
        row->of[*built.source->uri] = {iri(uri)};
    bindUris(built.children, uri);
  }
}

std::vector<Triple> filledTriples(const Query &query, const Rows &solutions) {
  std::vector<Triple> triples;
  std::vector<Variable> variables;
  bool hasBlank = false;
  for (size_t number = 0; number < solutions.size(); ++number)
    for (const TriplePattern &pattern : query.newTriples) {
      Triple triple;
      for (size_t i = 0; i < 3; ++i) {
        const auto &[constant, variable] = pattern[i];
        const bool isNew = constant && constant->kind == TermData::Blank;
        triple[i] = isNew      ? blank("new" + std::to_string(number))
                    : constant ? constant
                               : solutions[number].of[variable].term;
        hasBlank = hasBlank || isNew;
        if (!constant)
          addOnce(variables, variable);
      }
      if (triple[0] && triple[1] && triple[2] && triple[0]->kind != TermData::Literal &&
          triple[1]->kind == TermData::Iri)
        addOnce(triples, triple);
    }
  // The language does not say whether solutions that fill the template alike share its blank node.
  if (hasBlank && groupsOf(solutions, variables).size() != solutions.size())
    throw Unsuitable{};
  return triples;
}

} // namespace

Answer construct(const Query &query, Rows solutions, const RowOrder &order) {
  // Refuses values that print alike and yet sort or are inserted differently.
  for (const Variable variable : query.head)
    groupsOf(solutions, {variable});
  std::ranges::stable_sort(solutions, [&](const Row &a, const Row &b) { return order(a, b) < 0; });
  Members all;
  for (Row &row : solutions)
    all.push_back(&row);
  std::vector<Built> trees;
  for (const TemplateNode &tree : query.newTrees)
    std::ranges::copy(instancesOf(tree, all, false), std::back_inserter(trees));
  sortInstances(trees, order);
  bindUris(trees, kBase + "trees.xml#/xr");

  Answer answer{.triples = filledTriples(query, solutions)};
  for (const Built &tree : trees)
    answer.trees.push_back(tree.text);
  return answer;
}

} // namespace xrqc::property

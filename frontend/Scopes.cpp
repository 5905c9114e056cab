#include "frontend/Scopes.h"

namespace xrqc::frontend {

Names boundBy(const Node &pattern) {
  Names names;
  walk(pattern, [&](const Node &node) {
    switch (node.kind) {
    case Syntax::Variable:
      names.insert(node.text);
      return false;
    case Syntax::Bind:
      names.insert(node[1].text);
      return false;
    case Syntax::Select:
      names.set_union(selectedBy(node));
      return false;
    default:
      return node.kind != Syntax::Filter && node.kind != Syntax::Minus;
    }
  });
  return names;
}

Names boundByBody(const Node &query) {
  Names names = boundBy(*query.find(Syntax::Group));
  if (const Node *values = query.find(Syntax::Values))
    names.set_union(boundBy(*values));
  return names;
}

Names selectedBy(const Node &select) {
  if (select[0].find(Syntax::Star))
    return boundByBody(select);
  Names names;
  for (const Node &column : select[0].children)
    if (const Node *variable = variableNamedBy(column))
      names.insert(variable->text);
  return names;
}

Names mentionedBy(const Node &node) {
  Names names;
  walk(node, [&](const Node &each) {
    if (each.kind == Syntax::Variable)
      names.insert(each.text);
    return true;
  });
  return names;
}

Names mentionedOutsideGroups(const Node &node) {
  Names names;
  walk(node, [&](const Node &each) {
    if (each.kind == Syntax::Variable)
      names.insert(each.text);
    return &each == &node || (each.kind != Syntax::Group && each.kind != Syntax::Select);
  });
  return names;
}

const Node *variableNamedBy(const Node &column) {
  if (column.kind == Syntax::Alias)
    return &column[1];
  return column.kind == Syntax::Variable ? &column : nullptr;
}

bool isQuery(const Node &node) {
  return node.kind == Syntax::Select || node.kind == Syntax::Ask || node.kind == Syntax::Construct ||
         node.kind == Syntax::Describe;
}

Names boundAnywhere(const Node &node) {
  Names bound;
  walk(node, [&](const Node &each) {
    if (each.kind == Syntax::Bind || each.kind == Syntax::Alias)
      bound.insert(each[1].text);
    if (each.kind == Syntax::Graph)
      bound.set_union(mentionedBy(each[0]));
    if (each.kind == Syntax::Triple || each.kind == Syntax::Tree || each.kind == Syntax::Values ||
        each.kind == Syntax::NodeName)
      bound.set_union(mentionedBy(each));
    // A template's triples only read.
    if (each.kind != Syntax::Template)
      return true;
    for (const Node &part : each.children)
      if (part.kind == Syntax::Element)
        bound.set_union(boundAnywhere(part));
    return false;
  });
  return bound;
}

bool isGrouped(const Node &query) {
  bool grouped = false;
  walk(query, [&](const Node &node) {
    grouped |= node.kind == Syntax::GroupBy || node.kind == Syntax::Aggregate;
    return node.kind != Syntax::Group;
  });
  return grouped;
}

} // namespace xrqc::frontend

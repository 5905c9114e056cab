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
    names.insert(variableNamedBy(column)->text);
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

bool isGrouped(const Node &query) {
  bool grouped = false;
  walk(query, [&](const Node &node) {
    grouped |= node.kind == Syntax::GroupBy || node.kind == Syntax::Aggregate;
    return node.kind != Syntax::Group;
  });
  return grouped;
}

} // namespace xrqc::frontend

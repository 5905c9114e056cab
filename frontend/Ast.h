#pragma once

#include "frontend/SourceText.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::frontend {

enum class Syntax : uint8_t {
#define XRQC_NODE(name) name,
#include "frontend/Ast.def"
};

/// A query as written, with escapes decoded and abbreviations spelled out, but with no name resolved.
/// Ast.def gives the shape of each kind.
struct Node {
  Syntax kind;
  Range range;
  std::string text;
  std::vector<Node> children;

  const Node &operator[](size_t index) const { return children[index]; }
  /// The first child of this kind, or null.
  const Node *find(Syntax wanted) const;
  /// The children of that child: none if it is absent.
  const std::vector<Node> &childrenOf(Syntax wanted) const;
  /// Appends a child, and returns this node.
  Node &&with(Node child) &&;
};

/// Visits the node and, wherever `visit` returns true, its children.
void walk(const Node &node, llvm::function_ref<bool(const Node &)> visit);

/// A node a line, with children indented under their parent.
std::string formatAst(const Node &root);

} // namespace xrqc::frontend

#include "frontend/Ast.h"

#include "ir/Term.h"

namespace xrqc::frontend {
namespace {

void printNode(const Node &node, size_t depth, std::string &out) {
  static constexpr const char *names[] = {
#define XRQC_NODE(name) #name,
#include "frontend/Ast.def"
  };
  out.append(2 * depth, ' ').append(names[static_cast<size_t>(node.kind)]);
  if (!node.text.empty() || node.kind == Syntax::Literal)
    out += " " + ir::quoteString(node.text);
  out += '\n';
  for (const Node &child : node.children)
    printNode(child, depth + 1, out);
}

} // namespace

const Node *Node::find(Syntax wanted) const {
  const auto found = llvm::find_if(children, [&](const Node &child) { return child.kind == wanted; });
  return found == children.end() ? nullptr : &*found;
}

const std::vector<Node> &Node::childrenOf(Syntax wanted) const {
  static const std::vector<Node> none;
  const Node *child = find(wanted);
  return child ? child->children : none;
}

Node &&Node::with(Node child) && {
  children.push_back(std::move(child));
  return std::move(*this);
}

void walk(const Node &node, llvm::function_ref<bool(const Node &)> visit) {
  if (visit(node))
    for (const Node &child : node.children)
      walk(child, visit);
}

std::string formatAst(const Node &root) {
  std::string out;
  printNode(root, 0, out);
  return out;
}

} // namespace xrqc::frontend

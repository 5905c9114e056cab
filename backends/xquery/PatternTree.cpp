#include "backends/xquery/PatternTree.h"

namespace xrqc::backends::xquery {

std::vector<const PatternNode *> PatternNode::liveChildren(const PatternNode *except) const {
  std::vector<const PatternNode *> live;
  llvm::copy_if(children, std::back_inserter(live),
                [&](const PatternNode *child) { return child != except && child->isLive(); });
  return live;
}

PatternForest::PatternForest(const ir::FetchXml &fetch) : outputs_(fetch.outputs) {
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      ++sites_[site.variable];
}

const PatternNode &PatternForest::add(llvm::ArrayRef<ir::Step> path, const PatternNode *parent) {
  PatternNode &node = nodes_.emplace_back();
  node.step = &path.front();
  node.parent = parent;
  for (const ir::Binding &binding : node.step->bindings) {
    const auto *variable = std::get_if<ir::VarId>(&binding.target);
    if (variable && isNeeded(*variable)) {
      node.bindings.emplace_back(binding.kind, *variable);
      node.variables.insert(*variable);
    }
  }
  for (const ir::Condition &condition : node.step->conditions) {
    if (condition.kind == ir::Condition::Kind::Path && !condition.path.empty())
      node.children.push_back(&add(condition.path, &node));
    else
      node.tests.push_back(&condition);
  }
  if (path.size() > 1)
    node.children.push_back(&add(path.drop_front(), &node));
  for (const PatternNode *child : node.children)
    node.variables.set_union(child->variables);
  return node;
}

const PatternNode &lastOf(const PatternNode &node) {
  return node.children.empty() ? node : lastOf(*node.children.back());
}

const PatternNode *findNode(const PatternNode &node, llvm::function_ref<bool(const PatternNode &)> test) {
  if (test(node))
    return &node;
  for (const PatternNode *child : node.children)
    if (const PatternNode *found = findNode(*child, test))
      return found;
  return nullptr;
}

} // namespace xrqc::backends::xquery

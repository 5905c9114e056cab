#include "backends/xquery/PatternTree.h"

namespace xrqc::backends::xquery {
namespace {

bool stepNeedsTables(const ir::Step &step) {
  auto anyNeeds = [](const ir::Selection &selection) {
    return llvm::any_of(selection.conditions, [](const ir::Condition &each) { return needsTables(each); });
  };
  return converges(step.axis) || llvm::any_of(step.selections, anyNeeds) ||
         llvm::any_of(step.bindings, [](const ir::Binding &binding) {
           return binding.kind == ir::BindingKind::Href &&
                  std::holds_alternative<std::string>(binding.target);
         });
}

} // namespace

std::vector<const PatternNode *> PatternNode::liveChildren(const PatternNode *except) const {
  std::vector<const PatternNode *> live;
  llvm::copy_if(children, std::back_inserter(live),
                [&](const PatternNode *child) { return child != except && child->isLive(); });
  return live;
}

PatternForest::PatternForest(const ir::FetchXml &fetch) : outputs_(fetch.outputs) {
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern)) {
      ++sites_[site.variable];
      (site.kind == ir::BindingKind::Order ? places_ : texts_).insert(site.variable);
    }
}

const PatternNode &PatternForest::add(llvm::ArrayRef<ir::Step> path, const PatternNode *parent) {
  PatternNode &node = nodes_.emplace_back();
  node.step = &path.front();
  node.parent = parent;
  for (const ir::Binding &binding : node.step->bindings) {
    const auto *variable = std::get_if<ir::VarId>(&binding.target);
    if (variable && isNeeded(*variable)) {
      node.bindings.push_back({&binding, binding.kind, *variable});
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

bool leadsSideways(ir::Axis axis) {
  using enum ir::Axis;
  return axis == FollowingSibling || axis == PrecedingSibling || axis == Following || axis == Preceding;
}

bool converges(ir::Axis axis) {
  using enum ir::Axis;
  return leadsSideways(axis) || axis == Parent || axis == Ancestor || axis == AncestorOrSelf;
}

bool needsTables(const ir::Condition &condition) {
  auto needs = [](const ir::Condition &each) { return needsTables(each); };
  return llvm::any_of(condition.operands, needs) || llvm::any_of(condition.path, [&](const ir::Step &step) {
           return stepNeedsTables(step) || llvm::any_of(step.conditions, needs);
         });
}

bool needsTables(const PatternNode &node) {
  return selectionNeedsTables(node) ||
         llvm::any_of(node.liveChildren(), [](const PatternNode *child) { return needsTables(*child); });
}

bool selectionNeedsTables(const PatternNode &node) {
  return stepNeedsTables(*node.step) ||
         llvm::any_of(node.tests, [](const ir::Condition *test) { return needsTables(*test); }) ||
         llvm::any_of(node.children,
                      [](const PatternNode *child) { return !child->isLive() && needsTables(*child); });
}

const char *wordFor(ir::NodeKind kind) {
  switch (kind) {
  case ir::NodeKind::Any:
    return "node";
  case ir::NodeKind::Document:
    return "root";
  case ir::NodeKind::Element:
    return "element";
  case ir::NodeKind::Attribute:
    return "attribute";
  case ir::NodeKind::Text:
    return "text";
  }
  llvm_unreachable("no such kind of node");
}

std::string nameHint(const PatternNode &node) {
  return node.step->test.localName.value_or(wordFor(node.kind()));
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

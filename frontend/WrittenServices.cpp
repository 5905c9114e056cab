#include "frontend/WrittenServices.h"

#include "frontend/Functions.h"
#include "ir/Iri.h"
#include "ir/Views.h"

namespace xrqc::frontend {
namespace {

void gatherServices(Node &node, std::vector<Node *> &services) {
  if (node.kind == Syntax::Service)
    return services.push_back(&node);
  for (Node &child : node.children)
    gatherServices(child, services);
}

/// A name with an undeclared prefix is left for lowering to report.
bool isForeignFunction(const Node &name, const LoweringContext &context) {
  if (name.kind == Syntax::Iri)
    return !findCast(ir::resolveIri(context.plan.base, name.text));
  const auto [prefix, local] = llvm::StringRef(name.text).split(':');
  const std::string *start = context.findNamespace(prefix);
  return start && !findCast(*start + local.str());
}

} // namespace

bool isNamedAfter(llvm::StringRef name, const Names &others) {
  return llvm::any_of(others, [&](llvm::StringRef other) { return ir::startsWith(name, other); });
}

void markWrittenServices(Node &query, const Names &parameters, const LoweringContext &context) {
  std::vector<Node *> services;
  gatherServices(query, services);
  if (services.empty())
    return;
  Names known = boundAnywhere(query), unknown;
  known.set_union(parameters);
  std::vector<const Node *> strangers;
  walk(query, [&](const Node &node) {
    if (node.kind == Syntax::Variable && !known.contains(node.text) && unknown.insert(node.text))
      strangers.push_back(&node);
    return true;
  });
  llvm::erase_if(services, [&](const Node *service) {
    bool needsEndpoint = false;
    walk((*service)[1], [&](const Node &node) {
      needsEndpoint |= node.kind == Syntax::Service ||
                       (node.kind == Syntax::IriCall && isForeignFunction(node[0], context)) ||
                       (node.kind == Syntax::Variable && unknown.contains(node.text));
      return !needsEndpoint;
    });
    return !needsEndpoint;
  });

  std::vector<Node> marks;
  std::vector<Names> mentioned, bound;
  for (const Node *service : services) {
    marks.push_back({Syntax::AsWritten, service->range});
    mentioned.push_back(mentionedBy(*service));
    bound.push_back(boundAnywhere(*service));
  }
  // Each goes to the services that mention it, or else to those after whose variables it is named, or else to
  // all.
  for (const Node *variable : strangers) {
    std::vector<int> claims;
    for (size_t index = 0; index < services.size(); ++index)
      claims.push_back(
          mentioned[index].contains(variable->text) ? 2 : isNamedAfter(variable->text, bound[index]));
    for (size_t index = 0; index < services.size(); ++index)
      if (claims[index] == *std::max_element(claims.begin(), claims.end()))
        marks[index].children.push_back(*variable);
  }
  for (size_t index = 0; index < services.size(); ++index)
    services[index]->children.push_back(std::move(marks[index]));
}

} // namespace xrqc::frontend

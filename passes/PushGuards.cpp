#include "ir/Analysis.h"
#include "ir/PathGuard.h"
#include "passes/Guards.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::passes {
namespace {

/// Endpoints disagree on whether a regular expression sees bytes or characters, so only ASCII names are
/// spelled.
std::string regexOfName(const std::optional<std::string> &name) {
  if (!name || !llvm::isASCII(*name))
    return "[^/]+";
  std::string regex;
  for (char c : *name)
    regex += c == '.' ? "[.]" : std::string(1, c);
  return regex;
}

std::string regexOfLink(const ir::PathGuard::Link &link) {
  const std::string position = "([(][0-9]+[)])?";
  if (link.kind == ir::NodeKind::Text)
    return "/text[(][)]" + position;
  if (link.kind == ir::NodeKind::Attribute)
    return "/@" + std::string(link.localName ? "([^/]+:)?" : "") + regexOfName(link.localName);
  return "/" + regexOfName(link.localName) + (link.localName ? position : "");
}

/// Tests only the steps after the last `//`: they reject the most, and need no backtracking. A URI that rests
/// on an ID always passes.
std::string regexOfPath(llvm::ArrayRef<ir::PathGuard::Link> links) {
  if (links.empty())
    return "^[^#]*$";
  std::string regex = "#";
  for (const ir::PathGuard::Link &link : links) {
    if (link.axis == ir::Axis::Descendant)
      regex.clear();
    regex += regexOfLink(link);
  }
  return regex + "$|#[^/]";
}

void hintFetches(ir::Plan &plan, ir::OpId rdfSide, ir::OpId xmlSide) {
  for (ir::OpId id : requiredFetches(plan, rdfSide)) {
    auto *fetch = plan.getIf<ir::FetchRdf>(id);
    if (!fetch)
      continue;
    const ir::Variables joined = ir::intersect(ir::certainlyBound(plan, id), ir::outputsOf(plan, rdfSide));
    for (const std::vector<ir::BindingSite> &sites : uriSitesByPattern(plan, xmlSide, joined))
      for (const ir::BindingSite &site : sites)
        if (auto links = ir::linksFromDocument(site.chain))
          fetch->hints.push_back({site.variable, regexOfPath(*links)});
  }
}

} // namespace

/// Gives the endpoint a regular expression that every node URI on a variable's path matches, so that most
/// rows which cannot join never leave it.
///
///   join(fetch.rdf {?a :p ?y}, fetch.xml {//b {uri ?y}})   =>   fetch.rdf {?a :p ?y} hint ?y matches
///   "/b…$|#[^/]"
ir::Plan pushGuards(ir::Plan plan, const PassContext &context) {
  if (!context.catalog.rdf.remote || !(context.strategy.prunes || context.strategy.isAuto()))
    return plan;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    const auto *join = plan.getIf<ir::OrderedJoin>(id);
    if (!join)
      continue;
    hintFetches(plan, join->left, join->right);
    // A right side that gets keys has no such rows.
    if (join->method.kind == ir::JoinMethod::Kind::Hash)
      hintFetches(plan, join->right, join->left);
  }
  return plan;
}

} // namespace xrqc::passes

// Tells the RDF store what every node URI on a variable's path looks like, so that most rows which cannot
// join never leave it.
//
//   join(fetch.rdf {?a :p ?y}, fetch.xml {//b {uri ?y}})
//     =>   join(fetch.rdf {?a :p ?y} hint ?y matches "#([^/]+|.*/b[(0-9)]*$)", …)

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
  const std::string position = "[(0-9)]*";
  switch (link.kind) {
  case ir::NodeKind::Text:
    return "/text[(][)]" + position;
  case ir::NodeKind::Attribute:
    return "/@" + std::string(link.localName ? "([^/]+:)?" : "") + regexOfName(link.localName);
  case ir::NodeKind::Any:
  case ir::NodeKind::Document:
  case ir::NodeKind::Element:
    break;
  }
  return "/" + regexOfName(link.localName) + (link.localName ? position : "");
}

/// Tests only the steps after the last `//`, which reject the most. A URI that rests on an ID always passes.
/// Starting with "#" lets an engine skip to that character, which halves its time.
std::string regexOfPath(llvm::ArrayRef<ir::PathGuard::Link> links) {
  if (links.empty())
    return "^[^#]*$";
  std::string path;
  for (const ir::PathGuard::Link &link : links) {
    if (link.axis == ir::Axis::Descendant)
      path = ".*";
    path += regexOfLink(link);
  }
  return "#([^/]+|" + path + "$)";
}

std::optional<ir::StringHint> hintFor(const ir::BindingSite &site, const ir::Catalog &catalog) {
  const auto links = ir::linksFromDocument(site.chain);
  if (links && catalog.rdf.remote)
    return ir::StringHint{site.variable, regexOfPath(*links)};
  const ir::NodeTest &test = site.chain.back()->test;
  if (!catalog.rdf.remote && !catalog.xml.remote && test.kind == ir::NodeKind::Element && test.localName)
    return ir::StringHint{site.variable, "", *test.localName};
  return std::nullopt;
}

void hintFetches(ir::Plan &plan, ir::OpId rdfSide, ir::OpId xmlSide, const ir::Catalog &catalog) {
  const ir::Variables shared = ir::intersect(ir::outputsOf(plan, rdfSide), ir::outputsOf(plan, xmlSide));
  for (ir::OpId id : requiredFetches(plan, rdfSide)) {
    auto *fetch = plan.getIf<ir::FetchRdf>(id);
    if (!fetch)
      continue;
    const ir::Variables joined = ir::intersect(ir::certainlyBound(plan, id), shared);
    if (joined.empty())
      continue;
    for (const std::vector<ir::BindingSite> &sites : uriSitesByPattern(plan, xmlSide, joined))
      for (const ir::BindingSite &site : sites)
        if (std::optional<ir::StringHint> hint = hintFor(site, catalog))
          fetch->hints.push_back(std::move(*hint));
  }
}

} // namespace

ir::Plan pushGuards(ir::Plan plan, const PassContext &context) {
  // Under a fixed strategy, the embedded store leaves the tuples to the pruning that the strategy names.
  if (!context.strategy.isAuto() && !(context.strategy.prunes && context.catalog.rdf.remote))
    return plan;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    const auto *join = plan.getIf<ir::OrderedJoin>(id);
    if (!join)
      continue;
    hintFetches(plan, join->left, join->right, context.catalog);
    hintFetches(plan, join->right, join->left, context.catalog);
  }
  return plan;
}

} // namespace xrqc::passes

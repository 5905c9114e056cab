#include "backends/xquery/Dereference.h"

#include "backends/xquery/Library.h"
#include "ir/Iri.h"
#include "ir/NodeUri.h"

#include <map>
#include <set>

namespace xrqc::backends::xquery {
namespace {

/// What follows "#" or "#/" in node URIs, by the URI of their document.
using Fragments = std::map<std::string_view, std::vector<std::string>>;

struct SortedUris {
  Fragments documents, paths, identified;
  std::set<std::string_view> allDocuments, ids;
};

SortedUris sortUris(const std::vector<std::string> &texts, ir::NodeKind kind) {
  SortedUris sorted;
  for (const std::string &text : texts) {
    const std::optional<ir::NodeUri> uri = ir::parseNodeUri(text);
    if (!uri || (kind != ir::NodeKind::Any && uri->kind != kind) || !isXmlText(text))
      continue;
    sorted.allDocuments.insert(uri->document);
    if (uri->kind == ir::NodeKind::Document) {
      sorted.documents[uri->document] = {text};
    } else if (uri->id.empty()) {
      sorted.paths[uri->document].push_back(text.substr(uri->document.size() + 2));
    } else {
      sorted.identified[uri->document].push_back(text.substr(uri->document.size() + 1));
      sorted.ids.insert(uri->id);
    }
  }
  return sorted;
}

Expr mapOf(const Fragments &fragments) {
  std::vector<Expr> entries;
  entries.reserve(fragments.size());
  for (const auto &[document, texts] : fragments)
    entries.push_back(mapEntry(document, literals(texts)));
  return map(std::move(entries));
}

Expr documentsOf(Module &module, const SortedUris &uris) {
  const std::string &base = module.target().base;
  std::vector<std::string> paths;
  for (std::string_view document : uris.allDocuments)
    if (document.starts_with(base))
      paths.push_back(ir::percentDecode(document.substr(base.size())));
  return module.dialect().documentsAt(paths);
}

/// An index finds an ID in every document, so a few small documents are better searched.
bool isIndexWorthwhile(const SortedUris &uris, const StoreFacts &facts) {
  constexpr uint64_t nodesPerLookUp = 2000, smallSearch = 20000;
  const uint64_t searched = uris.identified.size() * facts.nodes / std::max<uint64_t>(facts.documents, 1);
  return searched > smallSearch + nodesPerLookUp * uris.ids.size();
}

/// At least the elements of the document that have one of the IDs.
Expr elementsWithIds(Module &module, const SortedUris &uris, const Expr &document) {
  std::optional<Expr> attributes;
  if (isIndexWorthwhile(uris, module.target().facts))
    attributes = module.dialect().attributesWith({uris.ids.begin(), uris.ids.end()});
  if (!attributes)
    return filter(chain(document, atom("//*")), {infix("or", idAttributeSteps(module.target()))});
  std::vector<std::string> names = module.target().idAttributes;
  names.emplace_back("xml:id");
  attributes = filter(*attributes, {infix("=", {call("name", {}), literals(names)})});
  const Expr element = atom(module.newName("identified"));
  const Expr byDocument = flwor({forClause(element.text, chain(*attributes, atom("/.."))),
                                 groupClause("$root", module.identityOf(call("root", {element})))},
                                call("map:entry", {atom("$root"), element}));
  return call(module.declare("identified-by-root", call("map:merge", {byDocument})).text,
              {module.identityOf(document)});
}

} // namespace

Expr documentsHolding(Module &module, const std::vector<std::string> &uris) {
  return documentsOf(module, sortUris(uris, ir::NodeKind::Any));
}

Dereferenced dereference(Module &module, const std::vector<std::string> &uris, ir::NodeKind kind,
                         const std::string &urisHint, const std::string &nodesHint) {
  const SortedUris sorted = sortUris(uris, kind);
  const Expr document = atom(module.newName("document", nodesHint + "-document"));
  Dereferenced result{
      {}, document.text, module.newName(document.text + "-uri"), module.newName(nodesHint + "-targets")};
  const Expr documentUri = atom(result.documentUri);

  std::vector<Expr> targets, isWanted;
  auto declareFragments = [&](const Fragments &fragments, const std::string &suffix) {
    const Expr byDocument = module.declare(urisHint + suffix, mapOf(fragments));
    isWanted.push_back(call("map:contains", {byDocument, documentUri}));
    return call(byDocument.text, {documentUri});
  };
  if (!sorted.documents.empty())
    targets.push_back(infix("!", {declareFragments(sorted.documents, "-documents"),
                                  map({mapEntry("node", document), mapEntry("uri", atom("."))})}));
  if (!sorted.paths.empty())
    targets.push_back(
        module.local("by-path", {document, documentUri, declareFragments(sorted.paths, "-paths")}));
  if (!sorted.identified.empty()) {
    const Expr paths = declareFragments(sorted.identified, "-ids");
    targets.push_back(module.local("by-id", {elementsWithIds(module, sorted, document), documentUri, paths}));
  }

  result.clauses = {forClause(document.text, documentsOf(module, sorted)),
                    letClause(result.documentUri, module.local("document-uri", {document}))};
  if (!isWanted.empty())
    result.clauses.push_back(whereClause(infix("or", std::move(isWanted))));
  result.clauses.push_back(letClause(result.targets, sequence(std::move(targets))));
  return result;
}

} // namespace xrqc::backends::xquery

#include "xrqc/Browse.h"

#include "driver/State.h"
#include "driver/browse/CanonicalSearch.h"
#include "ir/Iri.h"
#include "messages/Wording.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc {
namespace {

using driver::answerOf;
using driver::characterStart;

std::string writtenIri(std::string_view iri) {
  if (!ir::hasScheme(iri) || llvm::any_of(iri, ir::isForbiddenInIri))
    throw Error(Error::Kind::BadUsage, "this is no absolute IRI: " + std::string(iri));
  return "<" + std::string(iri) + ">";
}

void outlineDocuments(Outline &outline, const Sources &sources, const StopSource &stop) {
  const Plan plan =
      Plan::compile(Query::parse("ASK { XML { //* } }"), sources, {.withEstimates = true}, stop);
  const std::vector<ir::PathSummary::Entry> &entries = plan.state().catalog.xml.paths.entries;
  if (entries.empty())
    return;
  outline.documents = entries.front().count;
  outline.paths.reserve(entries.size() - 1);
  for (const ir::PathSummary::Entry &entry : llvm::drop_begin(entries)) {
    Outline::Path &path = outline.paths.emplace_back();
    if (entry.parent != 0)
      path.parent = entry.parent - 1;
    path.step = entry.kind == ir::NodeKind::Text        ? "text()"
                : entry.kind == ir::NodeKind::Attribute ? "@" + entry.localName
                                                        : entry.localName;
    path.nodes = entry.count;
  }
}

std::vector<Outline::Use> usesOf(const std::string &pattern, const Sources &sources, const StopSource &stop) {
  std::vector<Outline::Use> uses;
  const std::string query =
      "SELECT ?iri (COUNT(*) AS ?uses) { " + pattern + " } GROUP BY ?iri ORDER BY DESC(?uses) ?iri";
  for (std::vector<Term> &row : answerOf(query, sources, stop))
    if (row[0].kind == Term::Kind::Iri)
      uses.push_back({std::move(row[0].text), std::stoull(row[1].text)});
  return uses;
}

/// Only the store knows which attributes are IDs, so it is asked about each element that might be meant.
std::optional<std::string_view> elementWithId(std::string_view xml, const ir::NodeUri &uri,
                                              const Sources &sources, const StopSource &stop) {
  return driver::findByValue(xml, uri.id, [&](llvm::ArrayRef<uint32_t> positions) {
    std::string pattern = "doc(" + writtenIri(uri.document) + ")";
    for (const uint32_t position : positions)
      pattern += "/*[" + std::to_string(position) + "]";
    const auto rows = answerOf("SELECT ?node { XML { " + pattern + " {uri ?node} } }", sources, stop);
    return !rows.empty() && rows[0][0].text == std::string(uri.document) + "#" + std::string(uri.id);
  });
}

std::optional<std::string_view> nodeWithin(std::string_view xml, const ir::NodeUri &uri,
                                           const Sources &sources, const StopSource &stop) {
  const std::optional<std::string_view> element =
      uri.id.empty() ? driver::findByPath(xml, uri.path) : elementWithId(xml, uri, sources, stop);
  if (element && uri.kind == ir::NodeKind::Attribute)
    return driver::findAttribute(*element, uri.attributeName);
  if (element && uri.kind == ir::NodeKind::Text)
    return driver::findText(*element, uri.textPosition);
  return element;
}

Excerpt excerptAround(std::string_view xml, std::string_view node, size_t mostBytes) {
  const size_t start = node.data() - xml.data();
  const size_t first = start > mostBytes ? std::min(xml.find('<', start - mostBytes), start) : 0;
  const size_t end = characterStart(xml, start + std::min(node.size(), mostBytes));
  const size_t last =
      node.size() > mostBytes ? end : characterStart(xml, end + std::min(mostBytes, xml.size()));
  return {.before = std::string(xml.substr(first, start - first)),
          .node = std::string(xml.substr(start, end - start)),
          .after = std::string(xml.substr(end, last - end)),
          .omitsStart = first > 0,
          .omitsEnd = last < xml.size()};
}

} // namespace

Outline outlineOf(const Sources &sources, const StopSource &stop) {
  Outline outline;
  if (sources.state().hasXml())
    outlineDocuments(outline, sources, stop);
  if (sources.state().hasRdf()) {
    outline.predicates = usesOf("?subject ?iri ?object", sources, stop);
    outline.classes = usesOf("?subject a ?iri", sources, stop);
  }
  return outline;
}

std::optional<Excerpt> excerptOf(const Sources &sources, const std::string &uri, size_t mostBytes,
                                 const StopSource &stop) {
  const std::string written = writtenIri(uri);
  const std::optional<ir::NodeUri> parts = ir::parseNodeUri(uri);
  if (!parts || !sources.state().hasXml() ||
      answerOf("ASK { XML { " + written + " {name ?name} } }", sources, stop).empty())
    return std::nullopt;
  const auto rows =
      answerOf("SELECT ?xml { XML { doc(" + writtenIri(parts->document) + ") {cont ?xml} } }", sources, stop);
  const std::optional<std::string_view> node =
      rows.empty() ? std::nullopt : nodeWithin(rows[0][0].text, *parts, sources, stop);
  if (!node)
    return std::nullopt;
  Excerpt excerpt = excerptAround(rows[0][0].text, *node, mostBytes);
  excerpt.document = parts->document;
  return excerpt;
}

std::vector<Triple> annotationsOf(const Sources &sources, const std::string &iri, size_t mostTriples,
                                  const StopSource &stop) {
  const std::string it = writtenIri(iri);
  const std::string branches[] = {
      it + " ?p ?o BIND(" + it + " AS ?s)", "?s ?p " + it + " BIND(" + it + " AS ?o)",
      it + " ?link ?s . ?s ?p ?o FILTER isBlank(?s)", "?s ?link " + it + " . ?s ?p ?o FILTER isBlank(?s)"};
  const std::string query = "SELECT ?s ?p ?o { { " +
                            llvm::join(std::begin(branches), std::end(branches), " } UNION { ") +
                            " } } LIMIT " + std::to_string(mostTriples);
  std::vector<Triple> triples;
  if (sources.state().hasRdf())
    for (std::vector<Term> &row : answerOf(query, sources, stop))
      triples.push_back({std::move(row[0]), std::move(row[1]), std::move(row[2])});
  return triples;
}

} // namespace xrqc

#include "xrqc/Check.h"

#include "annotations/check/PointerCheck.h"
#include "driver/State.h"
#include "driver/check/Hints.h"

#include <set>

namespace xrqc {
namespace checking {
namespace {

using engine::Statements;

/// Of a live store's triples, and of the triples whose IRIs a live XML store is asked for.
constexpr size_t sampleSize = 5000;

Finding publicFinding(const annotations::Finding &finding) {
  return {finding.count, finding.cause.cause, finding.cause.fix, finding.examples};
}

void addToReport(DataReport &report, const annotations::PointerReport &pointers) {
  report.annotatedNodes = pointers.annotatedNodes;
  for (const annotations::Finding &finding : pointers.dangling)
    report.danglingPointers.push_back(publicFinding(finding));
}

ir::Term internalTerm(const Term &term) {
  return {driver::toInternal(term.kind), term.text,
          term.language.empty() ? term.datatype : "@" + term.language};
}

/// The stated triples, up to one more than `sampleSize`.
std::vector<std::array<ir::Term, 3>> sampleOfEndpoint(SourceOptions options, const StopSource &stop) {
  options.xml.clear();
  options.entailment = false;
  std::vector<std::array<ir::Term, 3>> triples;
  const std::string query = "SELECT ?s ?p ?o { ?s ?p ?o } LIMIT " + std::to_string(sampleSize + 1);
  for (const std::vector<Term> &row : driver::answerOf(query, Sources::open(options), stop))
    triples.push_back({internalTerm(row[0]), internalTerm(row[1]), internalTerm(row[2])});
  return triples;
}

void checkAgainstLiveXml(const Statements &statements, const Sources &sources, DataReport &report,
                         const StopSource &stop) {
  std::vector<std::string> uris;
  for (std::vector<Term> &row : driver::answerOf("SELECT ?d { XML { doc(?d) } }", sources, stop))
    uris.push_back(std::move(row[0].text));
  report.documents = uris.size();
  if (statements.all().size() > sampleSize)
    report.sampledTriples = sampleSize;
  const annotations::Documents documents(std::move(uris), {sources.base(stop)});
  auto keepNodeUris = [&](const std::set<std::string> &iris) {
    std::string keys;
    for (const std::string &iri : iris)
      keys.append(ir::formatTerm(ir::Term::iri(iri))).append(" ");
    std::vector<std::string> found;
    for (std::vector<Term> &row :
         driver::answerOf("SELECT ?n { VALUES ?n { " + keys + "} XML { ?n } }", sources, stop))
      found.push_back(std::move(row[0].text));
    return found;
  };
  addToReport(report,
              annotations::checkPointersByAsking(statements, sampleSize + 1, documents, keepNodeUris));
}

DataReport checkSources(const Sources &sources, const StopSource &stop) {
  Sources::State &state = sources.state();
  const runtime::Cancellation &cancellation = stop.state().cancellation;
  const engine::Instance &files = state.files(cancellation);
  const Counts counts = driver::countsOf(files);
  DataReport report;
  std::optional<Statements> statements;
  if (state.liveRdf) {
    const std::vector<std::array<ir::Term, 3>> sample = sampleOfEndpoint(state.options, stop);
    statements.emplace(sample);
    if (sample.size() > sampleSize)
      report.sampledTriples = sampleSize;
    else
      report.statedTriples = sample.size();
  } else {
    statements = files.statements();
    report.statedTriples = counts.statedTriples;
    if (state.options.entailment)
      report.entailedTriples = counts.entailedTriples;
  }
  if (state.liveXml) {
    checkAgainstLiveXml(*statements, sources, report, stop);
    return report;
  }
  report.documents = counts.documents;
  report.nodes = counts.nodes;
  report.duplicateIds = publicFinding(annotations::findDuplicateIds(files.corpus()));
  if (state.hasXml())
    addToReport(report, annotations::checkPointers(*statements, report.sampledTriples > 0, files.corpus(),
                                                   originOf(state.options, files), cancellation));
  else
    state.options.warn("no documents are given, so no pointer is checked; add --xml");
  return report;
}

} // namespace
} // namespace checking

DataReport checkData(const Sources &sources, const StopSource &stop) {
  return driver::withPublicErrors([&] { return checking::checkSources(sources, stop); });
}

} // namespace xrqc

#include "xrqc/Check.h"

#include "driver/State.h"
#include "driver/link/Pointers.h"
#include "engine/xml/NodeUris.h"

#include <set>

namespace xrqc {
namespace checking {
namespace {

using linking::Cause;
using linking::noNode;
using linking::Pointer;
using linking::Statements;

constexpr size_t examplesShown = 3;
/// Of a live store's triples, and of the triples whose IRIs a live XML store is asked for.
constexpr size_t sampleSize = 5000;

void countExample(Finding &finding, llvm::function_ref<std::string()> example) {
  if (finding.count++ < examplesShown)
    finding.examples.push_back(example());
}

class Findings {
public:
  void add(const Cause &cause, llvm::function_ref<std::string()> example) {
    countExample(byCause_.try_emplace(cause, Finding{0, cause.cause, cause.fix}).first->second, example);
  }

  std::vector<Finding> byCount() const {
    std::vector<Finding> all;
    llvm::append_range(all, llvm::make_second_range(byCause_));
    llvm::stable_sort(all,
                      [](const Finding &left, const Finding &right) { return left.count > right.count; });
    return all;
  }

private:
  std::map<Cause, Finding> byCause_;
};

Finding findDuplicateIds(const linking::Forest &forest) {
  Finding finding{0, "elements that share an ID share its URI", "give each an ID of its own"};
  const llvm::ArrayRef<engine::NodePair> sharers = forest.sharers.all();
  for (size_t at = 0; at < sharers.size(); ++at)
    if (const linking::NodeId first = sharers[at].first;
        forest.kindOf(first) == linking::StoredKind::Element && (at == 0 || sharers[at - 1].first != first))
      countExample(finding, [&] {
        return ir::formatTerm(ir::Term::iri(linking::uriOf(forest, first))) + ", " +
               std::to_string(engine::nodesWithUriOf(forest, first).size()) + " elements";
      });
  return finding;
}

/// Whether the graph says of the pointer's node what it says of the pointer, as after `link`.
bool isLinked(const Statements &statements, const std::vector<Pointer> &pointers, const Pointer &pointer,
              const linking::Forest &forest) {
  const std::optional<linking::TermId> node =
      statements.findIri(linking::uriOf(forest, pointer.resolution.node));
  // Linking gives blank nodes and other pointers new terms.
  auto mayDiffer = [&](linking::TermId term) {
    const auto found = llvm::partition_point(pointers, [&](const Pointer &each) { return each.term < term; });
    return statements.kindOf(term) == ir::TermKind::Blank ||
           (found != pointers.end() && found->term == term && found->kind != Pointer::Kind::NodeUri);
  };
  auto areRestated = [&](llvm::ArrayRef<linking::Triple> own, llvm::ArrayRef<linking::Triple> ofNode,
                         size_t other) {
    return llvm::all_of(own, [&](const linking::Triple &triple) {
      return llvm::any_of(ofNode, [&, isFree = mayDiffer(triple[other])](const linking::Triple &each) {
        return each[1] == triple[1] && (isFree || each[other] == triple[other]);
      });
    });
  };
  return node && areRestated(statements.withObject(pointer.term), statements.withObject(*node), 0) &&
         (pointer.kind == Pointer::Kind::SpecificResource ||
          areRestated(statements.withSubject(pointer.term), statements.withSubject(*node), 2));
}

void checkAgainstFiles(const Statements &statements, Sources::State &sources, DataReport &report,
                       const runtime::Cancellation &cancellation) {
  const engine::Instance &files = sources.files(cancellation);
  const linking::Forest &forest = files.data().forest;
  linking::Resolver resolver(forest, sources.options, files.naming().base, cancellation);
  const std::vector<Pointer> pointers = linking::findPointers(statements, resolver, cancellation);
  Findings findings;
  for (const Pointer &pointer : pointers) {
    auto example = [&] { return linking::describePointer(statements, pointer); };
    const bool isResource = pointer.kind == Pointer::Kind::SpecificResource;
    if (pointer.kind == Pointer::Kind::NodeUri)
      ++report.annotatedNodes;
    else if (pointer.resolution.node != noNode && !isLinked(statements, pointers, pointer, forest))
      findings.add(isResource ? linking::selectorCause() : linking::spellingCause(), example);
    // A sample may hold only a part of a selector.
    else if (pointer.resolution.node == noNode && !(isResource && report.sampledTriples > 0))
      findings.add(pointer.resolution.cause, example);
  }
  report.danglingPointers = findings.byCount();
}

ir::Term internalTerm(const Term &term) {
  return {static_cast<ir::TermKind>(term.kind), term.text,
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

/// The IRIs of the first triples, and whether each is an annotation's target.
std::map<std::string, bool> sampleOfIris(const Statements &statements) {
  const std::array targeting = {statements.findIri(linking::oa::iri("hasTarget")),
                                statements.findIri(linking::oa::iri("hasSource"))};
  std::map<std::string, bool> iris;
  for (const linking::Triple &triple : statements.all().take_front(sampleSize + 1))
    for (const size_t place : {0, 2})
      if (statements.kindOf(triple[place]) == ir::TermKind::Iri)
        iris[statements.term(triple[place]).text] |= place == 2 && llvm::is_contained(targeting, triple[1]);
  return iris;
}

void checkAgainstLiveXml(const Statements &statements, const Sources &sources, DataReport &report,
                         const StopSource &stop) {
  std::vector<std::string> uris;
  for (std::vector<Term> &row : driver::answerOf("SELECT ?d { XML { doc(?d) } }", sources, stop))
    uris.push_back(std::move(row[0].text));
  report.documents = uris.size();
  if (statements.all().size() > sampleSize)
    report.sampledTriples = sampleSize;
  const linking::Documents documents(std::move(uris), sources.state().options, sources.base(stop));
  Findings findings;
  std::set<std::string> pending;
  std::string keys;
  for (const auto &[iri, isTarget] : sampleOfIris(statements)) {
    const std::string written = ir::formatTerm(ir::Term::iri(iri));
    if (documents.find(iri)) {
      pending.insert(iri);
      keys.append(written).append(" ");
    } else if (const std::optional<Cause> cause = documents.whyMissing(iri, isTarget)) {
      findings.add(*cause, [&]() -> const std::string & { return written; });
    }
  }
  if (!pending.empty())
    for (const std::vector<Term> &row :
         driver::answerOf("SELECT ?n { VALUES ?n { " + keys + "} XML { ?n } }", sources, stop))
      report.annotatedNodes += pending.erase(row[0].text);
  for (const std::string &iri : pending)
    findings.add({"the store has no node with this URI", "check against the documents' files for the cause"},
                 [&] { return ir::formatTerm(ir::Term::iri(iri)); });
  report.danglingPointers = findings.byCount();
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
    statements.emplace(files.data());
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
  report.duplicateIds = findDuplicateIds(files.data().forest);
  if (state.hasXml())
    checkAgainstFiles(*statements, state, report, cancellation);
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

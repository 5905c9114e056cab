#include "backends/sparql/Speller.h"
#include "ir/Analysis.h"
#include "ir/Vocabulary.h"
#include "stores/sparql/Fetcher.h"

#include <llvm/ADT/EquivalenceClasses.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

namespace xrqc::stores::sparql {
namespace {

/// ?s ?p ?o, in one graph; an empty name is the default graph's.
struct AllTriples {
  explicit AllTriples(const std::string &graph = "") {
    if (!graph.empty())
      plan.dataset.defaultGraphs = {graph};
  }

  ir::Plan plan;
  ir::OpId body =
      plan.add(ir::Triples{{{plan.addVariable("s"), plan.addVariable("p"), plan.addVariable("o")}}});
  ir::FetchRdf fetch{.body = body, .outputs = ir::outputsOf(plan, body), .distinct = false};

  template <typename Run>
  runtime::Table read(runtime::ValuePool &pool, const runtime::Cancellation &cancellation, Run run) const {
    runtime::Table triples(fetch.outputs);
    runtime::Traffic traffic;
    run(fetch, runtime::FetchContext{plan, nullptr, pool, cancellation, traffic},
        [&](const runtime::Table &batch) {
          triples.append(batch);
          return true;
        });
    return triples;
  }
};

/// A term as far as stores agree on it: they relabel blank nodes, and respell numbers and booleans.
std::string comparableForm(const ir::Term &term) {
  if (term.kind == ir::TermKind::Blank)
    return "_";
  const bool isValue = term.tag.starts_with(ir::vocabulary::xsd);
  if (term.tag == ir::vocabulary::xsdBoolean)
    return term.text == "true" || term.text == "1" ? "true" : "false";
  if (double number = 0; isValue && llvm::to_float(term.text, number)) {
    std::array<char, 32> digits{};
    std::snprintf(digits.data(), digits.size(), "%.*g", term.tag == ir::vocabulary::xsdFloat ? 6 : 15,
                  number);
    return term.tag == ir::vocabulary::xsdInteger && term.text.size() > 15 ? term.text : digits.data();
  }
  return ir::formatTerm(term);
}

/// Sorted hashes of the triples. Those with blank nodes may repeat, and others do not.
std::vector<uint64_t> fingerprintOf(const runtime::Table &triples, const runtime::ValuePool &pool) {
  std::vector<uint64_t> ground, withBlankNodes;
  for (size_t row = 0; row < triples.size(); ++row) {
    std::string text;
    bool isGround = true;
    for (size_t column = 0; column < triples.width(); ++column) {
      text += comparableForm(pool.term(triples.at(row, column))) + " ";
      isGround &= triples.at(row, column).kind() != ir::TermKind::Blank;
    }
    (isGround ? ground : withBlankNodes).push_back(llvm::xxHash64(text));
  }
  llvm::sort(ground);
  ground.erase(std::unique(ground.begin(), ground.end()), ground.end());
  llvm::sort(withBlankNodes);
  llvm::append_range(ground, withBlankNodes);
  return ground;
}

/// Writes triples in chunks. A label holds for one request, so triples that blank nodes link go together.
class Uploader {
public:
  Uploader(Session &session, const std::string &graph, const runtime::Table &triples,
           const runtime::ValuePool &pool, bool replaces, const runtime::Cancellation &cancellation)
      : session_(session), graph_(graph), triples_(triples), pool_(pool), replaces_(replaces),
        cancellation_(cancellation) {}

  void run() {
    for (size_t row = 0; row < triples_.size(); ++row)
      if (!blankNodeOf(row))
        add(row);
    for (const auto &[leader, rows] : linkedRows())
      add(rows);
    if (!units_.empty() || (isFirst_ && replaces_))
      send(units_);
  }

private:
  std::optional<uint64_t> blankNodeOf(size_t row) const {
    for (size_t column : {0, 2})
      if (triples_.at(row, column).kind() == ir::TermKind::Blank)
        return triples_.at(row, column).bits();
    return std::nullopt;
  }

  std::map<uint64_t, std::vector<size_t>> linkedRows() const {
    llvm::EquivalenceClasses<uint64_t> linked;
    for (size_t row = 0; row < triples_.size(); ++row)
      if (triples_.at(row, 2).kind() == ir::TermKind::Blank)
        linked.unionSets(*blankNodeOf(row), triples_.at(row, 2).bits());
    std::map<uint64_t, std::vector<size_t>> groups;
    for (size_t row = 0; row < triples_.size(); ++row)
      if (const std::optional<uint64_t> node = blankNodeOf(row))
        groups[linked.getOrInsertLeaderValue(*node)].push_back(row);
    return groups;
  }

  void add(llvm::ArrayRef<size_t> rows) {
    constexpr size_t chunkBytes = 4 << 20;
    std::string &unit = units_.emplace_back();
    for (size_t row : rows) {
      for (size_t column = 0; column < triples_.width(); ++column) {
        const ir::Term term = pool_.term(triples_.at(row, column));
        unit +=
            (term.kind == ir::TermKind::Blank ? ir::formatTerm(term) : backends::sparql::spellTerm(term)) +
            " ";
      }
      unit += ".\n";
    }
    bytes_ += unit.size();
    if (bytes_ >= chunkBytes) {
      send(std::exchange(units_, {}));
      bytes_ = 0;
    }
  }

  void send(llvm::ArrayRef<std::string> units) {
    try {
      if (isFirst_ && replaces_)
        session_.graphStore()->replace(graph_, llvm::join(units, ""), cancellation_);
      else
        session_.graphStore()->add(graph_, llvm::join(units, ""), cancellation_);
      isFirst_ = false;
    } catch (const RequestTooLarge &) {
      if (units.size() < 2)
        throw;
      send(units.take_front(units.size() / 2));
      send(units.drop_front(units.size() / 2));
    } catch (const ir::Error &error) {
      if (isFirst_)
        throw;
      throw ir::Error(error.fault(),
                      std::string(error.what()) + "; the graph is incomplete: load it again with --replace");
    }
  }

  Session &session_;
  const std::string &graph_;
  const runtime::Table &triples_;
  const runtime::ValuePool &pool_;
  const bool replaces_;
  const runtime::Cancellation &cancellation_;
  /// The texts of triples that must not be parted.
  std::vector<std::string> units_;
  size_t bytes_ = 0;
  bool isFirst_ = true;
};

uint64_t countTriples(Session &session, const std::string &graph, uint64_t most,
                      const runtime::Cancellation &cancellation) {
  AllTriples all(graph);
  const ir::OpId first = all.plan.add(ir::Slice{.input = all.body, .limit = most});
  const ir::OpId count =
      all.plan.add(ir::Group{.input = first, .aggregates = {{.result = all.plan.addVariable("count")}}});
  const ir::TermRows answer = fetchTerms(session, all.plan, count, cancellation);
  uint64_t number = 0;
  if (answer.rows.size() != 1 || !llvm::to_integer(answer.rows[0][0].text, number, 10))
    throw session.failure("gave no count of the graph's triples");
  return number;
}

using TriplesByGraph = std::map<std::string, runtime::Table>;

TriplesByGraph namedGraphsOf(runtime::RdfStore &source, runtime::ValuePool &pool, const runtime::Warn &warn,
                             const runtime::Cancellation &cancellation) {
  AllTriples all;
  const ir::Variables columns = all.fetch.outputs;
  const ir::VarId name = all.plan.addVariable("g");
  std::get<ir::Triples>(all.plan[all.body]).graph = name;
  all.fetch.outputs.insert(name);
  const runtime::Table quads =
      all.read(pool, cancellation, [&](const auto &...arguments) { source.fetch(arguments...); });

  std::map<runtime::Value, runtime::Table> byName;
  std::map<runtime::Value, runtime::Value> graphOfBlankNode;
  bool sharesBlankNode = false;
  for (size_t row = 0; row < quads.size(); ++row) {
    const runtime::Value graph = quads.at(row, 3);
    const std::array triple = {quads.at(row, 0), quads.at(row, 1), quads.at(row, 2)};
    byName.try_emplace(graph, columns).first->second.addRow(triple);
    for (runtime::Value term : triple)
      if (term.kind() == ir::TermKind::Blank)
        sharesBlankNode |= graphOfBlankNode.try_emplace(term, graph).first->second != graph;
  }
  if (sharesBlankNode)
    warn("some blank nodes occur in several graphs; the endpoint gets a node of its own in each");
  TriplesByGraph graphs;
  for (auto &[graph, triples] : byName) {
    // The protocol can write only to a graph that has an IRI.
    const std::string text = pool.term(graph).text;
    const std::string iri = graph.kind() == ir::TermKind::Blank ? "urn:xrqc:graph:" + text : text;
    if (iri != text)
      warn("a graph that a blank node names is loaded as <" + iri + ">");
    graphs.emplace(iri, std::move(triples));
  }
  return graphs;
}

/// False if the graph is empty. Any other content is an error.
bool isLoadedAlready(Session &session, const std::string &graph, const runtime::Table &triples,
                     runtime::ValuePool &pool, const runtime::Cancellation &cancellation) {
  const uint64_t existing = countTriples(session, graph, triples.size() + 1, cancellation);
  auto readBack = [&](const auto &...arguments) { runFetch(session, arguments...); };
  if (existing == 0 ||
      (existing <= triples.size() && fingerprintOf(AllTriples(graph).read(pool, cancellation, readBack),
                                                   pool) == fingerprintOf(triples, pool)))
    return existing != 0;
  throw ir::Error(ir::Fault::Usage, session.name() + " has other triples in " +
                                        (graph.empty() ? "its default graph" : "the graph " + graph) +
                                        "; --replace overwrites them");
}

void checkArrival(Session &session, const std::string &graph, uint64_t sent,
                  const runtime::Cancellation &cancellation) {
  const uint64_t kept = countTriples(session, graph, sent + 1, cancellation);
  if (kept == 0 && sent != 0)
    throw session.failure(
        "does not see the triples that were written; is --rdf-write an address of the same store?");
  if (kept < sent)
    session.options().warn("the endpoint keeps " + std::to_string(kept) + " of the " + std::to_string(sent) +
                           " triples; it may take literals of one value, such as 1 and 01, for one term");
}

} // namespace

uint64_t load(const EndpointOptions &options, runtime::RdfStore &source, runtime::ValuePool &pool,
              bool replace, const runtime::Cancellation &cancellation, bool keepsGraphs) {
  Session session(options);
  if (!session.graphStore())
    throw ir::Error(ir::Fault::Usage,
                    "loading needs the endpoint's Graph Store Protocol address: give --rdf-write");
  session.expectWrites();
  session.learnDialect(cancellation);
  if (session.has(Trait::HasSystemGraphs) && options.graph.empty() && !keepsGraphs)
    throw ir::Error(ir::Fault::Usage,
                    "Virtuoso has no default graph to load into: name a graph with --graph");

  runtime::Table merged =
      AllTriples().read(pool, cancellation, [&](const auto &...arguments) { source.fetch(arguments...); });
  const uint64_t count = merged.size();
  TriplesByGraph graphs =
      keepsGraphs ? namedGraphsOf(source, pool, options.warn, cancellation) : TriplesByGraph();
  // Queries without GRAPH see the merge, as they do on files.
  if (!keepsGraphs || !options.graph.empty() || !session.graphStore()->unitesGraphs(cancellation))
    graphs[options.graph] = std::move(merged);

  // Nothing is written until every graph is known to be free.
  if (!replace)
    std::erase_if(graphs, [&](const auto &each) {
      return isLoadedAlready(session, each.first, each.second, pool, cancellation);
    });
  for (const auto &[graph, triples] : graphs) {
    Uploader(session, graph, triples, pool, replace, cancellation).run();
    checkArrival(session, graph, triples.size(), cancellation);
  }
  return count;
}

} // namespace xrqc::stores::sparql

#include "property/Cases.h"

#include "property/Answers.h"

#include <filesystem>

namespace xrqc::property {
namespace {

using testing::Arguments;
using testing::operator+;

constexpr int kCasesPerSeed = 42, kServiceCasesPerSeed = 6;
constexpr int kQueryError = 1, kStoreFailure = 4;
constexpr const char *kAsksBothStores = "SELECT * { { ?s a ?c } UNION { XML { /* {name ?n} } } }";

/// Runs the query, and reads what it gives from where its form puts it.
std::pair<testing::ProcessResult, Outcome> runQuery(const Query &query, const std::string &text,
                                                    const Arguments &flags) {
  const Arguments run = Arguments{"run", "-", "--timeout", "60"} + flags;
  if (query.newTrees.empty()) {
    const bool givesRows = query.form == Query::Select || query.form == Query::Ask;
    const testing::ProcessResult result =
        testing::runXrqc(run + Arguments{"--format", givesRows ? "tsv" : "nt"}, {.input = text});
    return {result, givesRows ? outcomeOfRows(query, result.out) : outcomeOfGraph(result.out, "")};
  }
  const testing::TemporaryFolder folder;
  testing::ProcessResult result = testing::runXrqc(run + Arguments{"-o", folder / "made"}, {.input = text});
  if (result.status != 0)
    return {result, {}};
  // The triples are in Turtle, and are read back as the next query would read them.
  const std::string turtle = folder / "made/triples.ttl";
  if (!testing::readFile(turtle).empty())
    result = testing::runXrqc({"run", "-e", "CONSTRUCT WHERE { ?s ?p ?o }", "--rdf", turtle, "--base", kBase,
                               "--entailment", "none", "--format", "nt"});
  return {result, outcomeOfGraph(result.out, testing::readFile(folder / "made/trees.xml"))};
}

} // namespace

Sample::Sample(unsigned seed)
    : seed_(seed), random_(seed), instance_(randomInstance(seed, random_)), facts_(factsOf(instance_)),
      stated_(std::make_shared<Naive>(instance_, Dataset{}, false)),
      entailed_(std::make_shared<Naive>(instance_, Dataset{}, true)) {
  for (const Node *document : instance_.documents)
    folder_.write("xml/" + document->text, toXml(*document, random_));
  std::string quads;
  for (const NamedGraph &graph : instance_.graphs)
    quads += toNQuads(graph.triples, &graph == &instance_.graphs.front() ? nullptr : graph.name, random_);
  folder_.write(instance_.quadsFile, quads);
  folder_.write("merged.nt", toNQuads(instance_.stated, nullptr, random_));
  folder_.write("remote.nt", toNQuads(instance_.remote, nullptr, random_));

  for (int i = 0; i < kCasesPerSeed; ++i)
    addCase({.navigation = i % 7 < 4, .graphs = i % 4 == 0}, i % 3 == 0);
  for (int i = 0; i < kServiceCasesPerSeed; ++i)
    addCase({.navigation = i % 3 == 0, .service = true}, i % 4 == 0);
}

void Sample::addCase(const Features &features, bool conjunctive) {
  const bool entailment = random_.percent(85);
  const Dataset dataset =
      features.graphs && random_.percent(50) ? randomDataset(instance_, random_) : Dataset{};
  const std::shared_ptr<Naive> naive = dataset.isChosen()
                                           ? std::make_shared<Naive>(instance_, dataset, entailment)
                                       : entailment ? entailed_
                                                    : stated_;
  while (true)
    try {
      const Query query = QueryGenerator(*naive, facts_, features, random_).query(conjunctive);
      cases_.push_back({query, features, dataset, entailment, naive, !naive->answer(query).empty()});
      return;
    } catch (const Unsuitable &) {
      continue;
    }
}

Arguments Sample::namingFlags() const {
  return Arguments{"--base", kBase} + (instance_.plainIds ? Arguments{"--id-attr", "id"} : Arguments{}) +
         (instance_.dropsExtension ? Arguments{"--drop-extension"} : Arguments{});
}

Arguments Sample::fileFlags() const {
  return Arguments{"--xml", xmlFolder(), "--rdf", quadsFile()} + namingFlags();
}

Arguments Sample::datasetFlags(const Case &checked, const Stores &stores) const {
  Dataset given = checked.dataset;
  if (given.isChosen() && !given.byOptions)
    return {};
  if (!stores.mergedGraph.empty() && !given.isChosen())
    given.merged = {iri(stores.mergedGraph)};
  if (!stores.mergedGraph.empty() && checked.features.graphs && given.named.empty())
    for (const NamedGraph &graph : instance_.graphs)
      given.named.push_back(graph.name);
  Arguments flags;
  for (const Term name : given.merged)
    flags = flags + Arguments{"--graph", name->text};
  for (const Term name : given.named)
    flags = flags + Arguments{"--named-graph", name->text};
  return flags;
}

std::optional<Sample::Fault> Sample::faultOf(const Case &checked, const Stores &stores,
                                             const Arguments &variant) const {
  const Query &query = checked.query;
  const Outcome expected = expectedOutcome(query, checked.naive->answer(query));
  const std::string text = toText(query, checked.dataset, stores.serviceAddress);
  const Arguments flags =
      stores.flags + datasetFlags(checked, stores) + variant +
      (checked.entailment ? Arguments{} : Arguments{"--entailment", "none"}) +
      (query.duplicates == Query::KeptByOption ? Arguments{"--duplicates", "keep"} : Arguments{});
  const auto [result, printed] = runQuery(query, text, flags);
  const std::string wrong = result.status == 0 ? difference(expected, printed)
                                               : "exit " + std::to_string(result.status) + ": " + result.err;
  if (wrong.empty())
    return std::nullopt;
  const Fault fault{result.status, "flags: " + joined(flags, " ") + "\n" + text + wrong};
  // Every later query would fail too, and hide the one that is to blame.
  if (fault.status == kStoreFailure &&
      testing::runXrqc(Arguments{"run", "-e", kAsksBothStores} + flags).status != 0)
    throw std::runtime_error("a store is down after this query\n" + report(fault));
  if (fault.status == kStoreFailure && !stores.mayRefuse.empty() &&
      result.err.find(stores.mayRefuse) != std::string::npos)
    return std::nullopt;
  return fault;
}

std::string Sample::keepFiles() const {
  std::string kept = XRQC_BINARY_DIR "/property-failures/seed-" + std::to_string(seed_);
  std::filesystem::remove_all(kept);
  std::filesystem::create_directories(kept);
  std::filesystem::copy(folder_.path(), kept, std::filesystem::copy_options::recursive);
  return kept;
}

std::string Sample::report(const Fault &fault) const {
  const std::string kept = keepFiles();
  return "seed " + std::to_string(seed_) + ", with its files kept in " + kept + "\n" +
         replacedAll(fault.description, folder_.path(), kept);
}

std::string Sample::check(Case checked, const Stores &stores, const Arguments &variant) const {
  const std::optional<Fault> found = faultOf(checked, stores, variant);
  if (!found)
    return "";

  Fault fault = *found;
  const auto failsAlike = [&](const Query &simpler) {
    try {
      Case candidate = checked;
      candidate.query = simpler;
      const std::optional<Fault> other = faultOf(candidate, stores, variant);
      if (!other || other->status != fault.status)
        return false;
      checked = candidate;
      fault = *other;
      return true;
    } catch (const Unsuitable &) {
      return false;
    }
  };
  // Dropping a part can make an error of the query, which would pass for the one that was found.
  while (fault.status != kQueryError && std::ranges::any_of(simplifications(checked.query), failsAlike))
    ;
  return report(fault);
}

std::deque<Sample> &samples() {
  static std::deque<Sample> all = [] {
    const char *chosen = std::getenv("XRQC_SEEDS");
    const Lines range = splitAt('-', chosen ? chosen : "1-8");
    std::deque<Sample> made;
    for (unsigned seed = std::stoul(range.front()); seed <= std::stoul(range.back()); ++seed)
      made.emplace_back(seed);
    return made;
  }();
  return all;
}

} // namespace xrqc::property

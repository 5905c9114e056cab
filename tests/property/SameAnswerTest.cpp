// However xrqc is asked to run a random query, it must give the naive evaluator's answer.
// XRQC_SEEDS=FIRST-LAST tries other instances, and XRQC_SERVERS=exist,fuseki other servers. A failure names
// its seed and keeps its files.

#include "property/Cases.h"
#include "support/Servers.h"

#include <gtest/gtest.h>
#include <map>
#include <sstream>

namespace xrqc::property {
namespace {

using testing::Arguments;
using testing::operator+;
using Variants = std::vector<Arguments>;

constexpr int mostReports = 5;

Variants forcedStrategies() {
  Variants variants{{"--strategy", "independent"}, {"--strategy", "xml-rdf"}, {"--strategy", "xml-rdf-data"}};
  for (const std::string mechanism : {"uri", "xpath", "data", "uri-each", "xpath-each"})
    for (const char *pruning : {"", "-pr"})
      variants.push_back({"--strategy", "rdf-xml-" + mechanism + pruning});
  return variants;
}

Variants eachOptionalPassOff() {
  Variants variants;
  std::istringstream lines(testing::runXrqc({"compile", "--list-passes"}).out);
  for (std::string name, need, summary; lines >> name >> need && std::getline(lines, summary);)
    if (need == "optional")
      variants.push_back({"--disable-pass", name});
  EXPECT_FALSE(variants.empty());
  return variants;
}

/// Gives no stores for a sample that they cannot hold.
using Loader = std::function<std::optional<Stores>(const Sample &)>;

/// Of all pairs of a case and a variant, runs one in `stride`.
void checkAll(const Loader &load, const Variants &variants, size_t stride) {
  int reports = 0;
  for (const Sample &sample : samples()) {
    const std::optional<Stores> stores = load(sample);
    if (!stores)
      continue;
    Random random(sample.seed());
    for (const Case &checked : sample.cases())
      for (size_t i = random.below(stride); i < variants.size() && stores->takes(checked); i += stride) {
        const std::string report = sample.check(checked, *stores, variants[i]);
        if (report.empty())
          continue;
        ADD_FAILURE() << report;
        if (++reports == mostReports)
          return;
      }
  }
}

Stores filesOf(const Sample &sample) {
  return {sample.fileFlags()};
}

/// A third of the runs have no flag, as most users' do.
Variants everyVariant() {
  Variants variants = forcedStrategies();
  std::ranges::copy(eachOptionalPassOff(), std::back_inserter(variants));
  variants.resize(variants.size() * 3 / 2);
  return variants;
}

void loadOrFail(const Arguments &flags) {
  const testing::ProcessResult loaded = testing::runXrqc(Arguments{"load"} + flags);
  EXPECT_EQ(loaded.status, 0) << loaded;
}

std::string textOf(const Case &generated) {
  return toText(generated.query, generated.dataset, "urn:remote");
}

TEST(RandomQueries, MostHaveAnswersAndEveryFeatureOccurs) {
  size_t all = 0, answered = 0;
  std::string text;
  for (const Sample &sample : samples())
    for (const Case &generated : sample.cases()) {
      ++all;
      answered += generated.hasAnswer;
      text += generated.hasAnswer ? textOf(generated) : "";
    }
  EXPECT_GE(answered * 100, all * 80);
  if (samples().size() < 8)
    return;
  EXPECT_LT(answered, all);
  for (const char *feature : {"{uri ",
                              "{val ",
                              "{cont ",
                              "{name ",
                              "{norm ",
                              "{ref ",
                              "doc(",
                              "text()",
                              "one:",
                              "[2]",
                              "not(",
                              " or ",
                              "contains(",
                              "rdf:type",
                              "ASK",
                              "FILTER",
                              "OPTIONAL",
                              "UNION",
                              "MINUS",
                              "(EXISTS",
                              "NOT EXISTS",
                              "BIND",
                              "VALUES",
                              "{ SELECT",
                              ")+",
                              "GROUP BY",
                              "SUM(",
                              "ORDER BY",
                              "LIMIT",
                              "/..",
                              "node()",
                              "/(",
                              "*:",
                              "[last()]",
                              "][1]",
                              "count(",
                              "matches(",
                              "ends-with(",
                              "normalize-space(",
                              "order ?",
                              " without ",
                              "FOLD(",
                              " contains text ",
                              "idref ",
                              "href ",
                              "; ORDER BY",
                              "SELECT ALL",
                              "SELECT *",
                              "GRAPH ?",
                              "GRAPH :",
                              "FROM :g",
                              "FROM NAMED",
                              "DESCRIBE",
                              "#gYear>",
                              "YEAR(",
                              "CONSTRUCT",
                              "{each ",
                              "_:new",
                              "SERVICE",
                              "dayTimeDuration"})
    EXPECT_NE(text.find(feature), std::string::npos) << feature;
  for (const std::string axis : kAxisNames)
    EXPECT_NE(text.find("/" + axis + "::"), std::string::npos) << axis;
}

TEST(SameAnswer, FromFiles) {
  checkAll(filesOf, {{}}, 1);
}

TEST(SameAnswer, UnderEveryStrategy) {
  checkAll(filesOf, forcedStrategies(), 5);
}

TEST(SameAnswer, WithEachOptionalPassOff) {
  checkAll(filesOf, eachOptionalPassOff(), 7);
}

Stores storeFileOf(const Sample &sample, const testing::TemporaryFolder &folder, const Arguments &options) {
  const std::string store = folder / (std::to_string(sample.seed()) + ".xr");
  loadOrFail(Arguments{"--into", store} + sample.fileFlags() + options);
  return {{"--store", store}};
}

TEST(SameAnswer, FromAStoreFile) {
  const testing::TemporaryFolder folder;
  const Variants variants = everyVariant();
  checkAll([&](const Sample &sample) { return storeFileOf(sample, folder, {}); }, variants, variants.size());
}

TEST(SameAnswer, FromAnIndexOfWords) {
  const testing::TemporaryFolder folder;
  const auto load = [&](const Sample &sample) {
    Stores stores = storeFileOf(sample, folder, {"--index-words"});
    stores.takes = [](const Case &checked) {
      return !checked.features.service && textOf(checked).find(" contains text ") != std::string::npos;
    };
    return stores;
  };
  const Variants variants = everyVariant();
  checkAll(load, variants, variants.size() / 3);
}

TEST(SameAnswer, WithAService) {
  testing::SparqlServer &endpoint = testing::oxigraphServer();
  const auto load = [&](const Sample &sample) {
    return Stores{.flags = sample.fileFlags(),
                  .takes = [](const Case &checked) { return checked.features.service; },
                  .serviceAddress =
                      endpoint.address() + "?default-graph-uri=" + endpoint.loadFile(sample.remoteFile())};
  };
  const Variants variants = everyVariant();
  checkAll(load, variants, variants.size() / 2);
}

/// The server of each side. An empty name leaves that side in files.
struct Pairing {
  std::string xml, rdf;

  std::string name() const { return xml + (xml.empty() || rdf.empty() ? "" : "_") + rdf; }
};

std::ostream &operator<<(std::ostream &stream, const Pairing &servers) {
  return stream << servers.name();
}

bool isBaseX(const std::string &server) {
  return server.starts_with("basex");
}

/// Each chosen server beside files, and beside each chosen server of the other side.
std::vector<Pairing> chosenPairings() {
  const char *chosen = std::getenv("XRQC_SERVERS");
  std::istringstream names(chosen && *chosen ? chosen : "basex,virtuoso,oxigraph");
  Arguments xmlSide{""}, rdfSide{""};
  for (std::string name; std::getline(names, name, ',');)
    (isBaseX(name) || name == "exist" ? xmlSide : rdfSide).push_back(name);
  std::vector<Pairing> pairings;
  for (const std::string &xml : xmlSide)
    for (const std::string &rdf : rdfSide)
      pairings.push_back({xml, rdf});
  pairings.erase(pairings.begin());
  return pairings;
}

std::vector<Pairing> chosenBaseXServers() {
  std::vector<Pairing> servers = chosenPairings();
  std::erase_if(servers, [](const Pairing &each) { return !isBaseX(each.xml) || !each.rdf.empty(); });
  return servers;
}

std::vector<Pairing> chosenEndpoints() {
  std::vector<Pairing> servers = chosenPairings();
  std::erase_if(servers, [](const Pairing &each) { return !each.xml.empty(); });
  return servers;
}

std::string nameOfPairing(const ::testing::TestParamInfo<Pairing> &info) {
  std::string name = info.param.name();
  std::ranges::replace(name, '-', '_');
  return name;
}

/// The usual servers meet every case together, so their other pairings take a share.
size_t casesPerRun(const Pairing &servers) {
  const std::map<std::string, size_t> shares = {
      {"basex", 4}, {"virtuoso", 3}, {"oxigraph", 2}, {"basex_oxigraph", 4}};
  const auto found = shares.find(servers.name());
  return found == shares.end() || std::getenv("XRQC_SERVERS") ? 1 : found->second;
}

Variants variantsOn(const Pairing &servers) {
  Variants variants = everyVariant();
  // eXist-db and Blazegraph take no temporary data.
  std::erase_if(variants, [&](const Arguments &flags) {
    const std::string name = flags.empty() ? "" : flags.back();
    return (servers.xml == "exist" && name.starts_with("rdf-xml-data")) ||
           (servers.rdf == "blazegraph" && name == "xml-rdf-data");
  });
  return variants;
}

Stores storesOn(const std::string &endpointName, const std::string &mergedGraph, const Arguments &flags) {
  const testing::SparqlServer &endpoint = testing::sparqlServer(endpointName);
  // A standard endpoint's blank nodes cannot be told apart across replies, so some plans must refuse them.
  return {.flags = flags + Arguments{"--rdf", endpoint.address(), "--rdf-write", endpoint.writeAddress()},
          .mergedGraph = mergedGraph,
          .mayRefuse = endpointName == "virtuoso" ? "" : "blank node"};
}

class Servers : public ::testing::TestWithParam<Pairing> {};

TEST_P(Servers, GiveTheSameAnswer) {
  const auto load = [servers = GetParam()](const Sample &sample) -> std::optional<Stores> {
    const bool hasLiveXml = !servers.xml.empty(), hasLiveRdf = !servers.rdf.empty();
    // A live store names its documents itself.
    if (hasLiveXml && sample.instance().dropsExtension)
      return std::nullopt;
    const std::string folder = sample.xmlFolder();
    const Arguments flags =
        sample.namingFlags() +
        Arguments{"--xml", hasLiveXml ? testing::xmlServer(servers.xml).load(folder) : folder};
    Stores stores =
        hasLiveRdf
            ? storesOn(servers.rdf, testing::sparqlServer(servers.rdf).loadFile(sample.triplesFile()), flags)
            : Stores{flags + Arguments{"--rdf", sample.quadsFile()}};
    stores.takes = [=](const Case &checked) {
      return !checked.features.service && !(checked.features.graphs && hasLiveRdf);
    };
    return stores;
  };
  const Variants variants = variantsOn(GetParam());
  checkAll(load, variants, variants.size() * casesPerRun(GetParam()));
}

INSTANTIATE_TEST_SUITE_P(Live, Servers, ::testing::ValuesIn(chosenPairings()), nameOfPairing);

class Endpoint : public ::testing::TestWithParam<Pairing> {};

TEST_P(Endpoint, GivesTheSameAnswerOnNamedGraphs) {
  if (GetParam().rdf == "blazegraph")
    GTEST_SKIP() << "xrqc cannot load into Blazegraph; the answer tests try its named graphs";
  const auto load = [name = GetParam().rdf](const Sample &sample) -> std::optional<Stores> {
    // Each graph is written on its own, so no two share a blank node.
    if (sample.instance().hasBlankNodes)
      return std::nullopt;
    testing::SparqlServer &endpoint = testing::sparqlServer(name);
    const std::string merged = endpoint.newGraph();
    loadOrFail({"--rdf", sample.quadsFile(), "--base", kBase, "--into-rdf", endpoint.address(), "--rdf-write",
                endpoint.writeAddress(), "--graph", merged});
    Stores stores = storesOn(name, merged, sample.namingFlags() + Arguments{"--xml", sample.xmlFolder()});
    stores.takes = [](const Case &checked) { return checked.features.graphs; };
    return stores;
  };
  const Variants variants = variantsOn(GetParam());
  checkAll(load, variants, variants.size());
}

INSTANTIATE_TEST_SUITE_P(Live, Endpoint, ::testing::ValuesIn(chosenEndpoints()), nameOfPairing);
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(Endpoint);

/// `xrqc load` spreads the documents over the servers, and writes the triples to the first as RDF/XML.
void checkOnBaseXAlone(const std::vector<testing::BaseXServer *> &servers, const Variants &variants,
                       size_t stride) {
  const auto load = [&](const Sample &sample) -> std::optional<Stores> {
    if (sample.instance().dropsExtension)
      return std::nullopt;
    Arguments targets, sources;
    for (testing::BaseXServer *server : servers) {
      const std::string database = server->newDatabase();
      targets = targets + Arguments{"--into-xml", database};
      sources = sources + Arguments{"--xml", database};
    }
    loadOrFail(
        Arguments{"--into-rdf", targets[1], "--xml", sample.xmlFolder(), "--rdf", sample.triplesFile()} +
        targets + sample.namingFlags());
    return Stores{sources + Arguments{"--rdf", targets[1]},
                  [](const Case &checked) { return !checked.features.service && !checked.features.graphs; }};
  };
  checkAll(load, variants, stride);
}

class BaseXAlone : public ::testing::TestWithParam<Pairing> {};

TEST_P(BaseXAlone, GivesTheSameAnswerWithBothSides) {
  checkOnBaseXAlone({&testing::basexServer(GetParam().xml)}, {{}}, 1);
}

TEST_P(BaseXAlone, GivesTheSameAnswerOnThreeShards) {
  testing::BaseXServer second(GetParam().xml), third(GetParam().xml);
  Variants variants = forcedStrategies();
  variants.resize(variants.size() * 3 / 2);
  checkOnBaseXAlone({&testing::basexServer(GetParam().xml), &second, &third}, variants, variants.size() * 3);
}

INSTANTIATE_TEST_SUITE_P(Live, BaseXAlone, ::testing::ValuesIn(chosenBaseXServers()), nameOfPairing);
// None of the chosen servers need be a BaseX.
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(BaseXAlone);

} // namespace
} // namespace xrqc::property

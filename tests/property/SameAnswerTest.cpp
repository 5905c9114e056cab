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

/// Of all pairs of a case and a variant, runs one in `stride`.
void checkAll(const std::function<Arguments(Sample &)> &sourcesOf, const Variants &variants, size_t stride,
              const std::string &mayRefuse = "") {
  int reports = 0;
  for (Sample &sample : samples()) {
    const Arguments sources = sourcesOf(sample);
    Random random(sample.seed());
    for (const Case &checked : sample.cases())
      for (size_t i = random.below(stride); i < variants.size(); i += stride) {
        const std::string report = sample.check(checked, sources + variants[i], mayRefuse);
        if (report.empty())
          continue;
        ADD_FAILURE() << report;
        if (++reports == mostReports)
          return;
      }
  }
}

Arguments filesOf(Sample &sample) {
  return sample.fileFlags();
}

TEST(RandomQueries, MostHaveAnswersAndEveryFeatureOccurs) {
  size_t all = 0, answered = 0;
  std::string text;
  for (const Sample &sample : samples())
    for (const Case &generated : sample.cases()) {
      ++all;
      answered += generated.hasAnswer;
      text += generated.hasAnswer ? toText(generated.query) : "";
    }
  EXPECT_GE(answered * 100, all * 80);
  if (samples().size() < 8)
    return;
  EXPECT_LT(answered, all);
  for (const char *feature :
       {"{uri ",    "{val ",    "{cont ", "{name ",   "{norm ",     "{ref ",    "doc(",   "text()",
        "one:",     "[2]",      "not(",   " or ",     "contains(",  "rdf:type", "ASK",    "FILTER",
        "OPTIONAL", "UNION",    "MINUS",  "(EXISTS",  "NOT EXISTS", "BIND",     "VALUES", "{ SELECT",
        ")+",       "GROUP BY", "SUM(",   "ORDER BY", "LIMIT"})
    EXPECT_NE(text.find(feature), std::string::npos) << feature;
}

TEST(SameAnswer, FromFiles) {
  checkAll(filesOf, {{}}, 1);
}

TEST(SameAnswer, UnderEveryStrategy) {
  checkAll(filesOf, forcedStrategies(), 4);
}

TEST(SameAnswer, WithEachOptionalPassOff) {
  checkAll(filesOf, eachOptionalPassOff(), 6);
}

TEST(SameAnswer, FromAStoreFile) {
  const testing::TemporaryFolder folder;
  int stores = 0;
  const auto load = [&](Sample &sample) {
    const std::string store = folder / (std::to_string(++stores) + ".xr");
    const testing::ProcessResult loaded =
        testing::runXrqc(Arguments{"load", "--into", store} + sample.fileFlags());
    EXPECT_EQ(loaded.status, 0) << loaded;
    return Arguments{"--store", store};
  };
  checkAll(load, {{}}, 1);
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
  Variants variants = forcedStrategies();
  std::ranges::copy(eachOptionalPassOff(), std::back_inserter(variants));
  // eXist-db and Blazegraph take no temporary data, and Virtuoso needs one pass that is optional elsewhere.
  std::erase_if(variants, [&](const Arguments &flags) {
    return (servers.xml == "exist" && flags.back().starts_with("rdf-xml-data")) ||
           (servers.rdf == "blazegraph" && flags.back() == "xml-rdf-data") ||
           (servers.rdf == "virtuoso" && flags.back() == "push-rdf-subtrees");
  });
  variants.resize(variants.size() * 3 / 2); // A third of the runs have no flag, as most users' do.
  return variants;
}

class Servers : public ::testing::TestWithParam<Pairing> {};

TEST_P(Servers, GiveTheSameAnswer) {
  const std::string &rdf = GetParam().rdf;
  const auto load = [servers = GetParam()](Sample &sample) {
    Arguments flags = sample.namingFlags();
    const std::string folder = sample.xmlFolder();
    flags = flags +
            Arguments{"--xml", servers.xml.empty() ? folder : testing::xmlServer(servers.xml).load(folder)};
    if (servers.rdf.empty())
      return flags + Arguments{"--rdf", sample.rdfFile()};
    testing::SparqlServer &endpoint = testing::sparqlServer(servers.rdf);
    return flags + endpoint.flags(endpoint.loadFile(sample.rdfFile()));
  };
  // A standard endpoint's blank nodes cannot be told apart across replies, so some plans must refuse them.
  const std::string mayRefuse = rdf.empty() || rdf == "virtuoso" ? "" : "blank node";
  const Variants variants = variantsOn(GetParam());
  checkAll(load, variants, variants.size() * casesPerRun(GetParam()), mayRefuse);
}

INSTANTIATE_TEST_SUITE_P(Live, Servers, ::testing::ValuesIn(chosenPairings()), nameOfPairing);

/// `xrqc load` spreads the documents over the servers, and writes the triples to the first as RDF/XML.
void checkOnBaseXAlone(const std::vector<testing::BaseXServer *> &servers, const Variants &variants,
                       size_t stride) {
  const auto load = [&](Sample &sample) {
    Arguments targets, sources;
    for (testing::BaseXServer *server : servers) {
      const std::string database = server->newDatabase();
      targets = targets + Arguments{"--into-xml", database};
      sources = sources + Arguments{"--xml", database};
    }
    const testing::ProcessResult loaded =
        testing::runXrqc(Arguments{"load", "--into-rdf", targets[1]} + targets + sample.fileFlags());
    EXPECT_EQ(loaded.status, 0) << loaded;
    return sources + Arguments{"--rdf", targets[1]};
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

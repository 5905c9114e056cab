// However xrqc is asked to run a random query, it must give the naive evaluator's answer.
// XRQC_SEEDS=FIRST-LAST tries other instances. A failure names its seed and keeps its files.

#include "property/Cases.h"
#include "support/Servers.h"

#include <gtest/gtest.h>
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

/// A null server leaves that side in files.
void checkLive(testing::BaseXServer *xml, testing::SparqlServer *rdf, size_t casesPerRun,
               const std::string &mayRefuse = "") {
  Variants variants = forcedStrategies();
  // Virtuoso needs one pass that is optional elsewhere.
  for (const Arguments &passOff : eachOptionalPassOff())
    if (!rdf || passOff.back() != "push-rdf-subtrees" || rdf->name() != "virtuoso")
      variants.push_back(passOff);
  variants.resize(variants.size() * 3 / 2); // A third of the runs have no flag, as most users' do.
  const auto load = [&](Sample &sample) {
    return Arguments{"--xml", xml ? xml->load(sample.xmlFolder()) : sample.xmlFolder()} +
           (rdf ? rdf->flags(rdf->loadFile(sample.rdfFile())) : Arguments{"--rdf", sample.rdfFile()}) +
           sample.namingFlags();
  };
  checkAll(load, variants, variants.size() * casesPerRun, mayRefuse);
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

// A standard endpoint's blank nodes cannot be told apart across replies, so some plans must refuse them.
const char *const kBlankNodeRefusal = "blank node";

TEST(SameAnswer, OnBaseXAndVirtuoso) {
  checkLive(&testing::basexServer(), &testing::virtuosoServer(), 1);
}
TEST(SameAnswer, OnBaseXAndOxigraph) {
  checkLive(&testing::basexServer(), &testing::oxigraphServer(), 4, kBlankNodeRefusal);
}
TEST(SameAnswer, OnBaseXAndFiles) {
  checkLive(&testing::basexServer(), nullptr, 4);
}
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

TEST(SameAnswer, WithBothSidesInOneBaseX) {
  checkOnBaseXAlone({&testing::basexServer()}, {{}}, 1);
}
TEST(SameAnswer, OnThreeShardsWithTriplesInBaseX) {
  testing::BaseXServer second, third;
  Variants variants = forcedStrategies();
  variants.resize(variants.size() * 3 / 2);
  checkOnBaseXAlone({&testing::basexServer(), &second, &third}, variants, variants.size() * 3);
}
TEST(SameAnswer, OnFilesAndVirtuoso) {
  checkLive(nullptr, &testing::virtuosoServer(), 3);
}
TEST(SameAnswer, OnFilesAndOxigraph) {
  checkLive(nullptr, &testing::oxigraphServer(), 2, kBlankNodeRefusal);
}

} // namespace
} // namespace xrqc::property

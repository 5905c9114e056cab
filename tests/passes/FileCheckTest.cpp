// Runs each tests/passes/<pass>.xrq: the pipeline up to that pass, then FileCheck on the printed plan.
//
// Cases are separated by a line "# -----". Besides the query and its CHECK lines, a case may say:
//
//   # strategy: rdf-xml-uri      # dialect: virtuoso      # disable: push-filters
//   # stores: embedded           # stores: read-only      # stores: join-values
//   # schema: :a rdfs:subClassOf :b .                     triples, in the query's syntax
//   # matches: 5 ?s :p ?o                                 how many triples match a pattern
//   # path: 1000 /site/item/@id                           a path of the summary, and its nodes
//   # summary: current
//   # filter: documents=1000 selectivity=0.1 …             the statistics of each XQueryFILTER
//
// A pass that throws fails its case, unless that has a line "# CHECK: error: message". So does a line that
// looks like a directive and is none.

#include "frontend/Frontend.h"
#include "ir/Analysis.h"
#include "ir/Error.h"
#include "ir/Printer.h"
#include "ir/Verifier.h"
#include "ir/XQuery.h"
#include "passes/Pipeline.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>
#include <llvm/ADT/StringExtras.h>

#include <cmath>
#include <filesystem>
#include <regex>
#include <set>

namespace xrqc::passes {
namespace {

ir::Plan lowerCase(const std::string &text) {
  frontend::Lowered lowered =
      frontend::lower({"case", "PREFIX : <http://example.org/> " + text, "http://example.org/"});
  if (!lowered.plan)
    throw std::runtime_error(lowered.diagnostics.front().rendered);
  return std::move(*lowered.plan);
}

std::vector<ir::TripleShape> shapesOf(llvm::StringRef triples) {
  const ir::Plan plan = lowerCase("ASK { " + triples.str() + " }");
  std::vector<ir::TripleShape> shapes;
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
      for (const ir::TriplePattern &pattern : plan.getIf<ir::Triples>(fetch->body)->patterns)
        shapes.push_back(ir::shapeOf(pattern));
  return shapes;
}

void addSummaryPath(ir::PathSummary &summary, llvm::StringRef path, uint64_t count) {
  if (summary.entries.empty())
    summary.entries.push_back({.count = 1});
  uint32_t parent = 0;
  for (llvm::StringRef name : llvm::split(path.drop_front(), '/')) {
    const ir::NodeKind kind = name.consume_front("@") ? ir::NodeKind::Attribute : ir::NodeKind::Element;
    auto entry = llvm::find_if(summary.entries, [&](const auto &each) {
      return each.parent == parent && each.kind == kind && each.localName == name;
    });
    if (entry == summary.entries.end())
      entry = summary.entries.insert(entry, {parent, kind, name.str(), count});
    parent = entry - summary.entries.begin();
  }
}

bool isPassName(std::string_view name) {
  return llvm::any_of(allPasses(), [&](const Pass &pass) { return pass.name == name; });
}

struct CaseSettings {
  ir::Catalog catalog;
  Strategy strategy;
  std::vector<std::string> disabled;
  std::map<std::string, double> filter;

  void read(const std::string &line) {
    static const std::regex check("# CHECK(-(NEXT|SAME|NOT|DAG|LABEL|EMPTY|COUNT-[0-9]+))?:.*");
    static const std::regex setting("# ([a-z-]+): *(.*?) *");
    static const std::regex lookalike(
        R"(.*CHECK.*|\s*#\s*([\w-]+\s*:|--|)"
        R"((strategy|disable|dialect|stores|schema|matches|triples|path|summary|filter)\b).*)");
    if (std::regex_match(line, check))
      return;
    std::smatch parts;
    if (std::regex_match(line, parts, setting) ? !apply(parts.str(1), parts.str(2))
                                               : std::regex_match(line, lookalike))
      throw std::invalid_argument("unknown directive: " + line);
  }

  /// False if the key or the value is unknown.
  bool apply(llvm::StringRef key, llvm::StringRef value) {
    const auto [number, rest] = value.split(' ');
    if (key == "strategy" && findStrategy(value))
      strategy = *findStrategy(value);
    else if (key == "disable" && isPassName(value))
      disabled.push_back(value.str());
    else if (key == "dialect" && value == "virtuoso")
      catalog.rdf.dialect = ir::RdfDialect::Virtuoso;
    else if (key == "stores" && value == "embedded")
      catalog.xml.remote = catalog.rdf.remote = catalog.rdf.evaluatesAlgebra = false;
    else if (key == "stores" && value == "read-only")
      catalog.xml.takesTemporaryData = catalog.rdf.takesTemporaryData = false;
    else if (key == "stores" && value == "join-values")
      catalog.xml.joinsValuesFaster = true;
    else if (key == "schema")
      llvm::append_range(catalog.rdf.schema, shapesOf(value));
    else if (key == "matches")
      addMatches(shapesOf(rest).at(0), std::stoull(number.str()));
    else if (key == "triples")
      catalog.rdf.triples = std::stoull(number.str());
    else if (key == "path")
      addSummaryPath(catalog.xml.paths, rest, std::stoull(number.str()));
    else if (key == "summary" && value == "current")
      catalog.xml.paths.isCurrent = true;
    else
      return key == "filter" &&
             llvm::all_of(llvm::split(value, ' '), [&](auto each) { return addFigure(each); });
    return true;
  }

  bool addFigure(llvm::StringRef figure) {
    static const std::set<std::string> known = {"documents",     "selectivity", "requestCost",
                                                "documentCost",  "inputCost",   "inputDocuments",
                                                "keyedInputCost"};
    const auto [name, number] = figure.split('=');
    return known.contains(name.str()) && !number.empty() && llvm::to_float(number, filter[name.str()]);
  }

  void describeFilters(const ir::Plan &plan) {
    for (const ir::XQuery *xquery : ir::xqueriesOf(plan))
      if (!filter.empty())
        catalog.filters[xquery->place] = {filter["documents"],       filter["selectivity"],
                                          filter["requestCost"],     filter["documentCost"],
                                          measured("inputCost"),     measured("inputDocuments"),
                                          measured("keyedInputCost")};
  }

  std::optional<double> measured(const std::string &name) const {
    const auto found = filter.find(name);
    return found == filter.end() ? std::nullopt : std::optional(found->second);
  }

  void addMatches(const ir::TripleShape &shape, uint64_t count) {
    catalog.rdf.matches[shape] = count;
    catalog.rdf.predicates[shape[1].text] = {count, count, count};
  }
};

std::string planAfter(std::string_view lastPass, llvm::StringRef text) {
  CaseSettings settings;
  for (llvm::StringRef line : llvm::split(text, '\n'))
    settings.read(line.str());
  ir::Plan plan = lowerCase(text.str());
  settings.describeFilters(plan);
  try {
    for (const Pass &pass : allPasses()) {
      if (!llvm::is_contained(settings.disabled, pass.name))
        plan = pass.run(std::move(plan), {settings.catalog, settings.strategy});
      EXPECT_EQ(ir::verify(plan), std::nullopt) << "after " << pass.name;
      if (pass.name == lastPass)
        break;
    }
  } catch (const ir::Error &error) {
    if (!text.contains("# CHECK: error: "))
      throw;
    return std::string("error: ") + error.what() + "\n";
  }
  std::string printed = ir::formatPlan(plan);
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (plan.estimates.count(id))
      printed += "estimate " + std::to_string(std::lround(plan.estimates[id].rows)) + " rows, " +
                 std::to_string(std::lround(plan.estimates[id].milliseconds)) +
                 " ms: " + ir::formatOperator(plan, id) + "\n";
  return printed;
}

/// Empty if the case passes.
std::string faultOfCase(std::string_view lastPass, llvm::StringRef text) try {
  const std::string plan = planAfter(lastPass, text);
  const testing::TemporaryFolder folder;
  const testing::ProcessResult result =
      testing::runProcess({XRQC_FILECHECK, "--dump-input=never", folder.write("case", text)}, {plan});
  return result.status == 0 ? "" : "it gives\n" + plan + "\n" + result.err;
} catch (const std::exception &error) {
  return std::string("it throws: ") + error.what();
}

class PassFile : public ::testing::TestWithParam<size_t> {};

TEST_P(PassFile, PassesFileCheck) {
  const std::string name(allPasses()[GetParam()].name);
  const std::string file = testing::readFile(testing::sourcePath("tests/passes/" + name + ".xrq"));
  for (llvm::StringRef text : llvm::split(file, "# -----\n"))
    if (const std::string fault = faultOfCase(name, text); !fault.empty())
      ADD_FAILURE() << text.str() << "\n" << fault;
}

INSTANTIATE_TEST_SUITE_P(Each, PassFile, ::testing::Range<size_t>(0, allPasses().size()),
                         [](const auto &each) {
                           std::string name(allPasses()[each.param].name);
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

TEST(PassFiles, AreAllNamedForAPass) {
  for (const auto &file : std::filesystem::directory_iterator(testing::sourcePath("tests/passes")))
    EXPECT_TRUE(file.path().extension() != ".xrq" || isPassName(file.path().stem().string())) << file.path();
}

TEST(PassCase, FailsIfAPassThrowsUnexpectedly) {
  const std::string refused = "# strategy: xml-rdf-data\n# stores: read-only\n"
                              "ASK { ?s :p ?o XML { //e {uri ?s} } }\n# CHECK-NOT: product\n";
  EXPECT_THAT(faultOfCase("plan-joins", refused), ::testing::StartsWith("it throws: the strategy"));
  EXPECT_EQ(faultOfCase("plan-joins", refused + "# CHECK: error: the strategy\n"), "");
  EXPECT_THAT(faultOfCase("plan-joins", refused + "# CHECK: error: another\n"),
              ::testing::StartsWith("it gives"));
}

TEST(PassCase, FailsOnAMisspeltDirective) {
  const std::string good = "# A comment: it may have a colon.\nASK { ?s :p ?o }\n# CHECK-NOT: product\n";
  EXPECT_EQ(faultOfCase("plan-joins", good), "");
  for (const std::string line :
       {"# stratgy: xml-rdf", "# Strategy: xml-rdf", "#strategy: xml-rdf", "# strategy xml-rdf",
        "# strategy: xml-rfd", "# disable: push-filter", "# dialect: virtuso", "# stores: readonly",
        "# summary: stale", "# filter: document=1", "# filter: documents", "# matches 5 ?s :p ?o",
        "# CHECK-NTO: fetch", "# CHEKC: join", "# CHECK join", "# CHECK : join", "# check: join", "# ----"})
    EXPECT_EQ(faultOfCase("plan-joins", good + line), "it throws: unknown directive: " + line);
}

TEST(Pipeline, RefusesToDisableUnknownAndRequiredPasses) {
  const ir::Catalog catalog;
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {catalog}, {{"no-such-pass"}}), ir::Error);
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {catalog}, {{"reformulate-rdfs"}}), ir::Error);
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {catalog}, {{"separate-unsafe-joins"}}), ir::Error);
}

} // namespace
} // namespace xrqc::passes

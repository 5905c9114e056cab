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
// An error of a pass prints as "error: message".

#include "frontend/Frontend.h"
#include "ir/Analysis.h"
#include "ir/Error.h"
#include "ir/Printer.h"
#include "ir/Verifier.h"
#include "ir/XQuery.h"
#include "passes/Pipeline.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

#include <cmath>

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

struct CaseSettings {
  ir::Catalog catalog;
  Strategy strategy;
  std::vector<std::string> disabled;
  std::map<llvm::StringRef, double> filter;

  void apply(llvm::StringRef key, llvm::StringRef value) {
    const auto [number, rest] = value.split(' ');
    if (key == "# strategy")
      strategy = findStrategy(value).value();
    if (key == "# disable")
      disabled.push_back(value.str());
    if (key == "# dialect" && value == "virtuoso")
      catalog.rdf.dialect = ir::RdfDialect::Virtuoso;
    if (key == "# stores" && value == "embedded")
      catalog.xml.remote = catalog.rdf.remote = catalog.rdf.evaluatesAlgebra = false;
    if (key == "# stores" && value == "read-only")
      catalog.xml.takesTemporaryData = catalog.rdf.takesTemporaryData = false;
    if (key == "# stores" && value == "join-values")
      catalog.xml.joinsValuesFaster = true;
    if (key == "# schema")
      llvm::append_range(catalog.rdf.schema, shapesOf(value));
    if (key == "# matches")
      addMatches(shapesOf(rest).at(0), std::stoull(number.str()));
    if (key == "# triples")
      catalog.rdf.triples = std::stoull(number.str());
    if (key == "# path")
      addSummaryPath(catalog.xml.paths, rest, std::stoull(number.str()));
    if (key == "# filter")
      for (llvm::StringRef figure : llvm::split(value, ' '))
        filter[figure.split('=').first] = std::stod(figure.split('=').second.str());
    if (key == "# summary")
      catalog.xml.paths.isCurrent = value == "current";
  }

  void describeFilters(const ir::Plan &plan) {
    for (const ir::XQuery *xquery : ir::xqueriesOf(plan))
      if (!filter.empty())
        catalog.filters[xquery->place] = {filter["documents"],       filter["selectivity"],
                                          filter["requestCost"],     filter["documentCost"],
                                          measured("inputCost"),     measured("inputDocuments"),
                                          measured("keyedInputCost")};
  }

  std::optional<double> measured(llvm::StringRef name) const {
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
    settings.apply(line.split(": ").first, line.split(": ").second.trim());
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

class PassFile : public ::testing::TestWithParam<size_t> {};

TEST_P(PassFile, PassesFileCheck) {
  const std::string name(allPasses()[GetParam()].name);
  const std::string file = testing::readFile(testing::sourcePath("tests/passes/" + name + ".xrq"));
  const testing::TemporaryFolder folder;
  for (llvm::StringRef text : llvm::split(file, "# -----\n")) {
    const std::string plan = planAfter(name, text);
    const testing::ProcessResult result =
        testing::runProcess({"FileCheck-14", "--dump-input=never", folder.write("case", text)}, {plan});
    EXPECT_EQ(result.status, 0) << text.str() << "\ngives\n" << plan << "\n" << result.err;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, PassFile, ::testing::Range<size_t>(0, allPasses().size()),
                         [](const auto &each) {
                           std::string name(allPasses()[each.param].name);
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

TEST(Pipeline, RefusesToDisableUnknownAndRequiredPasses) {
  const ir::Catalog catalog;
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {catalog}, {{"no-such-pass"}}), ir::Error);
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {catalog}, {{"reformulate-rdfs"}}), ir::Error);
  const ir::Catalog virtuoso{.rdf = {.dialect = ir::RdfDialect::Virtuoso}};
  EXPECT_THROW(runPipeline(lowerCase("ASK {}"), {virtuoso}, {{"push-rdf-subtrees"}}), ir::Error);
}

} // namespace
} // namespace xrqc::passes

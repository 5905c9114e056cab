#include "support/Process.h"
#include "support/Servers.h"
#include "support/TemporaryFolder.h"

#include <algorithm>
#include <filesystem>
#include <gtest/gtest.h>
#include <iterator>
#include <regex>
#include <sstream>

namespace xrqc::testing {
namespace {

std::vector<std::string> linesOfAnswer(const std::string &answer, bool ordered) {
  std::vector<std::string> lines;
  std::istringstream stream(answer);
  for (std::string line; std::getline(stream, line);)
    lines.push_back(line);
  if (!ordered)
    std::ranges::sort(lines);
  return lines;
}

/// NAME.expected holds the answer to NAME.xrq: TSV or N-Triples, with short integers and relative node URIs.
void expectExampleAnswer(std::filesystem::path query, const Arguments &sources) {
  SCOPED_TRACE(query);
  const std::string text = readFile(query);
  const char *format = text.find("CONSTRUCT") == std::string::npos ? "tsv" : "nt";
  const ProcessResult result = runXrqc(Arguments{"run", query, "--format", format} + sources);
  ASSERT_EQ(result.status, 0) << result;
  EXPECT_EQ(result.err, "");

  static const std::regex nodeUri("<file:[^>]*/xml/"), integer(R"re("(\d+)"\^\^<[^>]*#integer>)re");
  const std::string answer =
      std::regex_replace(std::regex_replace(result.out, nodeUri, "<xml/"), integer, "$1");
  const bool ordered = text.find("ORDER BY") != std::string::npos;
  EXPECT_EQ(linesOfAnswer(answer, ordered),
            linesOfAnswer(readFile(query.replace_extension("expected")), ordered));
}

Arguments exampleSources(const std::filesystem::path &folder) {
  return {"--xml", folder / "xml", "--rdf", folder / "annotations.ttl"};
}

TEST(Examples, GiveTheirExpectedAnswersAndAreDocumented) {
  const std::string page = readFile(sourcePath("docs/examples.md"));
  int queries = 0;
  for (const auto &folder : std::filesystem::directory_iterator(sourcePath("examples")))
    if (std::filesystem::exists(folder.path() / "annotations.ttl"))
      for (const auto &file : std::filesystem::directory_iterator(folder))
        if (file.path().extension() == ".xrq") {
          ++queries;
          expectExampleAnswer(file.path(), exampleSources(folder.path()));
          EXPECT_NE(page.find(file.path().filename()), std::string::npos) << file.path();
        }
  EXPECT_GE(queries, 9);
}

TEST(Examples, TheDigestIsBuiltAndReadBack) {
  const std::string warehouse = sourcePath("examples/warehouse");
  const TemporaryFolder scratch;
  const std::string digest = scratch / "digest";
  const ProcessResult built =
      runXrqc(Arguments{"run", warehouse + "/digest/build.xrq", "-o", digest} + exampleSources(warehouse));
  ASSERT_EQ(built.status, 0) << built;
  expectExampleAnswer(warehouse + "/digest/read.xrq", {"--xml", digest, "--rdf", digest});
}

TEST(Examples, Figure2RunsWithTheFlagsThatTheStoresScriptPrints) {
  skipWithoutServers();
  const TemporaryFolder state;
  Process stores({sourcePath("scripts/stores"), "start", "--state", state.path(), "--free-ports",
                  "--quick-start", "--attached"},
                 {.keepInputOpen = true});
  std::string printed = stores.readLine();
  printed += " " + stores.readLine();
  std::istringstream words(printed);
  expectExampleAnswer(sourcePath("examples/campaign/figure2.xrq"),
                      {std::istream_iterator<std::string>(words), {}});
  EXPECT_EQ(stores.wait().status, 0);
}

} // namespace
} // namespace xrqc::testing

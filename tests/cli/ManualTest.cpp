#include "support/Servers.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <sstream>
#include <utility>

namespace xrqc::testing {
namespace {

struct CodeBlock {
  /// The last line of text before it.
  std::string caption;
  std::string language, text;
};

std::vector<CodeBlock> codeBlocksOf(const std::string &page) {
  std::vector<CodeBlock> blocks;
  std::istringstream lines(readFile(page));
  std::string caption;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("```")) {
      caption = line.empty() ? caption : line;
      continue;
    }
    blocks.push_back({std::exchange(caption, ""), line.substr(3)});
    while (std::getline(lines, line) && line != "```")
      blocks.back().text += line + "\n";
  }
  return blocks;
}

/// Runs the lines that start with "$ ". The others are what they must print, on either stream.
void replay(const CodeBlock &block, const ProcessOptions &options) {
  std::string script, expected;
  std::istringstream lines(block.text);
  for (std::string line; std::getline(lines, line);)
    (line.starts_with("$ ") ? script : expected) += line.substr(line.starts_with("$ ") ? 2 : 0) + "\n";
  ProcessResult result = runProcess({"bash", "-ec", "exec 2>&1\n" + script}, options);
  std::erase(result.out, '\r');
  EXPECT_EQ(result.status, 0) << script << result;
  EXPECT_EQ(result.out, expected) << script;
}

ProcessOptions withXrqcOnPath(ProcessOptions options) {
  options.environment["PATH"] =
      std::filesystem::path(xrqcProgram()).parent_path().string() + ":" + std::getenv("PATH");
  return withPrivateCache(options);
}

/// In an empty folder, writes each block whose caption is "`PATH`:", and replays the sessions. Returns their
/// number.
int followPage(const std::string &page, const std::map<std::string, std::string> &environment = {}) {
  const TemporaryFolder folder;
  const ProcessOptions options = withXrqcOnPath({.environment = environment, .folder = folder.path()});
  int sessions = 0;
  for (const CodeBlock &block : codeBlocksOf(sourcePath(page))) {
    if (block.caption.starts_with('`') && block.caption.ends_with("`:"))
      folder.write(block.caption.substr(1, block.caption.size() - 3), block.text);
    if (block.language == "console") {
      replay(block, options);
      ++sessions;
    }
  }
  return sessions;
}

TEST(Manual, TheTutorialRunsAsWritten) {
  EXPECT_EQ(followPage("docs/tutorial.md", {{"XML", basexServer().newDatabase()},
                                            {"RDF", virtuosoServer().address()},
                                            {"WRITE", virtuosoServer().writeAddress()}}),
            4);
}

TEST(Manual, LinkingAndTroubleshootingRunAsWritten) {
  EXPECT_EQ(followPage("docs/linking.md"), 2);
  EXPECT_EQ(followPage("docs/troubleshooting.md"), 3);
}

TEST(Manual, TheRecipesRunAsWritten) {
  EXPECT_EQ(followPage("docs/recipes.md", {{"CHECKOUT", sourcePath(".")}}), 13);
}

TEST(Manual, TheReadmeShowsTheExampleAndItsAnswer) {
  const std::vector<CodeBlock> blocks = codeBlocksOf(sourcePath("README.md"));
  ASSERT_GE(blocks.size(), 2U);
  EXPECT_TRUE(readFile(sourcePath("examples/campaign/figure2.xrq")).ends_with(blocks[0].text));
  replay(blocks[1], withXrqcOnPath({.folder = sourcePath("examples/campaign")}));
}

TEST(Manual, EveryWholeQueryInItCompiles) {
  int queries = 0;
  for (const auto &page : std::filesystem::directory_iterator(sourcePath("docs"))) {
    if (page.path().extension() != ".md")
      continue;
    for (const CodeBlock &block : codeBlocksOf(page.path())) {
      const bool isWhole = block.text.find("…") == std::string::npos &&
                           (block.text.starts_with("PREFIX") || block.text.starts_with("SELECT") ||
                            block.text.starts_with("CONSTRUCT") || block.text.starts_with("ASK"));
      if (block.language != "sparql" || !isWhole)
        continue;
      const ProcessResult result =
          runXrqc({"compile", "-e", "PREFIX : <http://example.org/>\n" + block.text});
      EXPECT_EQ(result.status, 0) << page.path() << result;
      ++queries;
    }
  }
  EXPECT_GE(queries, 5);
}

} // namespace
} // namespace xrqc::testing

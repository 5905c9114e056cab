// Sends the queries of tests/answers/xquery-forms.test in ways that the program's options cannot ask for.
// The expected rows are those from files, which that answer test pins down.

#include "backends/xquery/Generate.h"
#include "backends/xquery/Rows.h"
#include "support/Servers.h"
#include "xquery/Fetching.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>
#include <nlohmann/json.hpp>

namespace xrqc::testing {
namespace {

namespace xquery = backends::xquery;

const engine::NodeNaming corpusNaming = {corpusBase, {"id", "x:key"}};

/// The argument and the lines of each such directive.
std::map<std::string, std::string> sectionsOfForms(const std::string &directive) {
  std::map<std::string, std::string> sections;
  std::string *body = nullptr;
  const std::string file = readFile(sourcePath("tests/answers/xquery-forms.test"));
  for (llvm::StringRef line : llvm::split(file, '\n')) {
    if (line.consume_front("== " + directive))
      body = &sections[line.trim().str()];
    else if (line.consume_front("==") || line.consume_front("--"))
      body = nullptr;
    else if (body)
      body->append(line).append("\n");
  }
  return sections;
}

const TemporaryFolder &corpus() {
  static const TemporaryFolder folder;
  [[maybe_unused]] static const bool isWritten = [] {
    for (const auto &[name, text] : sectionsOfForms("xml"))
      folder.write(name, text);
    return true;
  }();
  return folder;
}

Rows rowsFromFiles(const std::string &query) {
  Arguments command = {"run",
                       "-e",
                       sectionsOfForms("prologue")[""] + query,
                       "--xml",
                       corpus().path(),
                       "--base",
                       corpusNaming.base,
                       "--format",
                       "json"};
  for (const std::string &name : corpusNaming.idAttributes)
    command = command + Arguments{"--id-attr", name};
  const nlohmann::json answer = nlohmann::json::parse(runXrqc(command).out);
  if (answer.contains("boolean"))
    return answer.at("boolean").get<bool>() ? Rows{""} : Rows{};
  Rows rows;
  for (const nlohmann::json &row : answer.at("results").at("bindings")) {
    std::vector<std::string> fields;
    for (const nlohmann::json &column : answer.at("head").at("vars"))
      fields.push_back(row.at(column.get<std::string>()).at("value").get<std::string>());
    rows.insert(showRow(fields));
  }
  return rows;
}

/// A name and a query.
using AnswerCase = std::pair<std::string, std::string>;

std::vector<AnswerCase> answerCases() {
  const auto cases = sectionsOfForms("case");
  return {cases.begin(), cases.end()};
}

const std::string list = "é%20%5B1%5D.xml";

class Answer : public ::testing::TestWithParam<AnswerCase> {
protected:
  static runtime::XmlStore &store() {
    static const std::unique_ptr<runtime::XmlStore> opened =
        openStore(basexServer().load(corpus().path()), corpusNaming);
    return *opened;
  }
};

TEST_P(Answer, ComesFromOneFetch) {
  EXPECT_EQ(XmlQuery(GetParam().second).rows(store()), rowsFromFiles(GetParam().second));
}

TEST_P(Answer, IsSelectedByEveryAccess) {
  const auto all = XmlQuery(GetParam().second).fields(store());
  for (size_t column = 0; !all.empty() && column < all[0].size(); ++column) {
    std::vector<std::string> keys = {corpusBase + "play.xml#/play/role", corpusBase + "play.xml#/play/sp(9)",
                                     corpusBase + "play.xml#/play/role(3)/text()",
                                     corpusBase + "../x\"&{.xml#a", all.back()[column]};
    Rows expected;
    for (const std::vector<std::string> &row : all)
      if (llvm::is_contained(keys, row[column]))
        expected.insert(showRow(row));
    for (ir::Access access : {ir::Access::ByValue, ir::Access::ByPath, ir::Access::ByData})
      EXPECT_EQ(XmlQuery(GetParam().second).withKeys(column, access, keys).rows(store()), expected)
          << "column " << column << ", access " << static_cast<int>(access);
  }
}

INSTANTIATE_TEST_SUITE_P(Cases, Answer, ::testing::ValuesIn(answerCases()), [](const auto &info) {
  std::string name = info.param.first;
  std::ranges::replace_if(name, std::not_fn(llvm::isAlnum), '_');
  return name;
});

Rows rowsFromSaxon(const XmlQuery &query) {
  const xquery::Target target = {ir::XmlDialect::Standard, "file://" + corpus().path() + "?select=*.xml",
                                 corpusNaming.base, corpusNaming.idAttributes};
  const TemporaryFolder folder;
  const std::string file = folder.write(
      "query.xq", xquery::generate(query.plan, query.fetch, target, query.keys ? &*query.keys : nullptr));
  const ProcessResult result =
      runProcess({"java", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/Saxon-HE.jar",
                  "net.sf.saxon.Query", "-strip:none", "-q:" + file},
                 {.environment = {{"LC_ALL", "C.UTF-8"}}});
  EXPECT_EQ(result.status, 0) << result;
  Rows rows;
  xquery::RowReader().read(result.out, [&](llvm::ArrayRef<std::string_view> fields) {
    rows.insert(showRow({fields.begin(), fields.end()}));
    return true;
  });
  return rows;
}

/// Each run of Saxon takes a second, so it gets the cases that between them use every helper function.
TEST(StandardDialect, RunsOnSaxon) {
  for (const char *name : {"any start", "own attributes are below", "references", "content", "numbers",
                           "a constant under not", "a join of patterns"}) {
    const std::string query = sectionsOfForms("case").at(name);
    EXPECT_EQ(rowsFromSaxon(XmlQuery(query)), rowsFromFiles(query)) << name;
  }
}

TEST(StandardDialect, NavigatesOnSaxon) {
  for (const char *query :
       {"SELECT ?u ?v { XML { ?u/preceding::node()[1]/ancestor-or-self::*[count(../*) > 1][1] {uri ?v} } }",
        "SELECT ?u ?v { XML { //*[following::*[2]] {uri ?u}/preceding-sibling::(*|text())[last()] {norm ?v "
        "without *} } }",
        "SELECT ?p ?q { XML { //@*[not(. contains text 'nothing')] {href ?p, idref ?q} } }"}) {
    EXPECT_FALSE(rowsFromFiles(query).empty()) << query;
    EXPECT_EQ(rowsFromSaxon(XmlQuery(query)), rowsFromFiles(query)) << query;
  }
}

TEST(StandardDialect, DereferencesOnSaxon) {
  XmlQuery query("SELECT ?u ?n { XML { /*[sp or n] {name ?n}//*[not(*)] {uri ?u} } }");
  query.withKeys(
      0, ir::Access::ByPath,
      {corpusBase + list + "#/list/n(2)", corpusBase + list + "#/list/g", corpusBase + "play.xml#cy"});
  EXPECT_EQ(rowsFromSaxon(query), (Rows{list + "#/list/n(2) | list", "play.xml#cy | play"}));
}

TEST(RowReader, TakesPiecesOfAnySize) {
  xquery::RowReader reader;
  std::vector<std::vector<std::string>> rows;
  for (char c : std::string_view("a\\tb\t\t\\\\n\\r\n\nend"))
    reader.read({&c, 1}, [&](llvm::ArrayRef<std::string_view> fields) {
      rows.emplace_back(fields.begin(), fields.end());
      return true;
    });
  EXPECT_EQ(rows, (std::vector<std::vector<std::string>>{{"a\tb", "", "\\n\r"}, {""}}));
  EXPECT_FALSE(reader.isBetweenRows());
}

} // namespace
} // namespace xrqc::testing

// Pruning must never drop a tuple that has a match. Every pair of nodes of random documents is offered as a
// tuple to random patterns: the answer must then be the pattern's own.

#include "support/TemporaryFolder.h"
#include "xrqc/Xrqc.h"

#include <gtest/gtest.h>

#include <random>
#include <regex>
#include <set>

namespace xrqc {
namespace {

using UriRows = std::set<std::vector<std::string>>;

class PruningProperty : public ::testing::TestWithParam<unsigned> {
protected:
  std::string pick(const std::vector<std::string> &choices) { return choices[random_() % choices.size()]; }

  std::string element(int depth) {
    const std::string name = pick({"a", "b", "a.b", "é"});
    std::string text =
        "<" + name +
        pick({"", "", " k='1'", " xml:lang='en'", " xml:id='i" + std::to_string(random_() % 9) + "'"}) + ">";
    for (int child = 0; child < 2 && depth > 0; ++child)
      text += pick({"", "t"}) + element(depth - 1);
    return text + "</" + name + ">";
  }

  std::string step() { return pick({"/", "//", "//"}) + pick({"a", "b", "a.b", "é", "*", "*", "*[2]"}); }
  std::string lastStep() {
    return random_() % 3 ? step() : pick({"/", "//"}) + pick({"@k", "@*", "@xml:lang", "text()"});
  }

  std::string pattern() {
    const std::string start = pick({"doc(?x)", "?x", step() + " {uri ?x}", step() + step() + " {uri ?x}",
                                    step() + "[." + lastStep() + " {uri ?x}]"});
    return "XML { " + start + pick({"", step()}) + lastStep() + " {uri ?y} }";
  }

  static Plan compile(const Sources &sources, const std::string &body, const std::string &strategy) {
    return Plan::compile(Query::parse("SELECT ?x ?y { " + body + " }"), sources, {.strategy = strategy});
  }

  static UriRows answer(const Plan &plan) {
    UriRows rows;
    plan.forEachRow([&](std::span<const Term> row) {
      return rows.insert({row[0].text, row[1].text}).second;
    });
    return rows;
  }

  /// The hints that an endpoint would get, which must hold of every row too.
  static void checkHints(const std::string &body, const UriRows &rows) {
    const std::string algebra = compile(Sources::open({}), body, "rdf-xml-uri-pr").algebra();
    const std::regex hint("hint \\?([xy]) matches \"(.*)\"");
    for (std::sregex_iterator each(algebra.begin(), algebra.end(), hint), end; each != end; ++each) {
      const std::regex required((*each)[2].str());
      for (const auto &row : rows)
        EXPECT_TRUE(std::regex_search(row[(*each)[1] == "y"], required)) << each->str() << " in " << body;
    }
  }

private:
  std::mt19937 random_{GetParam()};
};

TEST_P(PruningProperty, KeepsEveryTupleThatMatches) {
  const testing::TemporaryFolder folder;
  SourceOptions options{.xml = {folder.write("one.xml", element(3)), folder.write("two.xml", element(2))}};
  std::string triples;
  for (const auto &pair : answer(compile(Sources::open(options), "XML { ?x } XML { ?y }", "auto")))
    triples += "<" + pair[0] + "> <urn:p> <" + pair[1] + "> .\n";
  options.rdf = {folder.write("pairs.nt", triples)};
  const Sources sources = Sources::open(options);

  size_t matches = 0;
  for (int round = 0; round < 25; ++round) {
    const std::string tree = pattern();
    const UriRows expected = answer(compile(sources, tree, "auto"));
    EXPECT_EQ(answer(compile(sources, "?x <urn:p> ?y . " + tree, "rdf-xml-uri-pr")), expected) << tree;
    checkHints("?x <urn:p> ?y . " + tree, expected);
    matches += expected.size();
  }
  EXPECT_GT(matches, 20U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, PruningProperty, ::testing::Range(1U, 7U));

} // namespace
} // namespace xrqc

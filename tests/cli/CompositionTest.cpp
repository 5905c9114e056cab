// One query's output folder is the next query's input.

#include "support/Servers.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

class Composition : public ::testing::Test {
protected:
  void SetUp() override {
    folder_.write("in/letters.xml", R"(<letters xmlns="urn:letters">
      <letter from="#mira"><p>Salt &amp; <em>light</em></p></letter>
      <letter from="#joss"><p>No news</p></letter>
      <person xml:id="mira"/><person xml:id="joss"/>
    </letters>)");
    folder_.write("in/people.ttl",
                  R"(<letters.xml#mira> <urn:name> "Mira" . <letters.xml#joss> <urn:name> "Joss" .)");
    const ProcessResult built = runXrqc({"run", "-e", R"(
      CONSTRUCT {
        XML { <quote {uri ?quote} by="{?name}">{?text}<p {uri ?note}>by {?name}</p></quote> }
        ?quote <urn:source> ?paragraph ; <urn:note> ?note .
      } WHERE {
        XML { //letter[@from {ref ?person}]/p {uri ?paragraph, cont ?text} }
        ?person <urn:name> ?name .
      } ORDER BY DESC(?name))",
                                         "--xml", folder_ / "in", "--rdf", folder_ / "in", "--base",
                                         "http://example.org/in/", "-o", output_});
    ASSERT_EQ(built.status, 0) << built;
  }

  void expectSecondAnswer(const std::string &xml) const {
    const ProcessResult answer =
        runXrqc({"run", "-e", R"(
      PREFIX l: <urn:letters>
      SELECT ?quote ?source ?text ?signature {
        ?quote <urn:source> ?source ; <urn:note> ?note .
        XML { ?quote/l:p {val ?text} }
        XML { ?note {val ?signature} }
      } ORDER BY ?quote)",
                 "--xml", xml, "--rdf", output_, "--base", base_, "--format", "csv"});
    EXPECT_EQ(answer.out, "quote,source,text,signature\r\n"
                          "http://example.org/out/trees.xml#/xr/quote,"
                          "http://example.org/in/letters.xml#/letters/letter/p,Salt & light,by Mira\r\n"
                          "http://example.org/out/trees.xml#/xr/quote(2),"
                          "http://example.org/in/letters.xml#/letters/letter(2)/p,No news,by Joss\r\n")
        << answer;
  }

  const TemporaryFolder folder_;
  const std::string output_ = folder_ / "out", base_ = "http://example.org/out/";
};

TEST_F(Composition, OnFiles) {
  expectSecondAnswer(output_);
}

TEST_F(Composition, OnBaseX) {
  const std::string database = basexServer().newDatabase();
  const ProcessResult loaded = runXrqc({"load", "--xml", output_, "--base", base_, "--into-xml", database});
  ASSERT_EQ(loaded.status, 0) << loaded;
  expectSecondAnswer(database);
}

} // namespace
} // namespace xrqc::testing

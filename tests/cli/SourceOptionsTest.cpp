#include "support/Servers.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;

class GraphsAndNames : public ::testing::Test {
protected:
  GraphsAndNames() {
    folder.write("xml/a.xml", "<r><l>one</l></r>");
    folder.write("n.trig", "<urn:g> { <xml/a#/r/l> <urn:p> 1 } <urn:h> { <xml/a> <urn:p> 2 } <urn:i> { "
                           "<xml/a.xml#/r> <urn:p> 3 }");
  }

  ProcessResult xrqc(const Arguments &arguments) const {
    return runXrqc(arguments, {.folder = folder.path()});
  }

  /// The values of ?o, as digits.
  std::string valuesOf(const std::string &rest, const Arguments &flags) const {
    const ProcessResult result =
        xrqc(Arguments{"run", "--format", "csv", "-e", "SELECT ?o " + rest + " ORDER BY ?o"} + flags);
    EXPECT_EQ(result.status, 0) << result;
    std::string digits = result.out;
    std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
    return digits;
  }

  const Arguments files = {"--xml", "xml", "--rdf", "n.trig"};
  const std::string merged = "{ ?s ?p ?o }", named = "{ GRAPH ?g { ?s ?p ?o } }",
                    joined = "{ ?s ?p ?o XML { ?s } }";
  TemporaryFolder folder;
};

TEST_F(GraphsAndNames, OptionsChooseTheDataset) {
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + files).status, 0);
  for (const Arguments &sources : {files, Arguments{"--store", "s.xr"}}) {
    EXPECT_EQ(valuesOf("FROM <urn:h> " + merged, sources), "2");
    EXPECT_EQ(valuesOf("FROM <urn:h> " + merged, sources + Arguments{"--graph", "urn:g", "--graph", "urn:i"}),
              "13");
    EXPECT_EQ(valuesOf(named, sources + Arguments{"--graph", "urn:g"}), "123");
    EXPECT_EQ(valuesOf(named, sources + Arguments{"--named-graph", "urn:h"}), "2");
    EXPECT_EQ(valuesOf(merged, sources + Arguments{"--named-graph", "urn:h"}), "");
  }
  folder.write("xrqc.toml", "rdf = 'n.trig'\ngraph = ['urn:g', 'urn:h']");
  EXPECT_EQ(valuesOf(merged, {}), "12");
  EXPECT_EQ(valuesOf(merged, {"--graph", "urn:i"}), "3");
}

TEST_F(GraphsAndNames, AnEmptyAnswerNamesTheMissingGraph) {
  auto notesOn = [&](const std::string &query) { return xrqc(Arguments{"run", "-e", query} + files).err; };
  EXPECT_THAT(notesOn("SELECT * { GRAPH <urn:x> { ?s ?p ?o } }"), HasSubstr("no graph is named <urn:x>"));
  EXPECT_THAT(notesOn("SELECT * FROM <urn:x> " + merged), HasSubstr("no graph is named <urn:x>"));
  EXPECT_THAT(notesOn("SELECT * FROM <urn:g> " + named), HasSubstr("add FROM NAMED"));
  EXPECT_THAT(notesOn("SELECT * { GRAPH <urn:g> { ?s ?p 1, 2 } }"),
              HasSubstr("nothing matches GRAPH <urn:g> { ?s ?p "));
}

TEST_F(GraphsAndNames, AStoreRemembersThatExtensionsAreDropped) {
  const Arguments drop = {"--drop-extension"};
  EXPECT_EQ(valuesOf(joined, files), "3");
  EXPECT_EQ(valuesOf(joined, files + drop), "12");
  EXPECT_THAT(xrqc(Arguments{"check"} + files).out, HasSubstr("fix: pass --drop-extension\n"));
  EXPECT_THAT(xrqc(Arguments{"check"} + files + drop).out, HasSubstr("fix: leave out --drop-extension"));

  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + files + drop).status, 0);
  EXPECT_EQ(valuesOf(joined, {"--store", "s.xr"}), "12");
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + files).status, 0);
  EXPECT_THAT(xrqc(Arguments{"run", "-e", "ASK {}", "--store", "s.xr"} + drop).err,
              HasSubstr("s.xr was loaded without --drop-extension"));

  folder.write("xrqc.toml", "xml = 'xml'\nrdf = 'n.trig'\ndrop-extension = true");
  EXPECT_EQ(valuesOf(joined, {}), "12");
  EXPECT_THAT(xrqc({"link", "--embed-ids", "copies"}).out, HasSubstr("/copies/a#xr-"));
}

} // namespace
} // namespace xrqc::testing

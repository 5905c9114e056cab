// XQueryFILTER on each version of BaseX.

#include "xquery/Letters.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

/// The tested server's own.
std::string jarOfTestedBaseX() {
  return askServer("tokenize(Q{java:java.lang.System}getProperty('java.class.path'), ':')[matches(., "
                   "'/basex(-[0-9.]+)?\\.jar$')]");
}

TEST(FilterInBaseX, RunsOnFilesWithItsJar) {
  const std::string jar = jarOfTestedBaseX();
  ASSERT_THAT(jar, ::testing::EndsWith(".jar"));
  const ProcessResult result =
      runXrqc({"run", "--xml", letters() / "xml", "-e",
               "SELECT ?t { XML { doc(?d)//to {val ?t} } XQueryFILTER(doc(?d)//p = ' Salt &amp; light') }"},
              {.environment = {{"XRQC_BASEX_JAR", jar}}});
  EXPECT_EQ(result.out, "?t\n\"Paris\"\n") << result;
}

TEST(FilterInBaseX, RunsOnADatabaseAndReportsAStaticError) {
  const Arguments flags = {"--xml", testedBaseX().load(letters() / "xml")};
  for (const char *strategy : {"independent", "rdf-xml-uri"})
    EXPECT_EQ(answerOn(filteredPlaces, flags + Arguments{"--strategy", strategy}), filteredAnswer);
  expectFailure(onLetters("run", "ASK { XQueryFILTER(\n1 = $missing) }", flags), 1,
                {"in XQuery: [XPST0008]"});
}

TEST(FilterInBaseX, FollowsNoXIncludeInParsedText) {
  const TemporaryFolder folder;
  const std::string file = folder.write("included.xml", "<included/>");
  const std::string parsed =
      "parse-xml('<?xml version=\"1.0\"?><a xmlns:x=\"http://www.w3.org/2001/XInclude\">"
      "<x:include href=\"file://" +
      file + "\"/></a>')";
  const Arguments flags = {"--xml", testedBaseX().load(letters() / "xml"), "--format", "tsv"};
  for (const std::string &test :
       {"local-name(" + parsed + "/a/*) = 'include'", std::string("parse-xml('<a>b</a>')/a = 'b'")}) {
    const ProcessResult result =
        runXrqc(Arguments{"run", "-e", "ASK { XQueryFILTER(" + test + ") }"} + flags);
    EXPECT_EQ(result.out, "true\n") << result;
  }
}

} // namespace
} // namespace xrqc::testing

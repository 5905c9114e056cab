// eXist-db, which comes from Maven. The answer tests check its rows.

#include "xquery/Letters.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

const std::string &lettersInExist() {
  static const std::string address = xmlServer("exist").load(letters() / "xml");
  return address;
}

TEST(OnExist, RunsAFilter) {
  for (const char *strategy : {"independent", "rdf-xml-uri"})
    EXPECT_EQ(answerOn(filteredPlaces, {"--xml", lettersInExist(), "--strategy", strategy}), filteredAnswer);
  expectFailure(onLetters("run", "ASK { XQueryFILTER(count(1, 2)) }", {"--xml", lettersInExist()}), 1,
                {"in XQuery:", "XPST0017"});
}

TEST(OnExist, RefusesWhatWouldWrite) {
  const std::string &address = lettersInExist();
  expectFailure(runXrqc({"load", "--replace", "--xml", letters() / "xml", "--into-xml", address}), 2,
                {"does not load into eXist-db"});
  expectFailure(runXrqc({"load", "--replace", "--rdf", letters() / "notes.ttl", "--into-rdf", address}), 2,
                {"not in eXist-db"});
  expectFailure(onLetters("run", letterQueries()[3],
                          {"--xml", address, "--rdf", letters() / "notes.ttl", "--strategy", "rdf-xml-data"}),
                2, {"rdf-xml-data"});
  EXPECT_EQ(answerOn(allParagraphs, {"--xml", address}).size(), 5U);
}

TEST(OnExist, TakesNoAbsentCollectionForAnEmptyOne) {
  expectFailure(onLetters("run", allParagraphs, {"--xml", xmlServer("exist").newDatabase()}), 4,
                {"has no document"});
}

} // namespace
} // namespace xrqc::testing

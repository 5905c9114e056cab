// eXist-db, which comes from Maven. The answer tests check its rows.

#include "xquery/Letters.h"

#include <gmock/gmock.h>

#include <cstring>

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

/// The same server, by a spelling of 127.0.0.1 that xrqc does not take for this machine.
std::string asIfRemote(std::string address) {
  return address.replace(address.find("127.0.0.1"), 9, "127.1");
}

/// Keeps a collection or a document from the guest.
void makePrivate(const std::string &address) {
  const std::string query =
      "sm:chmod(xs:anyURI('" + address.substr(address.find("/db/")) + "'), 'rwx------')";
  const std::string root = xmlServer("exist").address("").substr(std::strlen("exist+"));
  const ProcessResult result =
      runProcess({"curl", "-sSf", "--noproxy", "*", "-G", "--data-urlencode", "_query=" + query, root});
  ASSERT_EQ(result.status, 0) << result;
}

TEST(OnExist, GetsCredentialsWhereNobodyCanReadThemOrOnceItAsks) {
  const std::string address = xmlServer("exist").load(letters() / "xml");
  makePrivate(address + "/a.xml");
  EXPECT_EQ(answerOn(allParagraphs, {"--xml", address}).size(), 5U);
  const ProcessResult asGuest = onLetters("run", allParagraphs, {"--xml", asIfRemote(address)});
  expectFailure(asGuest, 0, {"did not ask for credentials"});
  EXPECT_EQ(linesOf(asGuest.out).size(), 4U);
  makePrivate(address);
  EXPECT_EQ(answerOn(allParagraphs, {"--xml", asIfRemote(address)}).size(), 5U);
}

TEST(OverHttp, BaseXAsksForCredentialsAndGetsThem) {
  EXPECT_EQ(answerOn(allParagraphs, {"--xml", asIfRemote(xmlServer("basex10-rest").load(letters() / "xml"))})
                .size(),
            5U);
}

TEST(OnExist, TakesNoAbsentCollectionForAnEmptyOne) {
  expectFailure(onLetters("run", allParagraphs, {"--xml", xmlServer("exist").newDatabase()}), 4,
                {"has no document"});
}

} // namespace
} // namespace xrqc::testing

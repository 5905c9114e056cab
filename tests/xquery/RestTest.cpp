// XML stores behind HTTP.

#include "support/OutputFile.h"
#include "xquery/Letters.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

class StandIn {
public:
  explicit StandIn(const std::string &engine, const Arguments &certificateAndKey = {})
      : scheme_(engine == "exist" ? "exist+http://" : "basex+http://"),
        process_(Arguments{"python3", "-B", sourcePath("tests/xquery/rest_stand_in.py"), engine,
                           std::to_string(basexServer().port())} +
                     certificateAndKey,
                 {.keepInputOpen = true}),
        port_(process_.readLine()) {}

  const std::string &port() const { return port_; }
  std::string address(const std::string &path, const std::string &login = "admin:admin@") const {
    return scheme_ + login + "127.0.0.1:" + port_ + path;
  }

private:
  std::string scheme_;
  Process process_;
  std::string port_;
};

TEST(OverHttp, BaseXIsLoadedAndQueriedByEitherVersionsNames) {
  for (const std::string engine : {"basex9", "basex10"}) {
    const StandIn server(engine);
    const std::string address = server.address("/rest/" + engine);
    loadOrFail(letterFiles() + Arguments{"--into-xml", address, "--into-rdf", address});
    expectAnswersOfFiles({"--xml", address, "--rdf", address}, {"auto", "rdf-xml-data"});
    EXPECT_EQ(answerOn(filteredPlaces, {"--xml", address}), filteredAnswer);
    expectFailure(onLetters("run", allParagraphs, {"--xml", server.address("/rest/" + engine, "admin:no@")}),
                  4, {"401"});
  }
}

/// The engine behind the stand-in takes /db/many for the folder "many" of the database "db".
void createManyItems() {
  basexServer().execute({"XQUERY db:create('db', <l>{ (1 to 30000) ! <p>{ . }</p> }</l>, 'many/l.xml')"});
}

TEST(OverHttp, ExistGivesMoreThanTenRows) {
  createManyItems();
  const StandIn server("exist");
  const Arguments flags = {"--xml", server.address("/exist/rest/db/many"), "--base", "http://example.org/"};
  const AnswerLines rows = answerOn(allParagraphs, flags);
  EXPECT_EQ(rows.size(), 30001U);
  EXPECT_TRUE(rows.contains("<http://example.org/l.xml#/l/p(30000)>"));
  EXPECT_EQ(answerOn("SELECT ?c { VALUES ?p { <l.xml#/l/p(12)> } XML { ?p {cont ?c} } }",
                     flags + Arguments{"--strategy", "rdf-xml-xpath", "--format", "csv"}),
            (AnswerLines{"c\r", "<p>12</p>\r"}));
  expectFailure(onLetters("run", allParagraphs, {"--xml", server.address("/exist/rest/db/many", "")}), 4,
                {"a guest may read"});
}

TEST(OverHttp, ASpoiledReplyIsAFailureOfItsStore) {
  createManyItems();
  const std::pair<std::string, std::string> faults[] = {{"cut", "before its reply was whole"},
                                                        {"short", "breaks off"},
                                                        {"late-error", "Out of main memory"},
                                                        {"page", "Please log in"},
                                                        {"error", "The disk is full"},
                                                        {"dropped", "before its reply was whole"},
                                                        {"busy", "HTTP 429"},
                                                        {"unavailable", "HTTP 503"},
                                                        {"endless", "a reply of more than the 16 MiB"}};
  for (const auto &[engine, path] : {std::pair("basex9", "/rest/db"), {"exist", "/rest/db/many"}}) {
    const StandIn server(engine);
    for (const auto &[fault, words] : faults) {
      const std::string address = server.address("/" + fault + path);
      const OutputFile output;
      const Arguments flags = output.flags() + Arguments{"--xml", address, "--max-memory", "64M"};
      expectFailure(onLetters("run", allParagraphs, flags), 4, {withoutLogin(address), words});
      EXPECT_TRUE(output.isUntouched()) << fault;
    }
    // The lines of the error must not pass for the rows that are wanted.
    expectFailure(onLetters("run", allParagraphs + " LIMIT 2",
                            {"--xml", server.address(std::string("/late-error") + path)}),
                  4, {});
  }
}

TEST(OverHttp, AReadIsSentAgainAfterAPassingFault) {
  createManyItems();
  const StandIn server("basex9");
  for (const std::string fault : {"dropped", "busy", "unavailable"}) {
    const Arguments flags = {"--xml", server.address("/" + fault + "-once/rest/db")};
    EXPECT_EQ(answerOn(allParagraphs, flags).size(), 30001U) << fault;
  }
}

TEST(OverHttp, AWriteIsNotSentAgain) {
  const StandIn server("basex9");
  for (const auto &[fault, words] :
       {std::pair("/dropped-once", "broke off"), {"/unavailable-once", "HTTP 503"}}) {
    const std::string address = server.address(std::string(fault) + "/rest/never");
    expectFailure(runXrqc({"load", "--xml", letters() / "xml", "--into-xml", address}), 4, {words});
  }
}

TEST(OverHttp, AStallEndsBySilenceOrTimeOut) {
  createManyItems();
  const StandIn server("basex9");
  const Arguments run = {"run", "-e", allParagraphs, "--xml", server.address("/stall/rest/db")};
  expectFailure(runXrqc(run, {.environment = {{"XRQC_XML_SILENCE", "2"}}}), 4, {"has sent nothing for 2 s"});
  expectFailure(runXrqc(run + Arguments{"--timeout", "1"}), 4, {"time ran out"});
}

TEST(OverHttp, RequestsShrinkUntilTheyAreTaken) {
  const TemporaryFolder folder;
  constexpr size_t documents = 120;
  const std::string padding(200, 'n');
  std::string triples;
  for (size_t number = 0; number < documents; ++number) {
    const std::string name = "xml/" + padding + std::to_string(number) + ".xml";
    folder.write(name, "<p>" + std::to_string(number) + "</p>");
    triples += "<" + name + "#/p> <urn:is> <urn:marked> .\n";
  }
  const StandIn server("basex9");
  const std::string narrow = server.address("/narrow/rest/narrow"), wide = server.address("/rest/narrow");
  loadOrFail({"--xml", folder / "xml", "--into-xml", narrow});
  loadOrFail({"--rdf", folder.write("marks.ttl", triples), "--into-rdf", wide});
  const std::string join = "SELECT ?v { ?p <urn:is> ?mark . XML { /p {uri ?p, val ?v} } }";
  for (const char *strategy : {"rdf-xml-uri", "rdf-xml-data", "xml-rdf"})
    EXPECT_EQ(answerOn(join, {"--xml", narrow, "--rdf", narrow, "--strategy", strategy}).size(),
              documents + 1)
        << strategy;
  EXPECT_EQ(answerOn("SELECT ?d { XML { doc(?d)/p } XQueryFILTER(doc(?d)/p >= 20) }",
                     {"--xml", narrow, "--strategy", "rdf-xml-uri"})
                .size(),
            101U);
  expectFailure(
      onLetters("run", "ASK { XML { /p[. = '" + std::string(20'000, 'x') + "'] } }", {"--xml", narrow}), 4,
      {"HTTP 413"});
}

TEST(OverHttp, TheServersCertificateIsVerified) {
  createManyItems();
  const TemporaryFolder folder;
  const std::string certificate = folder / "certificate", key = folder / "key";
  ASSERT_EQ(runProcess({"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=store",
                        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate})
                .status,
            0);
  const StandIn server("basex9", {certificate, key});
  auto askAt = [&](const std::string &host, const ProcessOptions &options) {
    const std::string address = "basex+https://admin:admin@" + host + ":" + server.port() + "/rest/db";
    return runXrqc({"run", "-e", "ASK { XML { /l } }", "--xml", address}, options);
  };
  const ProcessOptions trusting = {.environment = {{"CURL_CA_BUNDLE", certificate}}};
  EXPECT_EQ(askAt("127.0.0.1", trusting).out, "true\n");
  expectFailure(askAt("127.0.0.1", {}), 4, {"certificate"});
  expectFailure(askAt("localhost", trusting), 4, {"does not match"});
}

} // namespace
} // namespace xrqc::testing

// XML stores behind HTTP, and faults on the way to them. The servers come from Maven.

#include "support/OutputFile.h"
#include "xquery/Letters.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

/// Stands before a server, and has the fault that an address names.
class RestProxy {
public:
  explicit RestProxy(const std::string &name = "basex10-rest", const Arguments &certificateAndKey = {})
      : server_(xmlServer(name)),
        process_(Arguments{"python3", "-B", sourcePath("tests/xquery/rest_proxy.py"),
                           std::to_string(server_.port())} +
                     certificateAndKey,
                 {.keepInputOpen = true}),
        port_(process_.readLine()) {}

  const std::string &port() const { return port_; }

  std::string address(const std::string &fault, const std::string &database) const {
    const std::string direct = server_.address(database), port = ":" + std::to_string(server_.port());
    return std::string(direct).replace(direct.find(port), port.size(), ":" + port_ + "/" + fault);
  }
  std::string address(const std::string &fault) const { return address(fault, manyItems()); }

  /// The name of a database with 30,000 paragraphs; in eXist-db, which is slow to number them, with 300.
  const std::string &manyItems() const {
    static std::map<std::string, std::string> names;
    if (!names.contains(server_.name())) {
      const TemporaryFolder folder;
      std::string xml = "<l>";
      const int count = server_.name() == "exist" ? 300 : 30'000;
      for (int number = 1; number <= count; ++number)
        xml += "<p>" + std::to_string(number) + "</p>";
      names[server_.name()] = databaseOf(server_.load(folder.write("l.xml", xml + "</l>")));
    }
    return names[server_.name()];
  }

private:
  XmlServer &server_;
  Process process_;
  std::string port_;
};

TEST(OverHttp, BaseXRefusesAWrongPassword) {
  std::string address = xmlServer("basex10-rest").address("any");
  expectFailure(
      onLetters("run", allParagraphs, {"--xml", address.replace(address.find(":admin@"), 7, ":no@")}), 4,
      {"401"});
}

TEST(OverHttp, ExistGivesMoreThanTenRows) {
  const RestProxy server("exist");
  const Arguments flags = {"--xml", server.address("sound"), "--base", "http://example.org/"};
  const AnswerLines rows = answerOn(allParagraphs, flags);
  EXPECT_EQ(rows.size(), 301U);
  EXPECT_TRUE(rows.contains("<http://example.org/l.xml#/l/p(300)>"));
  EXPECT_EQ(answerOn("SELECT ?c { VALUES ?p { <l.xml#/l/p(12)> } XML { ?p {cont ?c} } }",
                     flags + Arguments{"--strategy", "rdf-xml-xpath", "--format", "csv"}),
            (AnswerLines{"c\r", "<p>12</p>\r"}));
}

TEST(OverHttp, ASpoiledReplyIsAFailureOfItsStore) {
  const std::pair<std::string, std::string> faults[] = {{"cut", "before its reply was whole"},
                                                        {"short", "breaks off"},
                                                        {"late-error", "Out of main memory"},
                                                        {"page", "Please log in"},
                                                        {"error", "The disk is full"},
                                                        {"dropped", "before its reply was whole"},
                                                        {"busy", "HTTP 429"},
                                                        {"unavailable", "HTTP 503"},
                                                        {"endless", "a reply of more than the 16 MiB"}};
  for (const char *engine : {"basex10-rest", "exist"}) {
    const RestProxy server(engine);
    for (const auto &[fault, words] : faults) {
      const std::string address = server.address(fault);
      const OutputFile output;
      const Arguments flags = output.flags() + Arguments{"--xml", address, "--max-memory", "64M"};
      expectFailure(onLetters("run", allParagraphs, flags), 4, {withoutLogin(address), words});
      EXPECT_TRUE(output.isUntouched()) << fault;
    }
    // The lines of the error must not pass for the rows that are wanted.
    expectFailure(onLetters("run", allParagraphs + " LIMIT 2", {"--xml", server.address("late-error")}), 4,
                  {});
  }
}

TEST(OverHttp, AReadIsSentAgainAfterAPassingFault) {
  const RestProxy server;
  for (const std::string fault : {"dropped", "busy", "unavailable"}) {
    const Arguments flags = {"--xml", server.address(fault + "-once")};
    EXPECT_EQ(answerOn(allParagraphs, flags).size(), 30001U) << fault;
  }
}

TEST(OverHttp, AWriteIsNotSentAgain) {
  const RestProxy server;
  for (const auto &[fault, words] :
       {std::pair("dropped-once", "broke off"), {"unavailable-once", "HTTP 503"}}) {
    const std::string address = server.address(fault, "never");
    expectFailure(runXrqc({"load", "--xml", letters() / "xml", "--into-xml", address}), 4, {words});
  }
}

TEST(OverHttp, AStallEndsBySilenceOrTimeOut) {
  const RestProxy server;
  const Arguments run = {"run", "-e", allParagraphs, "--xml", server.address("stall")};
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
  const RestProxy server;
  const std::string narrow = server.address("narrow", "narrow"), wide = server.address("sound", "narrow");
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
  const TemporaryFolder folder;
  const std::string certificate = folder / "certificate", key = folder / "key";
  ASSERT_EQ(runProcess({"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=store",
                        "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate})
                .status,
            0);
  const RestProxy server("basex10-rest", {certificate, key});
  auto askAt = [&](const std::string &host, const ProcessOptions &options) {
    const std::string address =
        "basex+https://admin:admin@" + host + ":" + server.port() + "/sound/rest/" + server.manyItems();
    return runXrqc({"run", "-e", "ASK { XML { /l } }", "--xml", address}, options);
  };
  const ProcessOptions trusting = {.environment = {{"CURL_CA_BUNDLE", certificate}}};
  EXPECT_EQ(askAt("127.0.0.1", trusting).out, "true\n");
  expectFailure(askAt("127.0.0.1", {}), 4, {"certificate"});
  expectFailure(askAt("localhost", trusting), 4, {"does not match"});
}

} // namespace
} // namespace xrqc::testing

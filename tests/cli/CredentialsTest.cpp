// A password in an address shows nowhere.

#include "support/Servers.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

TEST(Credentials, AreLeftOutOfAnArgumentThatAMessageQuotes) {
  const TemporaryFolder folder;
  for (const std::string password : {"secret", "1/secret", "a secret@b"}) {
    const std::string address = "basex://ann:" + password + "@localhost/db";
    folder.write("xrqc.toml", "store = '" + address + "'");
    for (const Arguments &arguments :
         {Arguments{"run", "a.xrq", address}, Arguments{"run", address}, Arguments{"run", "-e", "ASK {}"},
          Arguments{"run", "--format=" + address}}) {
      const ProcessResult result = runXrqc(arguments, {.folder = folder.path()});
      EXPECT_THAT(result.err, HasSubstr("basex://localhost/db"));
      EXPECT_THAT(result.err, Not(HasSubstr("secret")));
    }
  }
}

TEST(Credentials, AreInNoAnswerPlanOrCache) {
  const TemporaryFolder folder, cache;
  folder.write("xml/a.xml", "<r>text</r>");
  basexServer().execute({"CREATE USER reader secret", "GRANT READ TO reader"});
  auto asReader = [](std::string address) {
    const size_t start = address.find("://") + 3, at = address.find('@');
    return address.replace(start, at == std::string::npos ? 0 : at + 1 - start, "reader:secret@");
  };
  const Arguments arguments = {
      "-e",      "SELECT ?node { ?s <urn:p> ?text . XML { /r {uri ?node, val ?text} } }",
      "--xml",   asReader(basexServer().load(folder / "xml")),
      "--rdf",   asReader(oxigraphServer().address()),
      "--graph", oxigraphServer().loadText("<urn:s> <urn:p> 'text' .")};
  const std::pair<Arguments, std::string> commands[] = {
      {{"run"}, "/a.xml#/r>"},
      {{"check"}, "1 document"},
      {{"explain", "--analyze"}, "bytes sent"},
      {{"explain", "--format", "json"}, "alternatives"},
      {{"compile", "--print-after-all"}, "XQuery"},
      {{"run", "--strategy", "rdf-xml-data"}, "the right to create databases"}};
  for (const auto &[command, words] : commands) {
    const ProcessResult result =
        runXrqc(command + arguments, {.environment = {{"XDG_CACHE_HOME", cache.path()}}});
    EXPECT_THAT(result.out + result.err, HasSubstr(words));
    EXPECT_THAT(result.out + result.err, Not(HasSubstr("secret")));
  }
  int cached = 0;
  for (const auto &file : std::filesystem::directory_iterator(cache / "xrqc")) {
    EXPECT_THAT(file.path().string() + readFile(file.path()), Not(HasSubstr("secret")));
    ++cached;
  }
  EXPECT_GE(cached, 2);
}

TEST(Credentials, OfAServiceAreInNoPlan) {
  for (const char *stage : {"plan", "ir", "json", "dot"}) {
    const ProcessResult result =
        runXrqc({"compile", "--emit", stage, "-e",
                 "ASK { SERVICE <http://ann:secret@localhost/sparql> { ?s ?p ?o } }"});
    EXPECT_THAT(result.out, HasSubstr("<http://localhost/sparql>"));
    EXPECT_THAT(result.out, Not(HasSubstr("secret")));
  }
}

} // namespace
} // namespace xrqc::testing

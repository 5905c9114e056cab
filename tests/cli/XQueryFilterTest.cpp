#include "support/Servers.h"

#include <gmock/gmock.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char *countriesBase = "http://example.org/";

/// Documents are named by IRIs, by literals in several spellings, and by values that name none.
constexpr const char *countries =
    R"(@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
  :fr a :Country ; :safetyInfo <fr.xml> ; owl:sameAs :France ; :word "strike" .
  :it a :Country ; :safetyInfo "./x/../it.xml"@it ; owl:sameAs :Italy ; :word "a') or ('a" .
  :is a :Country ; :safetyInfo "is.xml" ; owl:sameAs :Iceland .
  :pe a :Country ; :safetyInfo <p%20e.xml> ; owl:sameAs :Peru .
  :mu a :Country ; :safetyInfo <mu.xml> ; owl:sameAs [] .
  :zz a :Country .)";

constexpr const char *populations = R"(@prefix : <http://example.org/> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . :population rdfs:domain :Place .
  :France :population 68000000 . :Italy :population 59000000 . :Iceland :population 380000 .
  :Peru :population 34000000 ; :capital [ :name "Lima" ] .)";

std::string mailDocument(const std::string &date, const std::string &text) {
  return "<?xml-model href='m'?><info xmlns:t='urn:t'><!--kept--><mail><leaveDate>" + date +
         "</leaveDate> <t:p>" + text + "</t:p></mail></info>";
}

const TemporaryFolder &countryFiles() {
  static const TemporaryFolder folder;
  [[maybe_unused]] static const Arguments written = {
      folder.write("xml/fr.xml", mailDocument("2020-04-01", "coronavirus strike")),
      folder.write("xml/it.xml", mailDocument("2020-03-10", "coronavirus")),
      folder.write("xml/is.xml", mailDocument("2020-05-01", "coronavirus")),
      folder.write("xml/p e.xml", mailDocument("2019-01-01", "flood")),
      folder.write("countries.ttl", countries)};
  return folder;
}

Arguments countriesInFiles() {
  return {"--xml",  countryFiles() / "xml", "--rdf", countryFiles() / "countries.ttl",
          "--base", countriesBase};
}

Arguments countriesInServers() {
  static const std::string database = basexServer().load(countryFiles() / "xml");
  static const std::string graph = virtuosoServer().loadText(countries, countriesBase);
  return Arguments{"--xml", database, "--base", countriesBase} + virtuosoServer().flags(graph);
}

std::string populationService() {
  static const std::string graph = oxigraphServer().loadText(populations, countriesBase);
  return "<" + oxigraphServer().address() + "?default-graph-uri=" + graph + ">";
}

Arguments countryQuery(const std::string &body) {
  return {"-e", "PREFIX : <http://example.org/> PREFIX db: <urn:t>\nSELECT ?s { " + body + " } ORDER BY ?s"};
}

/// The local names in the one column.
std::string namesIn(const ProcessResult &result) {
  EXPECT_EQ(result.status, 0) << result;
  std::string names;
  for (llvm::StringRef line : llvm::drop_begin(llvm::split(llvm::StringRef(result.out).trim(), '\n')))
    names += (names.empty() ? "" : " ") + line.rsplit('/').second.drop_back().str();
  return names;
}

ProcessResult runOnCountries(const std::string &body, const Arguments &flags) {
  return runXrqc(Arguments{"run"} + countryQuery(body) + flags);
}

const Arguments filterStrategies = {"auto", "independent", "xml-rdf", "xml-rdf-data", "rdf-xml-uri"};

TEST(XQueryFilter, GivesOneAnswerUnderEveryPlan) {
  const std::pair<const char *, const char *> cases[] = {
      {"?s :safetyInfo ?d XQueryFILTER(contains(doc(?d)//db:p, 'corona'))", "fr is it"},
      {"?s :safetyInfo ?d XQueryFILTER(not(doc(?d)//db:p[contains(., 'corona')]))", "pe"},
      {"?s :safetyInfo ?d XQueryFILTER(try { doc(?d)//db:p = 'flood' } catch * { true() })", "mu pe"},
      {"?s :safetyInfo ?d XQueryFILTER(doc(?d)//nothing)", ""},
      {"?s :safetyInfo ?d ; :word ?w XQueryFILTER(LET $w := doc(?d) RETURN contains($w, ?w))", "fr"},
      {"?s a :Country OPTIONAL { ?s :safetyInfo ?d } XQueryFILTER(doc(?d)/info)", "fr is it pe"},
      {"?s :word ?w OPTIONAL { ?s :safetyInfo ?d XQueryFILTER(contains(doc(?d), ?w)) } FILTER(!BOUND(?d))",
       "it"},
      {"?s :word ?w FILTER EXISTS { ?s :safetyInfo ?d XQueryFILTER(contains(doc(?d), ?w)) }", "fr"},
      {"?s :safetyInfo ?d XQueryFILTER(document-uri(doc(?d)) = 'http://example.org/p%20e.xml')", "pe"},
      {"?s :word ?w XQueryFILTER(declare function local:n() { count(collection()) }; local:n() = 4)",
       "fr it"},
  };
  for (const auto &[body, names] : cases)
    for (const std::string &strategy : filterStrategies)
      EXPECT_EQ(namesIn(runOnCountries(body, countriesInServers() + Arguments{"--strategy", strategy})),
                names)
          << body << " by " << strategy;
}

TEST(XQueryFilter, RunsEachPlanAsThePaperDoes) {
  auto analyzed = [](const std::string &strategy) {
    return runXrqc(Arguments{"explain", "--analyze", "--strategy", strategy} + countriesInServers() +
                   countryQuery("?s :safetyInfo ?d ; :word ?w XQueryFILTER(contains(doc(?d), 'strike'))"))
        .out;
  };
  using ::testing::ContainsRegex;
  EXPECT_THAT(analyzed("rdf-xml-uri"), ContainsRegex("1 request[^\n]* 2 evaluations, 1 true"));
  EXPECT_THAT(analyzed("independent"),
              ContainsRegex("in parallel[^\n]* 4 evaluations[^\n]*\n[^\n]* rows 2 "));
  const std::string first = analyzed("xml-rdf");
  EXPECT_THAT(first, ContainsRegex("XQuery first[^\n]*\n[^\n]*given .d by value[^\n]* rows 1 "));
  EXPECT_THAT(first, HasSubstr("contains(xrq:doc($xrq:d), 'strike')"));
}

TEST(XQueryFilter, WarnsOnceOfDynamicErrors) {
  for (const std::string &strategy : filterStrategies) {
    const ProcessResult result =
        runOnCountries("?s :safetyInfo ?d XQueryFILTER(1 idiv count(doc(?d)//db:p[. = 'flood']))",
                       countriesInServers() + Arguments{"--strategy", strategy});
    EXPECT_EQ(namesIn(result), "pe");
    EXPECT_EQ(llvm::StringRef(result.err).count("warning:"), 1U) << result;
  }
}

TEST(XQueryFilter, OpensNoFileOfTheServer) {
  const ProcessResult result =
      runOnCountries("VALUES ?s { <file://" + countryFiles() / "xml/fr.xml" + "> } XQueryFILTER(doc(?s))",
                     countriesInServers());
  EXPECT_EQ(namesIn(result), "");
  EXPECT_THAT(result.err, HasSubstr("there is no document <file://"));
}

TEST(XQueryFilter, ReportsStaticErrorsInPlace) {
  const ProcessResult result =
      runOnCountries("?s :safetyInfo ?d XQueryFILTER(\ndoc(?d)/é = $missing\n)", countriesInServers());
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr(":3:13: error: in XQuery: [XPST0008]"));
}

TEST(XQueryFilter, StartsAServerForFilesAndLeavesNothing) {
  skipWithoutServers();
  const TemporaryFolder temporary, stored;
  const ProcessOptions options{.environment = {{"TMPDIR", temporary.path()}}};
  auto isEmpty = [&] {
    std::error_code error;
    return llvm::sys::fs::directory_iterator(temporary.path(), error) == llvm::sys::fs::directory_iterator();
  };
  const Arguments query =
      Arguments{"run"} +
      countryQuery("?s :safetyInfo ?d XQueryFILTER(doc(?d)[processing-instruction()]/*[comment()]/mail = "
                   "'2020-03-10 coronavirus')");
  EXPECT_EQ(namesIn(runXrqc(query + countriesInFiles(), options)), "it");
  ASSERT_EQ(runXrqc(Arguments{"load", "--into", stored / "c.xr"} + countriesInFiles()).status, 0);
  EXPECT_EQ(namesIn(runXrqc(query + Arguments{"--store", stored / "c.xr", "--strategy", "xml-rdf"}, options)),
            "it");
  EXPECT_TRUE(isEmpty());

  // The first filter's warning says that the server is up, and the second keeps it busy.
  Process busy(Arguments{xrqcProgram(), "run"} + countriesInFiles() +
                   countryQuery("?s :safetyInfo ?d XQueryFILTER(doc(?d)) "
                                "XQueryFILTER(some $n in 1 to 100000000000 satisfies string($n) = ?d)"),
               withPrivateCache(options));
  EXPECT_THAT(busy.readErrorLine(), HasSubstr("mu.xml"));
  EXPECT_FALSE(isEmpty());
  busy.signal(SIGKILL);
  busy.wait();
  for (int tries = 0; tries < 600 && !isEmpty(); ++tries)
    usleep(50'000);
  EXPECT_TRUE(isEmpty());
}

TEST(XQueryFilter, SaysWhatToInstall) {
  const ProcessResult result =
      runXrqc(Arguments{"run"} + countryQuery("?s :word ?w XQueryFILTER(?w)") + countriesInFiles(),
              {.environment = {{"XRQC_BASEX_JAR", countryFiles() / "absent.jar"}}});
  EXPECT_EQ(result.status, 4);
  EXPECT_THAT(result.err, HasSubstr("apt install basex"));
}

TEST(Service, RunsThePapersListing3) {
  const std::string listing =
      "?s rdf:type :Country ; :safetyInfo ?doc ; owl:sameAs ?x . SERVICE " + populationService() + R"( {
      SELECT ?x WHERE { ?x :population ?pop . FILTER ( ?pop > 10000000 ) . } }
    XQueryFILTER (
      LET $x := doc(?doc)//mail[leaveDate > xs:date('2020-03-01')]
      RETURN contains($x, 'coronavirus')
    ) .)";
  for (const std::string &strategy : filterStrategies)
    EXPECT_EQ(namesIn(runOnCountries(listing, countriesInServers() + Arguments{"--strategy", strategy})),
              "fr it")
        << strategy;
}

TEST(Service, IsAStoreOfItsOwn) {
  const std::string service = "SERVICE " + populationService();
  const std::pair<std::string, const char *> cases[] = {
      {service + "{ ?s a :Place }", ""},
      {service + "{ ?s a :Country }", ""},
      {"?s owl:sameAs ?x " + service + "{ ?x :capital ?c . ?c :name 'Lima' }", "pe"},
      {"?s owl:sameAs ?x MINUS { " + service + "{ ?x :population ?n } }", "mu"},
      {"?s owl:sameAs ?x FILTER EXISTS { " + service + "{ ?x :population ?n } FILTER(?n < 1e6) }", "is"},
      {"?s owl:sameAs ?x " + service + "{ SELECT ?x { ?x :population ?n } ORDER BY DESC(?n) LIMIT 1 }", "fr"},
      {"?s owl:sameAs ?x SERVICE SILENT " + populationService() + "{ ?x :population 380000 }", "is"},
  };
  for (const auto &[body, names] : cases)
    for (const Arguments &sources : {countriesInFiles(), countriesInServers()})
      EXPECT_EQ(namesIn(runOnCountries(body, sources)), names) << body;
}

TEST(Service, GetsItsKeysInOneBatch) {
  const ProcessResult result = runXrqc(
      Arguments{"explain", "--analyze"} + countriesInFiles() +
      countryQuery("?s :word ?w ; owl:sameAs ?x SERVICE " + populationService() + "{ ?x :population ?n }"));
  // The second request makes sure that the reply was not cut.
  EXPECT_THAT(result.out, ::testing::ContainsRegex("given .x by value[^\n]* rows 2 [^\n]* 2 requests"));
}

TEST(Service, FailsTheQueryUnlessSilent) {
  const std::string broken =
      "<" + oxigraphServer().address() + "?default-graph-uri=no%20iri> { ?x :population ?n }";
  EXPECT_EQ(runOnCountries("?s :word ?w ; owl:sameAs ?x SERVICE " + broken, countriesInFiles()).status, 4);
  const ProcessResult silent =
      runOnCountries("?s :word ?w ; owl:sameAs ?x SERVICE SILENT " + broken, countriesInFiles());
  EXPECT_EQ(namesIn(silent), "fr it");
  EXPECT_THAT(silent.err, HasSubstr("SERVICE SILENT failed"));

  // The first branch has answered when the second fails.
  const ProcessResult half = runOnCountries("SERVICE SILENT " + populationService() +
                                                "{ { ?s :population ?n } UNION { SERVICE " + broken + " } }",
                                            {});
  EXPECT_EQ(half.status, 0);
  EXPECT_THAT(half.out, Not(HasSubstr("France")));
}

} // namespace
} // namespace xrqc::testing

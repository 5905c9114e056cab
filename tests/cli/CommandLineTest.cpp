#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>

#include <sstream>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;

class CommandLine : public ::testing::Test {
protected:
  CommandLine() {
    folder.write("news.xml", "<feed><item>Rain</item><item>Sun</item></feed>");
    folder.write("notes.ttl", "<news.xml#/feed/item(2)> <urn:by> <urn:ann> .");
    folder.write("who.xrq", "SELECT ?text { ?item <urn:by> ?who . XML { //item {uri ?item, val ?text} } }");
  }

  ProcessResult xrqc(const Arguments &arguments, const std::string &input = "") const {
    return runXrqc(arguments, {.input = input, .folder = folder.path()});
  }

  const Arguments sources = {"--xml", "news.xml", "--rdf", "notes.ttl"};
  const std::string answer = "?text\n\"Sun\"\n";
  TemporaryFolder folder;
};

TEST_F(CommandLine, TakesAQueryFromAFileStandardInputOrAnArgument) {
  const std::string text = readFile(folder / "who.xrq");
  EXPECT_EQ(xrqc(Arguments{"run"} + sources + Arguments{"who.xrq"}).out, answer);
  EXPECT_EQ(xrqc(Arguments{"run", "-"} + sources, text).out, answer);
  EXPECT_EQ(xrqc(Arguments{"run", "-e", text} + sources).out, answer);
}

TEST_F(CommandLine, FindsItsSourcesInTheProjectFile) {
  folder.write("xrqc.toml", "\xEF\xBB\xBFxml = 'news.xml'\r\nrdf = ['notes.ttl']\r\nskip-bad = false\r\n"
                            "id-attr = []");
  folder.write("queries/empty.xml", "<feed/>");
  const ProcessOptions below{.folder = folder / "queries"};
  EXPECT_EQ(runXrqc({"run", "../who.xrq"}, below).out, answer);
  EXPECT_EQ(runXrqc({"run", "../who.xrq", "--xml", "empty.xml"}, below).out, "?text\n");

  const std::pair<const char *, const char *> faults[] = {
      {"xml = 'a'\nxlm = 'b'", "xrqc.toml:2: 'xlm' is none of the options"},
      {"xml = news", "xrqc.toml:1: "},
      {"dtd = 'yes'", "'dtd' takes true or false"},
      {"base = ['a']", "one string"},
      {"base = []", "one string"},
      {"entailment = false", "'entailment' takes a string: none|rdfs"},
      {"skip_bad = false", "'skip_bad' is none of the options"},
      {"[sources]", "'sources' is none of the options"},
      {"base = 5", "'base' takes a string"},
      {"dtd = 1", "'dtd' takes true or false"},
      {"entailment = 'owl'", "xrqc.toml:1: --entailment takes none|rdfs"}};
  for (const auto &[text, message] : faults) {
    folder.write("xrqc.toml", text);
    const ProcessResult result = xrqc({"run", "who.xrq"});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(message));
  }
}

TEST_F(CommandLine, CompletesCommandsOptionsAndTheirWords) {
  const std::string script = xrqc({"completion", "bash"}).out;
  auto complete = [&](const std::string &line) {
    return runProcess({"bash", "-c",
                       script + "COMP_WORDS=(" + line +
                           "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _xrqc; echo ${COMPREPLY[*]}"})
        .out;
  };
  EXPECT_EQ(complete("xrqc ex"), "explain\n");
  EXPECT_EQ(complete("xrqc load --into-"), "--into-xml --into-rdf\n");
  EXPECT_EQ(complete("xrqc run --strategy xml"), "xml-rdf xml-rdf-data\n");
  EXPECT_EQ(complete("xrqc run --format = cs"), "csv\n");
  EXPECT_EQ(complete("xrqc run --disable-pass push-f"), "push-filters\n");
  EXPECT_EQ(complete("xrqc completion z"), "zsh\n");
  EXPECT_EQ(complete("xrqc run wh"), "\n");
}

TEST_F(CommandLine, DescribesItself) {
  EXPECT_THAT(xrqc({"--version"}).out, ::testing::StartsWith("xrqc 0."));
  EXPECT_EQ(xrqc({"help"}).out, xrqc({"--help"}).out);
  EXPECT_EQ(xrqc({"help", "run"}).out, xrqc({"run", "--help"}).out);
  EXPECT_THAT(xrqc({"manual"}).out, HasSubstr(".SS explain\n"));
}

TEST_F(CommandLine, EachCommandHasExamplesAndEachOptionIsInTheManual) {
  const std::string pages =
      readFile(sourcePath("docs/command-line.md")) + readFile(sourcePath("docs/server.md"));
  for (const std::string command :
       {"run", "compile", "explain", "load", "check", "link", "serve", "completion", "manual"}) {
    const std::string help = xrqc({command, "--help"}).out;
    const size_t examples = help.find("Examples:\n");
    ASSERT_NE(examples, std::string::npos) << help;
    EXPECT_THAT(help.substr(examples), HasSubstr("xrqc " + command));
    std::istringstream words(help);
    for (std::string word; words >> word;)
      if (word.starts_with("--")) {
        EXPECT_THAT(pages, HasSubstr("`" + word)) << command;
      }
  }
}

TEST_F(CommandLine, ReadsAQueryHoweverItIsSaved) {
  const std::string text = "# who\r\n" + readFile(folder / "who.xrq");
  std::string wide = "\xFF\xFE";
  for (const char c : text)
    wide.append({c, '\0'});
  for (const std::string &bytes : {"\xEF\xBB\xBF" + text, wide}) {
    EXPECT_EQ(xrqc(Arguments{"run", folder.write("saved.xrq", bytes)} + sources).out, answer);
    EXPECT_EQ(xrqc(Arguments{"run", "-"} + sources, bytes).out, answer);
  }
}

TEST_F(CommandLine, ReadsDtdsAndSkipsBrokenFilesOnRequest) {
  folder.write("texts/a.xml", "<!DOCTYPE t SYSTEM 't.dtd'><t>&own;</t>");
  folder.write("texts/t.dtd", "<!ENTITY own 'Mine'>");
  folder.write("texts/b.xml", "<t>Plain</t>");
  const Arguments run = {"run", "-e", "SELECT ?t { XML { /t {val ?t} } } ORDER BY ?t", "--xml", "texts"};
  EXPECT_EQ(xrqc(run).status, 3);
  EXPECT_EQ(xrqc(run + Arguments{"--dtd"}).out, "?t\n\"Mine\"\n\"Plain\"\n");
  const ProcessResult skipping = xrqc(run + Arguments{"--skip-bad"});
  EXPECT_EQ(skipping.out, "?t\n\"Plain\"\n");
  EXPECT_THAT(skipping.err, HasSubstr("warning: left out: texts/a.xml:1: the entity &own;"));
}

TEST_F(CommandLine, BindsAParameter) {
  EXPECT_EQ(xrqc(Arguments{"run", "who.xrq", "--param", "who=<urn:ann>"} + sources).out, answer);
  EXPECT_EQ(xrqc(Arguments{"run", "who.xrq", "--param", "who=<urn:bo>"} + sources).out, "?text\n");
}

TEST_F(CommandLine, TellsFaultsApartByStatus) {
  folder.write("broken.xml", "<feed>");
  folder.write("ampersand.xml", "<feed>sun & rain</feed>");
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + sources).status, 0);
  const std::tuple<Arguments, int, std::string> cases[] = {
      {{"run", "-e", "SELECT ?a { XML { //b {url ?a} } }"}, 1, "<query>:1:24: error"},
      {{"rnu", "who.xrq"}, 2, "there is no command 'rnu'; did you mean 'run'?"},
      {{"run", "who.xrq", "--fromat", "csv"}, 2, "there is no option '--fromat'; did you mean '--format'?"},
      {{"run", "who.xrq", "--xml", "a.xml", "b.xml", "c.xml"}, 2, "'b.xml' is one too many; each --xml"},
      {{"run", "ASK {}"}, 2, "the text of a query goes after -e"},
      {{"run", "who.xrq", "--xml", "ampersand.xml"}, 3, "ampersand.xml:1: this '&' starts no reference"},
      {{"run", "who.xrq", "--xml", "s.xr"}, 3, "s.xr: this is a store file; give it with --store"},
      {{"run", "who.xrq", "--rdf", "s.xr"}, 3, "s.xr: this is a store file; give it with --store"},
      {{"run"}, 2, "give a query"},
      {{"run", "absent.xrq"}, 2, "cannot read the query absent.xrq"},
      {{"run", "who.xrq", "--strategy", "best"}, 2, "there is no strategy 'best'"},
      {{"run", "who.xrq", "--format", "yaml"}, 2, "--format takes"},
      {{"run", "who.xrq", "--base", "http://example.org/a"}, 2, "ends in '/'"},
      {{"run", "who.xrq", "--disable-pass", "plan-joins"}, 2, "cannot be disabled"},
      {{"run", "-e", ""}, 1, "<query>:1:1: error"},
      {{"load", "--xml", "news.xml"}, 2, "say where to load"},
      {{"run", "who.xrq", "--xml", "broken.xml"}, 3, "broken.xml"},
      {Arguments{"run", "who.xrq", "--timeout", "1e-9"} + sources, 4, "time ran out"},
      {{"run", "-e", "SELECT * { XML { ?a } XML { ?b } XML { ?c } } ORDER BY ?b", "--xml", "news.xml",
        "--max-memory", "1K"},
       4,
       "--max-memory"},
  };
  for (const auto &[arguments, status, message] : cases) {
    const ProcessResult result = xrqc(arguments);
    EXPECT_EQ(result.status, status) << result;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(result.out, "");
  }
}

TEST_F(CommandLine, WarnsOfAnEmptyValueAndGoesOn) {
  const Arguments ask{"run", "-e", "ASK { XML { /feed } }"};
  const std::string expected = xrqc(ask + Arguments{"--xml", "news.xml"}).out;
  EXPECT_THAT(expected, HasSubstr("true"));
  const std::pair<Arguments, const char *> cases[] = {{{"--base", ""}, "--base"},
                                                      {{"--graph=", "--dtd"}, "--graph"},
                                                      {{"--store", ""}, "--store"},
                                                      {{"-o", ""}, "--output"}};
  for (const auto &[empty, flag] : cases) {
    const ProcessResult result = xrqc(ask + Arguments{"--xml", "news.xml"} + empty);
    EXPECT_EQ(result.out, expected) << result;
    EXPECT_EQ(result.err,
              "xrqc: warning: " + std::string(flag) + " is empty; give it a value, or leave it out\n");
  }
  folder.write("xrqc.toml", "xml = 'news.xml'\nbase = ''");
  const ProcessResult result = xrqc(ask);
  EXPECT_EQ(result.out, expected);
  EXPECT_THAT(result.err, HasSubstr("xrqc.toml:2: --base is empty"));
}

TEST_F(CommandLine, WarnsOfASideThatIsNotGiven) {
  EXPECT_THAT(xrqc({"run", "who.xrq", "--xml", "news.xml"}).err, HasSubstr("add --rdf"));
  EXPECT_THAT(xrqc({"check", "--rdf", "notes.ttl"}).err, HasSubstr("no pointer is checked; add --xml"));
}

TEST_F(CommandLine, CompilesWithoutAStore) {
  const std::pair<const char *, const char *> stages[] = {
      {"plan", "fetch xml #"}, {"ast", "item"},         {"ir", "fetch.rdf"},    {"xquery", "return"},
      {"sparql", "<urn:by>"},  {"json", "\"queries\""}, {"dot", "digraph plan"}};
  for (const auto &[stage, expected] : stages)
    EXPECT_THAT(xrqc({"compile", "who.xrq", "--emit", stage}).out, HasSubstr(expected));

  EXPECT_EQ(xrqc({"compile", "who.xrq", "--strategy", "xml-rdf", "-o", "out"}).status, 0);
  EXPECT_THAT(readFile(folder / "out/plan.txt"), HasSubstr("bind-join on ?item"));
  EXPECT_THAT(readFile(folder / "out/fetch-1.xq"), HasSubstr("item"));
  EXPECT_THAT(readFile(folder / "out/fetch-2.rq"), HasSubstr("VALUES"));
  EXPECT_THAT(xrqc({"compile", "who.xrq", "--print-after-all"}).err, HasSubstr("--- after plan-joins\n"));
}

TEST_F(CommandLine, ExplainsWithCostsAndActualRows) {
  const std::string text =
      xrqc(Arguments{"explain", "who.xrq", "--analyze", "--strategy", "rdf-xml-uri-pr"} + sources).out;
  for (const char *expected :
       {"prune ?item by path //item", "rows 1", "dropped 0", "1 request", "* rdf-xml-uri-pr", "#2: XQuery"})
    EXPECT_THAT(text, HasSubstr(expected));
}

TEST_F(CommandLine, RefusesToFillTwoStoresFromOnePipe) {
  ASSERT_EQ(runProcess({"mkfifo", folder / "notes.nt"}).status, 0);
  const ProcessResult result =
      xrqc({"load", "--rdf", "notes.nt", "--into", "news.xr", "--into-rdf", "basex://127.0.0.1:0/unused"});
  EXPECT_EQ(result.status, 2) << result;
  EXPECT_THAT(result.err, HasSubstr("notes.nt can be read only once"));
}

TEST_F(CommandLine, AStoreFileKeepsItsBase) {
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "news.xr", "--base", "http://example.org/"} + sources).status,
            0);
  EXPECT_EQ(xrqc({"run", "--store", "news.xr", "-e",
                  "SELECT ?text { XML { <news.xml#/feed/item(2)> {val ?text} } }"})
                .out,
            answer);
  EXPECT_EQ(xrqc({"run", "who.xrq", "--store", "news.xr", "--base", "http://example.org/other/"}).status, 2);
}

} // namespace
} // namespace xrqc::testing

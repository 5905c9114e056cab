// Where an answer goes: files, pipes and terminals.

#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <filesystem>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Output : public ::testing::Test {
protected:
  ProcessResult run(const std::string &query, const Arguments &flags) const {
    return runXrqc(Arguments{"run", "-e", query} + flags, {.folder = folder.path()});
  }

  /// Runs xrqc with a redirection of the shell.
  ProcessResult redirected(const std::string &redirection, const Arguments &arguments,
                           const std::map<std::string, std::string> &environment = {}) const {
    return runProcess(Arguments{"sh", "-c", "exec \"$@\" " + redirection, "sh", xrqcProgram()} + arguments,
                      {.environment = environment, .folder = folder.path()});
  }

  /// What a terminal of 24 columns gets of both streams. It must fit into the terminal's buffer.
  std::string onTerminal(const Arguments &arguments, const std::string &noColour = "1",
                         const std::string &kind = "xterm") const {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    const winsize size{.ws_row = 24, .ws_col = 24};
    termios raw{};
    tcgetattr(terminal, &raw);
    cfmakeraw(&raw);
    if (unlockpt(terminal) != 0 || ioctl(terminal, TIOCSWINSZ, &size) != 0 ||
        tcsetattr(terminal, TCSANOW, &raw) != 0)
      throw std::runtime_error("cannot open a terminal");
    redirected(">" + std::string(ptsname(terminal)) + " 2>&1", arguments,
               {{"NO_COLOR", noColour}, {"TERM", kind}});
    std::string shown;
    std::array<char, 4096> block;
    for (ssize_t count = 0; (count = read(terminal, block.data(), block.size())) > 0;)
      shown.append(block.data(), count);
    close(terminal);
    return shown;
  }

  /// A query with ten to the power of `digits` solutions.
  static std::string numbers(int digits) {
    std::string text = "SELECT * {";
    for (int digit = 0; digit < digits; ++digit)
      text += " VALUES ?d" + std::to_string(digit) + " { 0 1 2 3 4 5 6 7 8 9 }";
    return text;
  }

  long files() const { return std::distance(std::filesystem::directory_iterator(folder.path()), {}); }

  const std::string sun = "SELECT ('Sun' AS ?text) {}";
  TemporaryFolder folder;
};

TEST_F(Output, AFileAppearsWholeOrNotAtAll) {
  EXPECT_EQ(run(sun, {"-o", "absent/../a.csv"}).status, 2);
  EXPECT_EQ(run(sun, {"-o", "/dev/full"}).status, 2);
  EXPECT_EQ(run(sun, {"-o", "a.csv"}).status, 0);
  EXPECT_EQ(run(sun, {"-o", "a.csv", "--format", "ttl"}).status, 2);

  // XML cannot hold the last row, which comes when many have been written.
  const std::string failsLate =
      numbers(4) + R"( BIND(IF(?d0 + ?d1 + ?d2 + ?d3 = 36, "\u0001", "") AS ?last) } ORDER BY ?last)";
  EXPECT_THAT(run(failsLate, {"--format", "xml"}).out, HasSubstr("<result>"));
  EXPECT_EQ(run(failsLate, {"--format", "xml", "-o", "a.csv"}).status, 3);
  EXPECT_EQ(readFile(folder / "a.csv"), "text\r\nSun\r\n");
  EXPECT_EQ(files(), 1);
}

TEST_F(Output, ASourceIsNotOverwritten) {
  folder.write("texts/a.xml", "<a/>");
  folder.write("notes.ttl", "<urn:s> <urn:p> <urn:o> .");
  folder.write("rows.xrq", "SELECT * { ?s ?p ?o }");
  folder.write("graph.xrq", "CONSTRUCT { ?o ?p ?s } { ?s ?p ?o }");
  std::filesystem::create_symlink("notes.ttl", folder / "alias");
  auto xrqc = [&](const Arguments &arguments) { return runXrqc(arguments, {.folder = folder.path()}); };
  const Arguments sources = {"--xml", "texts", "--rdf", "notes.ttl"};
  ASSERT_EQ(xrqc(Arguments{"load", "--into", "s.xr"} + sources).status, 0);

  const std::string before = folder.namesAndContents();
  for (const Arguments &slip : {Arguments{"run", "rows.xrq", "-o", "notes.ttl"} + sources,
                                Arguments{"run", "rows.xrq", "-o", "alias"} + sources,
                                Arguments{"run", "rows.xrq", "-o", "texts/a.xml"} + sources,
                                Arguments{"run", "graph.xrq", "-o", "texts/a.xml"} + sources,
                                Arguments{"run", "rows.xrq", "-o", "./rows.xrq"} + sources,
                                Arguments{"run", "graph.xrq", "-o", "s.xr", "--store", "s.xr"},
                                Arguments{"explain", "graph.xrq", "-o", "notes.ttl"} + sources,
                                Arguments{"load", "--into", "notes.ttl"} + sources}) {
    const ProcessResult result = xrqc(slip);
    EXPECT_EQ(result.status, 2) << result;
    EXPECT_THAT(result.err, HasSubstr("name another file"));
    EXPECT_EQ(folder.namesAndContents(), before);
  }

  for (int time = 0; time < 2; ++time)
    EXPECT_EQ(xrqc(Arguments{"run", "rows.xrq", "-o", "texts/answer.xml"} + sources).status, 0);
  EXPECT_THAT(xrqc(Arguments{"run", "graph.xrq", "-o", "notes.ttl"} + sources).err,
              HasSubstr("its triples are replaced"));
  EXPECT_THAT(readFile(folder / "notes.ttl"), HasSubstr("<urn:o> <urn:p> <urn:s>"));
}

TEST_F(Output, AnInputInTheOutputFolderIsNotOverwritten) {
  folder.write("trees.xml", "<forest/>");
  folder.write("graph.rdf", "<RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><Bag/></RDF>");
  folder.write("fetch-1.rq", "SELECT * { ?s ?p ?o }");
  auto xrqc = [&](const Arguments &arguments) { return runXrqc(arguments, {.folder = folder.path()}); };
  const std::string trees = "CONSTRUCT { XML { <a/> } } {}", before = folder.namesAndContents();
  for (const Arguments &slip :
       {Arguments{"run", "-e", trees, "--xml", "trees.xml", "-o", "."},
        Arguments{"compile", "fetch-1.rq", "--standalone", "--rdf", "graph.rdf", "-o", "."},
        Arguments{"compile", "fetch-1.rq", "--emit", "sparql", "-o", "."}}) {
    const ProcessResult result = xrqc(slip);
    EXPECT_EQ(result.status, 2) << result;
    EXPECT_THAT(result.err, HasSubstr("name another file"));
    EXPECT_EQ(folder.namesAndContents(), before);
  }
  EXPECT_EQ(run(trees, {"-o", "out"}).status, 0);
  EXPECT_EQ(run(trees, {"-o", "out", "--xml", "out"}).status, 0);
}

TEST_F(Output, LoadReplacesOnlyAStoreFileUnasked) {
  folder.write("a.xml", "<a/>");
  folder.write("thesis", "years of work");
  auto loadInto = [&](const Arguments &target) {
    return runXrqc(Arguments{"load", "--xml", "a.xml", "--into"} + target, {.folder = folder.path()});
  };
  EXPECT_THAT(loadInto({"thesis"}).err, HasSubstr("thesis exists, and is no store file"));
  EXPECT_EQ(readFile(folder / "thesis"), "years of work");
  EXPECT_EQ(loadInto({"thesis", "--replace"}).status, 0);
  EXPECT_EQ(loadInto({"thesis"}).status, 0);
  EXPECT_EQ(loadInto({folder.write("damaged.xr", "x")}).status, 0);
}

TEST_F(Output, AMisleadingNameOrAStaleFileGetsAWarning) {
  const std::string graph = "CONSTRUCT { <urn:s> <urn:p> 1 } {}";
  EXPECT_THAT(run(sun, {"-o", "a.xlsx"}).err, HasSubstr("a.xlsx is written as TSV"));
  EXPECT_THAT(run(graph, {"-o", "a.RDF"}).err, HasSubstr("a.RDF is written as Turtle"));
  for (const Arguments &flags :
       {Arguments{"-o", "a.tsv"}, {"-o", "a.json"}, {"-o", "a.out"}, {"-o", "a.xls", "--format", "csv"}})
    EXPECT_EQ(run(sun, flags).err, "");
  EXPECT_EQ(run(graph, {"-o", "out/"}).err, "");
  EXPECT_EQ(run("CONSTRUCT { XML { <a/> } } {}", {"-o", "out"}).err, "");
  EXPECT_THAT(run(graph, {"-o", "out"}).err, HasSubstr("out/trees.xml is left from another query"));
}

TEST_F(Output, ASignalStopsTheWorkAndLeavesTheOldFile) {
  const std::string path = folder.write("a.tsv", "old");
  for (const int number : {SIGINT, SIGTERM}) {
    Process process(
        {xrqcProgram(), "run", "-o", path, "-e",
         numbers(12) +
             " FILTER(?d0 + ?d1 + ?d2 + ?d3 + ?d4 + ?d5 + ?d6 + ?d7 + ?d8 + ?d9 + ?d10 + ?d11 < 0) }"});
    for (int tries = 0; tries < 6000 && files() == 1; ++tries)
      usleep(10'000);
    ASSERT_EQ(files(), 2);
    process.signal(number);
    EXPECT_EQ(process.wait().status, 128 + number);
    EXPECT_EQ(readFile(path), "old");
    EXPECT_EQ(files(), 1);
  }
}

TEST_F(Output, StandardOutputByItsNameKeepsWhatTheShellAppendsTo) {
  folder.write("log", "old\n");
  EXPECT_EQ(redirected(">>log", {"run", "-e", sun, "-o", "/dev/stdout"}).status, 0);
  EXPECT_EQ(readFile(folder / "log"), "old\n?text\n\"Sun\"\n");
}

TEST_F(Output, AClosedPipeEndsTheRunQuietly) {
  Process process({xrqcProgram(), "run", "-e", numbers(12) + " }"});
  process.readLine();
  process.closeOutput();
  const ProcessResult result = process.wait();
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, Not(HasSubstr("error")));
}

TEST_F(Output, FormulasAreGuardedUnlessTheCsvIsRaw) {
  const std::string formula = "SELECT ('=A1' AS ?cell) {}";
  EXPECT_EQ(run(formula, {"--format", "csv"}).out, "cell\r\n'=A1\r\n");
  EXPECT_EQ(run(formula, {"--format", "csv", "--raw-csv"}).out, "cell\r\n=A1\r\n");
}

TEST_F(Output, ATerminalGetsATableThatFits) {
  EXPECT_EQ(onTerminal({"run", "-e", "SELECT ('東京' AS ?a) ('a line that is too long to fit' AS ?b) {}"}),
            "a     b\n"
            "----  ------------------\n"
            "東京  a line that is too\n"
            "      long to fit\n"
            "(1 row)\n");
}

TEST_F(Output, ATableCountsTowardsTheMemoryLimit) {
  // DISTINCT keeps the rows too, which alone is within this limit.
  EXPECT_EQ(run(numbers(5) + " }", {"--max-memory", "14M"}).status, 0);
  EXPECT_EQ(run(numbers(5) + " }", {"--max-memory", "14M", "--format", "table"}).status, 4);
}

TEST_F(Output, OnlyATerminalThatWantsColourGetsIt) {
  for (const Arguments &arguments : {Arguments{"run", "-e", sun, "--format", "table"},
                                     Arguments{"run", "-e", "SELECT"}, Arguments{"run"}}) {
    EXPECT_THAT(onTerminal(arguments, ""), HasSubstr("\033["));
    EXPECT_THAT(onTerminal(arguments, "1"), Not(HasSubstr("\033")));
    EXPECT_THAT(onTerminal(arguments, "", "dumb"), Not(HasSubstr("\033")));
    EXPECT_THAT(redirected("2>&1", arguments, {{"NO_COLOR", ""}, {"TERM", "xterm"}}).out,
                Not(HasSubstr("\033")));
  }
}

TEST_F(Output, ATerminalGetsNoControlCharacterOrDirectionOverride) {
  const std::string reversal = "\xE2\x80\xAE", isolate = "\xE2\x81\xA6";
  const std::string escaped = R"(a\u001B\u009B\u202E\u2066\rb)",
                    raw = "a\x1B\u009B" + reversal + isolate + "\rb";
  const std::string select = "SELECT ('" + escaped + "' AS ?x) {}";
  EXPECT_EQ(onTerminal({"run", "-e", select, "--format", "csv"}), "x\r\n\"" + escaped + "\"\r\n");
  EXPECT_EQ(run(select, {"--format", "csv"}).out, "x\r\n\"" + raw + "\"\r\n");

  folder.write("a.nt", "<urn:s> <urn:p> \"" + escaped + "\" .");
  const Arguments commands[] = {
      {"run", "-e", select},
      {"run", "-e", select, "--format", "tsv"},
      {"run", "-e", select, "--format", "json"},
      {"run", "-e", R"(SELECT ('a\u009B\u202E\u2066\rb' AS ?x) {})", "--format", "xml"},
      {"run", "-e", "CONSTRUCT WHERE { ?s ?p ?o }", "--rdf", "a.nt"},
      {"run", "-e", "SELECT ?s { ?s ?p '" + escaped + "'@en }", "--rdf", "a.nt"},
      {"compile", "-e", "ASK { ?s ?p '" + escaped + "' }"},
      {"run", "-e", "SELECT " + reversal + "\x1B"},
      {"run", raw}};
  for (const Arguments &command : commands) {
    const std::string shown = onTerminal(command);
    EXPECT_THAT(shown, HasSubstr("202E"));
    for (const std::string &character : Arguments{"\x1B", "\u009B", reversal, isolate, "\r"})
      EXPECT_THAT(shown, Not(HasSubstr(character))) << ::testing::PrintToString(command);
  }
}

} // namespace
} // namespace xrqc::testing

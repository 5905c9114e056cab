#include "engine/Harness.h"

namespace xrqc::testing {
namespace {

std::string rdfXmlAround(const std::string &body) {
  return "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e.org/'>" + body +
         "</rdf:RDF>";
}

Lines triplesOfFile(const std::string &bytes) {
  return TestStore(Files{{"rdf/a.ttl", bytes}}).triples();
}

TEST(RdfFiles, TheContentTellsTheSyntax) {
  const std::string line = "<http://e.org/s> <http://e.org/p> \"é\"@en-GB";
  const std::string xml =
      rdfXmlAround("<rdf:Description rdf:about='s'><p xml:lang='en-GB'>é</p></rdf:Description>");
  const std::vector<std::string> variants = {
      line + " .",
      "\xEF\xBB\xBF# comment\r\n" + line + " .\r\n",
      line + " .\n" + line + " <urn:graph> .\n",
      "PREFIX : <>\nBASE <x/y/>\n<../../s> </p> 'é'@EN-gb .",
      "{ <s> <p> 'é'@en-gb } GRAPH <g> { <s> <p> '''\\u00E9'''@en-gb }",
      encodedAs("UTF-16", line + " ."),
      gzipped(line + " ."),
      xml,
      encodedAs("UTF-16", xml),
      encodedAs("ISO-8859-1", "<?xml version='1.0' encoding='ISO-8859-1'?>" + xml),
      "<!DOCTYPE rdf:RDF [<!ENTITY e 'http://e.org/'>]>" +
          rdfXmlAround("<rdf:Description rdf:about='&e;s' xml:lang='en-GB'><p>é</p></rdf:Description>")};
  for (const std::string &variant : variants)
    EXPECT_EQ(triplesOfFile(variant), Lines{"<s> | <p> | \"é\"@en-gb"}) << variant;
  EXPECT_EQ(triplesOfFile(""), Lines{});
  EXPECT_EQ(triplesOfFile("# nothing"), Lines{});
}

TEST(RdfFiles, TermsStayAsTheyAreWritten) {
  const std::vector<std::pair<std::string, std::string>> objects = {
      {"1.", "\"1\"^^xsd:integer"},
      {"+01.50.", "\"+01.50\"^^xsd:decimal"},
      {"1.e2.", "\"1.e2\"^^xsd:double"},
      {"true.", "\"true\"^^xsd:boolean"},
      {"'''_:b1 [ 1.\n2.'''.", "\"_:b1 [ 1.\\n2.\""},
      {"'a'^^<http://www.w3.org/2001/XMLSchema#string>.", "\"a\""},
      {"'\\uD83D\\uDE00'.", "\"😀\""},
      {"'a\\u0000b'.", "\"a\\u0000b\""}};
  for (const auto &[written, term] : objects)
    EXPECT_EQ(triplesOfFile("<s> <p> " + written), Lines{"<s> | <p> | " + term}) << written;
}

TEST(RdfFiles, APropertyAttributeKeepsItsSpacesAndItsLanguage) {
  EXPECT_EQ(triplesOfFile(rdfXmlAround(
                "<rdf:Description xmlns:e='http://e.org/' rdf:about='s' xml:lang='fr' e:p='chat'>"
                "<q xml:lang='' rdf:resource='o' e:p=' a  b&#10;'/><r rdf:parseType='Literal'><b "
                "k='v'/></r></rdf:Description>")),
            (Lines{"<o> | <p> | \" a  b\\n\"", "<s> | <p> | \"chat\"@fr", "<s> | <q> | <o>",
                   "<s> | <r> | \"<b xmlns=\\\"http://e.org/\\\" k=\\\"v\\\"></b>\"^^rdf:XMLLiteral"}));
}

TEST(RdfFiles, BlankNodesDifferByLabelAndByFile) {
  TestStore store(
      Files{{"rdf/a.ttl", "<s> <p> _:B1, _:b1, _:xb1, [], _:b1 ."},
            {"rdf/b.nq",
             "<http://e.org/s> <http://e.org/p> _:b1 <urn:g> .\n<http://e.org/s> <http://e.org/p> _:B1 ."},
            {"rdf/c.rdf", rdfXmlAround("<rdf:Description rdf:about='s'><p rdf:nodeID='genid1'/>"
                                       "<p rdf:parseType='Resource'/></rdf:Description>")}});
  EXPECT_EQ(store.fetch("?o", ":s :p ?o").size(), 8U);
}

TEST(RdfFiles, ABrokenFileIsRefusedWithItsLineAndCause) {
  const std::string quad = "<urn:s> <urn:p> <urn:o> <urn:g> .\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"<s> <p> <o> .\n<s> <p> 'a\nb' .", "a.ttl:2: line end in short string"},
      {"<s> <p> <o> .\n\n<s> <p> x:o .\n<s> <p> <o> .", "a.ttl:3: the prefix 'x:' is not declared"},
      {"<s> <p> <o> .\n<s> <p> <o>", "a.ttl:2: "},
      {"<s> <p> '\xE9 x' .", "a.ttl:1: invalid UTF-8"},
      {"<s> <p> '\\uD83D' .", "a.ttl:1: a string or IRI is not UTF-8"},
      {quad + quad + "rubbish\n" + quad, "a.ttl:3: "},
      {"\n<s> <p> " + repeated("[ <p> ", 1001), "a.ttl:2: brackets nest deeper than the limit of 1000"},
      {"<s> <p> " + repeated("(", 100'000), "a.ttl:1: brackets nest deeper than the limit of 1000"},
      {"[ {\"@id\": \"s\"} ]", "a.ttl:1: this is JSON-LD"},
      {"<!DOCTYPE html><title>404</title>", "a.ttl:1: this is an HTML page"},
      {"<?xml version='1.0'?>\n\n" + rdfXmlAround("\n<rdf:Description rdf:ID='1 2'/>"),
       "a.ttl:4: Illegal rdf:ID"},
      {rdfXmlAround("<rdf:Description rdf:aboutEach='#b'/>"), "a.ttl:1: element 'Description' has aboutEach"},
      {rdfXmlAround("\n<a>"), "a.ttl:2: Opening and ending tag mismatch"}};
  for (const auto &[bytes, message] : cases)
    EXPECT_EQ(loadErrorOf({{"rdf/a.ttl", bytes}}).substr(0, message.size()), message);
  EXPECT_EQ(triplesOfFile("<s> <p> " + repeated("[ <p> ", 1000) + "1" + repeated("]", 1000) + ".").size(),
            1001U);
}

/// If they shared a probe chain, this would take billions of steps.
TEST(RdfFiles, ManyStringsHaveTwoForms) {
  constexpr size_t count = 100'000;
  std::string triples;
  for (size_t index = 0; index < count; ++index)
    triples += "<s> <p> " + std::to_string(index) + ", '" + std::to_string(index) + "' .\n";
  EXPECT_EQ(TestStore(Files{{"rdf/a.ttl", triples}}).instance->counts().statedTriples, 2 * count);
}

TEST(RdfFiles, ALargeFileIsTheSameInChunks) {
  constexpr size_t count = 5000;
  std::string lines;
  for (size_t index = 0; index < count; ++index)
    lines += "_:n <http://e.org/p> \"" + std::to_string(index) + std::string(1000, ' ') + "\" .\n";
  // The second turns out to be Turtle only in its last chunk.
  for (const std::string end : {"_:n <http://e.org/p> _:n <urn:g> .", "_:n <p> _:n ; <p> _:n ."}) {
    TestStore store(Files{{"rdf/a.nt", lines + end}});
    EXPECT_EQ(store.instance->counts().statedTriples, count + 1);
    EXPECT_EQ(store.fetch("?s", "?s :p ?o"), Lines{"_"});
  }
  EXPECT_TRUE(loadErrorOf({{"rdf/a.nt", lines + "rubbish .\n" + lines}}).starts_with("a.nt:5001: "));
}

/// Only a large file is read in chunks, where plain lines bypass serd.
TEST(RdfFiles, ALineMeansTheSameInALargeFile) {
  const std::string filler = "<urn:a> <urn:b> \"" + std::string(1000, 'x') + "\" .\n";
  auto outcomeOf = [&](const std::string &line, size_t fillers) {
    const Files files = {{"rdf/a.nq", filler + line + "\n" + repeated(filler, fillers)}};
    Lines triples;
    const bool isRefused = dataErrorOf([&] { triples = TestStore(files).triples(); }) != "no error";
    return isRefused ? Lines{loadErrorOf(files)} : triples;
  };
  std::vector<std::string> lines = {"",
                                    "# comment",
                                    "_:a1 <urn:p> _:a1 _:g .\r",
                                    "_:a.b\t<urn:p>\t_:a.",
                                    "<urn:s><urn:p><urn:o>.",
                                    "\"s\" <urn:p> <urn:o> .",
                                    "<urn:s> _:p <urn:o> .",
                                    "<urn:s> <urn:p>\n<urn:o> .",
                                    "<urn:s> <urn:p> <urn:o> . # comment",
                                    "<urn:s> <urn:p> \"\"\"a\n<urn:x> <urn:y> <urn:z> .\n\"\"\" ."};
  for (const std::string object : {"\"\"",
                                   "\"é\t\"",
                                   "\"\xE9\"",
                                   "\"a\\\"\\u00E9\"",
                                   "\"a\"@EN-gb-1",
                                   "\"a\"@en-",
                                   "\"a\"@1",
                                   "\"a\"@",
                                   "\"1\"^^<urn:t>",
                                   "\"1\"^^<t>",
                                   "\"1\"^<urn:t>",
                                   "\"a\"^^<http://www.w3.org/2001/XMLSchema#string>",
                                   "<urn:o> <urn:g>",
                                   "<urn:o> \"g\"",
                                   "<urn:o> <urn:g> <urn:h>",
                                   "<relative>",
                                   "<1:o>",
                                   "<urn:é\\u00E9>",
                                   "_:",
                                   "\"open"})
    lines.push_back("<urn:s> <urn:p> " + object + " .");
  for (const char c : std::string_view("\t !\"<>\\^`{|}~\x7F"))
    lines.push_back("<urn:s> <urn:p> <urn:sixteen-bytes-and-more" + std::string(1, c) + "> .");
  for (const std::string &line : lines)
    EXPECT_EQ(outcomeOf(line, 300), outcomeOf(line, 1)) << line;
}

TEST(EmbeddedRdf, EachElementIsASourceWithItsDocumentsBase) {
  const std::string block =
      "<rdf:RDF><rdf:Description rdf:about='#m'><e:is rdf:nodeID='n'/></rdf:Description></rdf:RDF>";
  const std::string start =
      "<model xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='http://e.org/'>";
  const Files files = {{"xml/m.xml", start + "<a xml:id='m'>" + block + "</a>" + block + "<RDF/></model>"}};
  EXPECT_EQ(TestStore(files, {.embeddedRdf = true}).triples(),
            (Lines{"<m.xml#m> | <is> | _", "<m.xml#m> | <is> | _"}));
  EXPECT_EQ(TestStore(files).triples(), Lines{});
  EXPECT_TRUE(loadErrorOf({{"xml/m.xml", start + block + "<rdf:RDF><e:a rdf:ID='1 2'/></rdf:RDF></model>"}},
                          {.embeddedRdf = true})
                  .starts_with("m.xml: in the RDF at #/model/RDF(2): Illegal rdf:ID"));
}

} // namespace
} // namespace xrqc::testing

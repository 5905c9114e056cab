#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace xrqc::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

class Link : public ::testing::Test {
protected:
  Link() {
    folder.write("xml/a.xml",
                 "<TEI xmlns='urn:tei' xmlns:x='urn:x'><text><body><p>Ann met Bo.</p><!--c-->"
                 "<p xml:lang='en' x:n='7'>Then 𝄞 <persName>Bo Lind</persName> left\n   the town.</p>"
                 "<div xml:id='d1'><l>one</l><l>two</l><l>three</l><x:l>four</x:l></div>"
                 "<note xml:id='twice'/><note xml:id='twice'/></body></text></TEI>");
    folder.write("xml/café.html", "<title>Menu</title><p id=soup>Soup</p><p>Bread</p>");
  }

  ProcessResult xrqc(const Arguments &arguments) const {
    return runXrqc(arguments, {.folder = folder.path()});
  }

  ProcessResult link(const std::string &turtle, const Arguments &more = {}) const {
    folder.write("notes.ttl", "@prefix : <http://www.w3.org/ns/oa#> . @prefix rdf: "
                              "<http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n" +
                                  turtle);
    return xrqc(Arguments{"link", "--rdf", "notes.ttl"} + sources + more);
  }

  /// The target that `link` adds for <urn:n>, without the base, or else the line that says why it adds none.
  std::string targetOf(const std::string &target) const {
    const ProcessResult result = link("<urn:n> :hasTarget " + target + " .");
    EXPECT_EQ(result.status, 0) << result;
    const std::string start = "<urn:n> <http://www.w3.org/ns/oa#hasTarget> <http://e/";
    if (result.out.starts_with(start) && result.out.find('\n') + 1 == result.out.size())
      return result.out.substr(start.size(), result.out.size() - start.size() - 4);
    EXPECT_EQ(result.out, "");
    // The first line warns of the repeated ID.
    return result.err.substr(result.err.find('\n') + 1);
  }

  static std::string selected(const std::string &selectors, const std::string &source = "a.xml") {
    return "[ :hasSource <" + source + "> ; :hasSelector " + selectors + " ]";
  }
  static std::string path(const std::string &value, const std::string &more = "") {
    return "[ a :XPathSelector ; rdf:value \"" + value + "\" ; " + more + " ]";
  }
  static std::string quote(const std::string &exact, const std::string &more = "") {
    return "[ a :TextQuoteSelector ; :exact \"" + exact + "\" ; " + more + " ]";
  }
  static std::string positions(int start, int end) {
    return "[ a :TextPositionSelector ; :start " + std::to_string(start) + " ; :end " + std::to_string(end) +
           " ]";
  }
  static std::string range(const std::string &start, const std::string &end) {
    return "[ a :RangeSelector ; :hasStartSelector " + start + " ; :hasEndSelector " + end + " ]";
  }

  const Arguments sources = {"--xml", "xml", "--base", "http://e/"};
  const std::string p1 = "a.xml#/TEI/text/body/p", p2 = p1 + "(2)", name = p2 + "/persName",
                    lines = "a.xml#/TEI/text/body/div/l";
  TemporaryFolder folder;
};

TEST_F(Link, ConvertsFragments) {
  const std::pair<std::string, std::string> cases[] = {
      {"element(/1/1/1/2)", p2},
      {"element(d1)", "a.xml#d1"},
      {"element(d1/2)", lines + "(2)"},
      {"element(gone)element(/1/1/1/1)", p1},
      {"xpointer(/TEI/text/body/p%5B2%5D/persName)", name},
      {"xpointer(id('d1')/l[3])", lines + "(3)"},
      {"xpointer(//l[.='two'%20or%20.='%5E)'])", lines + "(2)"},
      {"xmlns(t=urn:x)xpointer(//t:l)", lines + "(4)"},
      {"xpath1(//@x:n)", p2 + "/@x:n"},
      {"/TEI(1)/text(1)/body/p(02)", p2},
      {"/TEI/text/body/p(1)/text()(1)", p1 + "/text()"},
      {"/TEI/text/body/div", "a.xml#d1"},
      {"/TEI/text/body/div/@xml:id", "a.xml#d1/@xml:id"},
      {"/TEI/text/body/p/", p1},
      {"d1/l(2)", lines + "(2)"},
      {"TEI/text/body/p(2)", p2},
      {"TEI/text/body/p[2]", p2},
      {"/tei/text/body/p[2]/persname::3", name},
      {"", "a.xml"}};
  for (const auto &[fragment, node] : cases)
    EXPECT_EQ(targetOf("<a.xml#" + fragment + ">"), node) << fragment;
  EXPECT_EQ(targetOf("<caf%C3%A9.html#soup>"), "café.html#/html/body/p");
}

TEST_F(Link, ConvertsPathsAsEditorsWriteThem) {
  const std::pair<std::string, std::string> cases[] = {
      {"/TEI/text/body/p[2]", p2},
      {"TEI/text/body/p[2]", p2},
      {"tei/text/body/p[2]/persname", name},
      {"/TEI[1]/text[1]/body[1]/p[2]::26", p2},
      {"/tei:TEI/tei:text//tei:persName", name},
      {"//div[@xml:id='d1']/l[4]", lines + "(4)"},
      {"//div[@id='d1']/l[position() = 4 div 2]", lines + "(2)"},
      {"//p[persName and @xml:lang]/text()[2]", p2 + "/text()(2)"},
      {"//*[local-name()='l' and namespace-uri()='urn:x']", lines + "(4)"},
      {"//persName/ancestor::p/attribute::xml:lang", p2 + "/@xml:lang"}};
  for (const auto &[written, node] : cases)
    EXPECT_EQ(targetOf(selected(path(written))), node) << written;
}

TEST_F(Link, ConvertsSelectors) {
  const std::pair<std::string, std::string> cases[] = {
      {"[ a :FragmentSelector ; rdf:value 'd1' ]", "a.xml#d1"},
      {"[ a :FragmentSelector ; rdf:value 'xpointer(//l[1])' ]", lines},
      {quote("Lind"), name},
      {quote("Lind left"), p2},
      {quote("left the town"), p2},
      {quote("Bo", ":prefix 'met '"), p1},
      {quote("Bo", ":suffix ' Lind'"), name},
      {quote("onetwo"), "a.xml#d1"},
      {positions(0, 3), p1},
      {positions(18, 25), name},
      {positions(17, 25), p2},
      {positions(8, 13), "a.xml#/TEI/text/body"},
      {range(path("//l[1]"), path("//l[3]")), "a.xml#d1"},
      {range(path("//l[2]"), path("//l[3]")), lines + "(2)"},
      {range(path("//p[2]::7"), path("//p[2]::14")), name},
      {range(path("//p[1]::4"), path("//p[2]::4")), "a.xml#/TEI/text/body"},
      {range(quote("Lind"), quote("town")), p2},
      {path("//p[2]", ":refinedBy " + quote("Bo")), name},
      {path("//p[2]", ":refinedBy " + positions(7, 9)), name},
      {path("//div", ":refinedBy " + path("/l[2]")), lines + "(2)"},
      {path("//p", ":refinedBy " + quote("Ann")), p1},
      {quote("Bo") + ", " + positions(18, 20), name},
      {quote("Ann") + ", [ a :CssSelector ; rdf:value 'p' ]", p1}};
  for (const auto &[selectors, node] : cases)
    EXPECT_EQ(targetOf(selected(selectors)), node) << selectors;
}

TEST_F(Link, GuessesNothing) {
  const std::string ambiguous = "ambiguous: a resource of <urn:n>: ",
                    unresolved = "unresolved: a resource of <urn:n>: ";
  const std::pair<std::string, std::string> cases[] = {
      {selected(path("//p")), ambiguous + "it fits 2 nodes, #/TEI/text/body/p and #/TEI/text/body/p(2)"},
      {selected(quote("Bo")), ambiguous + "it fits 2 nodes"},
      {selected(path("//note[2]")), ambiguous + "several nodes have the URI #twice"},
      {selected(quote("Ann") + ", " + positions(18, 20)),
       ambiguous + "its selectors select different places"},
      {selected(positions(4, 8), "café.html"), ambiguous + "it fits 2 nodes"},
      {selected(path("//p[9]")), unresolved + "'//p[9]' selects no node"},
      {selected(path("body/p[1]")), unresolved + "'body/p[1]' selects no node"},
      {selected(path("//p[")), unresolved + "the path '//p[' is not XPath 1.0"},
      {selected(path("nothing(1)")), unresolved + "the path 'nothing(1)' is not XPath 1.0"},
      {selected(path("count(//p)")), unresolved + "the path 'count(//p)' gives a value"},
      {selected(path("//comment()")), unresolved + "the path '//comment()' selects a comment"},
      {selected(quote("Ann", ":suffix ' left'")),
       unresolved + "the quote 'Ann' does not occur with its prefix"},
      {selected(positions(5, 900)), unresolved + "the positions 5 to 900 lie past the end"},
      {selected(range(path("//l[3]"), path("//l[1]"))), unresolved + "the range ends before it starts"},
      {selected("[ a :CssSelector ; rdf:value 'p' ]"), unresolved + "CssSelector is not converted"},
      {selected("_:s") + " . _:s a :XPathSelector ; rdf:value '/*' ; :refinedBy _:s",
       unresolved + "the selectors form a cycle"},
      {selected(quote("Ann"), "https://e/a.xml"),
       unresolved + "<https://e/a.xml>: the pointer has https where"},
      {"<a.xml#element(/1/9)>",
       "unresolved: <http://e/a.xml#element(/1/9)>: 'element(/1/9)' selects no node"},
      {"<b.xml#element(/1)>",
       "unresolved: <http://e/b.xml#element(/1)>: the document is not among the sources"}};
  for (const auto &[target, report] : cases)
    EXPECT_THAT(targetOf(target), StartsWith(report));
}

TEST_F(Link, MakesAnnotationsQueryableAndAddsNothingTwice) {
  const std::string turtle = "<a.xml#element(d1/1)> <urn:says> 'first' . <a.xml#d1> <urn:says> 'known' ."
                             "[] :hasBody [ rdf:value 'a \"name\"' ] ; :hasTarget " +
                             selected(quote("Lind")) + " .";
  const ProcessResult result = link(turtle, {"-o", "links.nt"});
  EXPECT_THAT(result.err, HasSubstr("linked 2 pointers, 0 unresolved, 0 ambiguous; wrote 4 triples"));
  EXPECT_THAT(readFile(folder / "notes.ttl"), ::testing::EndsWith(turtle));
  const Arguments both = sources + Arguments{"--rdf", "notes.ttl", "--rdf", "links.nt"};
  EXPECT_EQ(
      xrqc(Arguments{"run", "-e",
                     "PREFIX : <http://www.w3.org/ns/oa#> SELECT ?note ?text { { ?n <urn:says> ?note } UNION "
                     "{ [] :hasTarget ?n ; :hasBody/rdf:value ?note } XML { //* {uri ?n, val ?text} } } "
                     "ORDER BY ?note"} +
           both)
          .out,
      "?note\t?text\n\"a \\\"name\\\"\"\t\"Bo Lind\"\n\"first\"\t\"one\"\n\"known\"\t\"onetwothreefour\"\n");
  EXPECT_THAT(xrqc(Arguments{"check"} + both).out, HasSubstr("0 pointers to no node"));
  EXPECT_EQ(link("<a.xml#element(d1)> <urn:p> 1 . <a.xml#d1> <urn:p> 1 .").out, "");
}

TEST_F(Link, ReadsWebAnnotationsInJsonLd) {
  folder.write("notes/one.json",
               R"({"@context": "http://www.w3.org/ns/anno.jsonld", "type": "AnnotationPage", "items": [
    {"id": "n1", "type": "Annotation", "motivation": "tagging", "created": "2020-01-02T03:04:05Z", "mood": 1,
     "body": {"value": {"@value": "Mann", "@language": "de"}},
     "target": {"source": "a.xml", "selector": {"type": "TextPositionSelector", "start": 18, "end": 20}}}]})");
  const ProcessResult result = xrqc(Arguments{"link", "--rdf", "notes", "-o", "links.nt"} + sources);
  EXPECT_THAT(result.err, HasSubstr("one.json: left out, as the context does not define them: 'mood'"));
  EXPECT_EQ(xrqc(Arguments{"run", "--rdf", "links.nt", "-e",
                           "PREFIX : <http://www.w3.org/ns/oa#> SELECT ?a ?note ?text (YEAR(?when) + 1 = "
                           "2021 AS ?ok) { [] rdf:first ?a . "
                           "?a a :Annotation ; :motivatedBy :tagging ; <http://purl.org/dc/terms/created> "
                           "?when ; :hasTarget ?n ; "
                           ":hasBody/rdf:value ?note . XML { //* {uri ?n, val ?text} } }",
                           "--format", "csv"} +
                 sources)
                .out,
            "a,note,text,ok\r\nhttp://e/n1,Mann,Bo Lind,true\r\n");
}

TEST_F(Link, ReadsHalfACharacterAndWholeNumbersInJson) {
  const std::string json = R"({"@context": "http://www.w3.org/ns/anno.jsonld", "id": "n",
    "prefix": "\ude00a\ud83d\ude00\\ud83d", "value": [2.0, 2.5, true]})";
  const std::string out = xrqc(Arguments{"link", "--rdf", folder.write("x.jsonld", json)} + sources).out;
  for (const char *object : {"\"\uFFFDa\U0001F600\\\\ud83d\"", "\"2\"^^", "\"2.5E0\"^^", "\"true\"^^"})
    EXPECT_THAT(out, HasSubstr(object));
}

TEST_F(Link, RefusesOtherJson) {
  const std::pair<std::string, std::string> cases[] = {
      {R"({"@context": "https://schema.org/", "name": "x"})", "convert it first"},
      {R"({"@context": ["http://www.w3.org/ns/anno.jsonld", {"a": "urn:a"}]})", "convert it first"},
      {R"({"name": "x"})", "it has no @context"},
      {"{\"@context\":\n\n}", "x.jsonld:3: bad JSON"},
      {"{\"a\":" + std::string(100'000, '['), "nests deeper than the limit"}};
  for (const auto &[json, message] : cases) {
    const ProcessResult result = xrqc(Arguments{"link", "--rdf", folder.write("x.jsonld", json)} + sources);
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.err, HasSubstr(message));
  }
}

TEST_F(Link, ReadsAStoreFile) {
  const std::string expected = link("<a.xml#element(/1)> <urn:p> 1 .").out;
  ASSERT_THAT(expected, StartsWith("<http://e/a.xml#/TEI> <urn:p> \"1\"^^"));
  ASSERT_EQ(xrqc(Arguments{"load", "--rdf", "notes.ttl", "--into", "s.xr"} + sources).status, 0);
  EXPECT_EQ(xrqc({"link", "--store", "s.xr"}).out, expected);
}

TEST_F(Link, WritesOverNoInput) {
  const std::string before = readFile(folder / "xml/a.xml");
  folder.write("edited/a.xml", "<a/>");
  std::filesystem::create_directory_symlink("xml", folder / "alias");
  for (const Arguments &flags : {Arguments{"-o", "notes.ttl"},
                                 {"-o", "alias/a.xml"},
                                 {"--embed-ids", "xml"},
                                 {"--embed-ids", "alias/new"},
                                 {"--embed-ids", "edited"}})
    EXPECT_EQ(link("<a.xml#element(/1)> <urn:p> 1 .", flags).status, 2) << flags[1];
  EXPECT_EQ(xrqc({"link", "--xml", "xml/a.xml", "--rdf", "notes.ttl", "--embed-ids", "xml"}).status, 2);
  EXPECT_EQ(readFile(folder / "xml/a.xml"), before);
  EXPECT_EQ(readFile(folder / "edited/a.xml"), "<a/>");
}

TEST_F(Link, EmbeddedIdsSurviveAnEdit) {
  folder.write(
      "notes.ttl",
      "<xml/a.xml#/TEI/text/body/p(2)/@xml:lang> <urn:says> 1 . <xml/a.xml#element(d1/2)> <urn:says> 2 ."
      "<xml/a.xml#/TEI/text/body/p/text()> <urn:says> 3 . <xml/a.xml#d1/@xml:id> <urn:says> 4 ."
      "<xml/café.html#/html/body/p(2)> <urn:says> 5 .");
  const ProcessResult result =
      xrqc({"link", "--xml", "xml", "--rdf", "notes.ttl", "--embed-ids", "new", "-o", "new/notes.nt"});
  ASSERT_THAT(result.err, HasSubstr("copied 2 documents into new with 4 new IDs")) << result;
  std::string text = readFile(folder / "new/a.xml");
  text.insert(text.find("<l>"), "<l>zero</l>");
  text.insert(text.find("<p"), "<p xml:lang='la'>New</p>");
  folder.write("new/a.xml", text);
  EXPECT_EQ(xrqc({"run", "--xml", "new", "--rdf", "new/notes.nt", "-e",
                  "SELECT ?text { ?n <urn:says> ?i . XML { ?n {val ?text} } } ORDER BY ?i"})
                .out,
            "?text\n\"en\"\n\"two\"\n\"Ann met Bo.\"\n\"d1\"\n\"Bread\"\n");
}

std::string inUtf16(const std::string &ascii, bool isBigEndian) {
  std::string bytes;
  for (const char c : ascii)
    bytes += isBigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_F(Link, EmbeddingChangesNoOtherByte) {
  const std::string
      prolog = "<!DOCTYPE r [\r\n<!-- it's <b> --><!ENTITY e \"<b>in</b>]>\"><!ATTLIST b k CDATA 'a>'>]>\r\n",
      before = "<r><?pi <b> ?><!-- <b> --><![CDATA[<b>]]>&e;&#65;\r\n<b", after = "\r\n  a = '>' /></r>\r\n";
  auto declared = [&](const std::string &encoding, const std::string &text) {
    return "<?xml version='1.0' encoding='" + encoding + "'?><r>" + text + "<b/><b";
  };
  const std::function<std::string(const std::string &)> files[] = {
      [&](const std::string &id) { return "\xEF\xBB\xBF" + prolog + before + id + after; },
      [&](const std::string &id) { return "\xFF\xFE" + inUtf16(prolog + before + id + after, false); },
      [&](const std::string &id) { return "\xFE\xFF" + inUtf16(prolog + before + id + after, true); },
      [&](const std::string &id) { return declared("windows-1252", "\x80\xE9") + id + after; },
      [&](const std::string &id) { return declared("Shift_JIS", "\x83\x5D\x95\x5C") + id + after; }};
  folder.write("b.ttl", "<b.xml#/r/b(2)> <urn:p> 1 .");
  for (const auto &file : files) {
    std::filesystem::remove_all(folder / "new");
    folder.write("b.xml", file(""));
    const ProcessResult result = xrqc({"link", "--xml", "b.xml", "--rdf", "b.ttl", "--embed-ids", "new"});
    ASSERT_THAT(result.out, HasSubstr("/new/b.xml#xr-")) << result;
    EXPECT_EQ(readFile(folder / "new/b.xml"),
              file(" xml:id=\"" + result.out.substr(result.out.find("#xr-") + 1, 11) + "\""));
  }
}

TEST_F(Link, CopiesAGzippedDocumentUnpacked) {
  ASSERT_EQ(runProcess({"gzip", folder.write("b.xml", "<r><b/></r>")}).status, 0);
  folder.write("b.ttl", "<b.xml#/r/b> <urn:p> 1 .");
  const ProcessResult result = xrqc({"link", "--xml", "b.xml.gz", "--rdf", "b.ttl", "--embed-ids", "new"});
  ASSERT_THAT(result.out, HasSubstr("/new/b.xml#xr-")) << result;
  EXPECT_EQ(readFile(folder / "new/b.xml"),
            "<r><b xml:id=\"" + result.out.substr(result.out.find("#xr-") + 1, 11) + "\"/></r>");
}

TEST_F(Link, RefusesToEmbedWhereNoTagCanTakeTheId) {
  folder.write("b.ttl", "<xml/b.xml#/r/b> <urn:p> 1 .");
  const std::pair<std::string, std::string> cases[] = {
      {"<!DOCTYPE r [<!ENTITY e '<b/>'>]><r>&e;</r>", "#/r/b has no start tag of its own"},
      {"<r><b xml:id='a b'/></r>", "the xml:id of #/r/b is no XML name"}};
  for (const auto &[document, message] : cases) {
    folder.write("xml/b.xml", document);
    const ProcessResult result = xrqc({"link", "--xml", "xml", "--rdf", "b.ttl", "--embed-ids", "new"});
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_FALSE(std::filesystem::exists(folder / "new"));
  }
}

} // namespace
} // namespace xrqc::testing

#include "engine/Harness.h"
#include "engine/PlainXml.h"

namespace xrqc::testing {
namespace {

std::string contentOfOnlyDocument(const Files &files, const engine::LoadOptions &options = {}) {
  return TestStore(files, options).fetch("?c", "XML { doc(?d) {cont ?c} }").at(0);
}

/// Also checks that the plain form has the same nodes.
void expectDocument(const std::string &name, const std::string &bytes, const std::string &canonical) {
  EXPECT_EQ(contentOfOnlyDocument({{"xml/" + name, bytes}}), canonical) << bytes;
  const TemporaryFolder folder;
  const std::string plain = engine::plainXml({folder.write(name, bytes)}, {});
  EXPECT_EQ(plain.find("<!DOCTYPE"), std::string::npos);
  EXPECT_EQ(contentOfOnlyDocument({{"xml/plain.xml", plain}}), canonical) << plain;
}

std::string declaring(const std::string &encoding) {
  return "<?xml version='1.0' encoding='" + encoding + "'?>\n";
}

TEST(XmlFiles, EveryWayOfSavingGivesTheSameNodes) {
  const std::string clean = "<r a=\"§ 1\">§\n×</r>";
  const std::string mark = "\xEF\xBB\xBF";
  const std::vector<std::string> variants = {
      mark + clean,
      encodedAs("UTF-16", clean),
      encodedAs("UTF-16BE", declaring("UTF-16") + clean),
      encodedAs("UTF-16", declaring("UTF-8") + clean),
      encodedAs("UTF-32", clean),
      declaring("utf-16") + clean,
      mark + declaring("ISO-8859-1") + clean,
      encodedAs("windows-1252", declaring("windows-1252") + clean),
      encodedAs("Shift_JIS", declaring("Shift_JIS") + clean),
      "<r\r\n a='§\r\n1'>§\r\n<![CDATA[×]]></r>\r\n",
      ("<!DOCTYPE r [<!ENTITY s '&#167;'><!ENTITY t '&s;&#10;×'>"
       "<!ATTLIST r a CDATA '&s; 1'><!--c-->]><r>&t;</r>"),
      "<!DOCTYPE r PUBLIC '-//A//B' 'absent.dtd'><r a='&sect; 1'>&sect;\n&times;</r>",
      "<!DOCTYPE r [<!ENTITY % set SYSTEM 'absent.ent'>%set;%fromSet;]><r a='&sect; 1'>§\n×</r>"};
  for (const std::string &variant : variants)
    expectDocument("a.xml", variant, clean);
  expectDocument("a.XML.gz", gzipped(clean), clean);
  expectDocument("a.unknown", clean, clean);
  expectDocument("a.nxml", "<!DOCTYPE r SYSTEM 'j.dtd'><r>&agr;&Afr;&nvlt;&LT;</r>",
                 "<r>α𝔄&lt;\u20D2&lt;</r>");
  expectDocument("a.xml", "<!DOCTYPE r [<!ENTITY e '<b>x</b>y'>]><r>&e;&e;</r>", "<r><b>x</b>y<b>x</b>y</r>");
}

TEST(XmlFiles, HtmlIsMendedIntoXml) {
  const std::string page = "<html><body><p class=\"a\">é€<br></br></p><p>x&amp;y</p></body></html>";
  expectDocument("a.html", "<!doctype html><P CLASS=a>é&euro;<BR><p>x&y", page);
  expectDocument("a.htm", encodedAs("windows-1252", "<p class=a>é€<br><p>x&amp;y"), page);
  expectDocument("a.html", encodedAs("UTF-16", "<p class=a>é€<br><p>x&amp;y"), page);
  expectDocument("a.html", encodedAs("KOI8-R", "<meta charset=koi8-r><p>я"),
                 "<html><head><meta charset=\"koi8-r\"></meta></head><body><p>я</p></body></html>");
  expectDocument("a.html", "<p xmlns=urn:x :k=1 xml:lang=en hidden>a\1<!-- -- --><b v:if=x>b</b>",
                 "<html><body><p _k=\"1\" hidden=\"\" xml:lang=\"en\">a<!-- - - -->"
                 "<b xmlns:v=\"urn:prefix:v\" v:if=\"x\">b</b></p></body></html>");
  expectDocument("a.html", "<p>a</p></body></html><p>b",
                 "<html><body><p>a</p></body><html><p>b</p></html></html>");
  expectDocument("a.html", "", "<html></html>");
  EXPECT_EQ(loadErrorOf({{"xml/a.html", "<p>é è\n\xE9 x"}}), "a.html:2: the bytes here are not UTF-8");
}

TEST(XmlFiles, ABrokenFileIsRefusedWithItsLineAndCause) {
  std::string laughs = "<!DOCTYPE r [<!ENTITY e0 'ha'>";
  for (int level = 1; level < 10; ++level)
    laughs += "<!ENTITY e" + std::to_string(level) + " '" +
              repeated("&e" + std::to_string(level - 1) + ";", 10) + "'>";
  const std::string expansion = "a.xml:1: entities and default attributes expand past the limit";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "a.xml:1: the file is empty"},
      {"<r>\n<a>\n</r>", "a.xml:3: Opening and ending tag mismatch"},
      {"<r>\n<a>", "a.xml:2: Premature end of data"},
      {"<r>\n<p:a/></r>", "a.xml:2: Namespace prefix p on a is not defined"},
      {"<r>\n\xE9 x</r>", "a.xml:2: the bytes here are not UTF-8"},
      {declaring("Shift_JIS") + "<r>" + repeated("line\n", 50) + "\xFF\xFF</r>",
       "a.xml:52: the bytes here are not in the encoding"},
      {std::string("<r/>\0<r/>", 9), "a.xml:1: a zero byte follows"},
      {"<r>\n&nbsp;</r>", "a.xml:2: the entity &nbsp; is not declared; write &#xA0;"},
      {"<!DOCTYPE r SYSTEM 'r.dtd'>\n<r a='&own;'/>",
       "a.xml:2: the entity &own; is not declared; if a local DTD"},
      {"<!DOCTYPE r [<!ENTITY e SYSTEM 'e.ent'>]>\n<r>&e;</r>",
       "a.xml:2: the entity &e; stands for the file 'e.ent'"},
      {"<!DOCTYPE r [<!ENTITY e '&e;&e;'>]><r>&e;</r>", "a.xml:1: Detected an entity reference loop"},
      {laughs + "]><r>&e9;</r>", expansion},
      {laughs + "]><r a='&e9;'/>", expansion},
      {"<!DOCTYPE r [<!ATTLIST a k CDATA '" + repeated("x", 9000) + "'>]><r>" + repeated("<a/>", 9000) +
           "</r>",
       expansion},
      {repeated("<a>", 10'001), "a.xml:1: elements nest deeper than the limit of 10000"},
      {gzipped("<r>" + repeated("text", 99) + "</r>").substr(0, 20), "a.xml: the gzip data is cut short"}};
  for (const auto &[bytes, message] : cases)
    EXPECT_EQ(loadErrorOf({{"xml/a.xml", bytes}}).substr(0, message.size()), message);
}

TEST(XmlFiles, TheDeepestDocumentAndALongTextAreRead) {
  const std::string deep = repeated("<a>", 10'000) + repeated("</a>", 10'000);
  EXPECT_TRUE(contentOfOnlyDocument({{"xml/a.xml", deep}}) == deep);
  const std::string text = repeated(std::string(1000, 'x'), 11'000);
  EXPECT_EQ(TestStore(Files{{"xml/a.xml", "<r><![CDATA[" + text + "]]></r>"}})
                .fetch("?v", "XML { /r {val ?v} }")
                .at(0)
                .size(),
            text.size());
}

TEST(XmlFiles, LocalDtdsAreReadOnlyOnRequest) {
  Files files = {{"xml/é x/a.xml", "<!DOCTYPE r SYSTEM '../r.dtd'><r/>"},
                 {"xml/r.dtd", "<!ENTITY % more SYSTEM 'more.ent'>%more;<!ATTLIST r k CDATA 'v'>"},
                 {"xml/more.ent",
                  "<!ENTITY own 'mine'><!ENTITY part SYSTEM 'part.ent'><!ENTITY lost SYSTEM 'lost.ent'>"},
                 {"xml/part.ent", "<p>&own;</p>"}};
  std::string &document = files["xml/é x/a.xml"];
  EXPECT_EQ(contentOfOnlyDocument(files), "<r></r>");
  document = "<!DOCTYPE r SYSTEM '../r.dtd'><r>&part;&mdash;</r>";
  EXPECT_EQ(contentOfOnlyDocument(files, {.readDtds = true}), "<r k=\"v\"><p>mine</p>—</r>");
  document = "<!DOCTYPE r SYSTEM '../r.dtd'><r>&lost;</r>";
  EXPECT_NE(loadErrorOf(files, {.readDtds = true}).find("lost.ent"), std::string::npos);
  document = "<?xml version='1.0' standalone='yes'?><!DOCTYPE r SYSTEM '../r.dtd'><r k='w'/>";
  EXPECT_EQ(contentOfOnlyDocument(files, {.readDtds = true}), "<r k=\"w\"></r>");
  document = "<!DOCTYPE r SYSTEM 'absent.dtd'><r>&mdash;</r>";
  EXPECT_EQ(contentOfOnlyDocument(files, {.readDtds = true}), "<r>—</r>");
}

TEST(XmlFiles, SkipBadLeavesOutWholeFilesAndSaysSo) {
  TestStore store(Files{{"xml/a.xml", "<r><a/></r>"},
                        {"xml/b.xml", "<r><b/>"},
                        {"xml/c.xml", "<r><c/></r>"},
                        {"rdf/a.ttl", "<a> <p> <o> ."},
                        {"rdf/b.ttl", "<b> <p> <o> .\n<b> x:p <o> ."}},
                  {.skipBad = true});
  EXPECT_EQ(store.fetch("?u", "XML { /r/* {uri ?u} }"), (Lines{"<a.xml#/r/a>", "<c.xml#/r/c>"}));
  EXPECT_EQ(store.triples(), Lines{"<a> | <p> | <o>"});
  EXPECT_EQ(store.warnings, (Lines{"left out: rdf/b.ttl:2: the prefix 'x:' is not declared",
                                   "left out: xml/b.xml:1: Premature end of data in tag r line 1"}));
}

TEST(SourceFiles, RdfIsToldByItsStartWhateverItsIris) {
  const std::pair<std::string, bool> cases[] = {{"<urn:s> <urn:p> 1 .", true},
                                                {"<file:///a.xml#/r> <urn:p> 1 .", true},
                                                {"<a.xml#s><urn:p>1.", true},
                                                {"PREFIX : <urn:>\n# note\nbase <urn:b>\n:s :p 1 .", true},
                                                {repeated("PREFIX a: <urn:a>\n", 1000) + "[] a:p 1 .", true},
                                                {"PREFIX : <urn:>\nSELECT * { :s :p ?o }", false},
                                                {"PREFIX : <urn:>\nASK{:s :p ?o}", false},
                                                {"PREFIX : <urn:>\nQ(?o):- :s :p ?o", false},
                                                {"Base camp: <b>", false},
                                                {"<t:r xmlns:t='urn:t'/>", false},
                                                {"<r><a href='#b'/></r>", false}};
  for (const auto &[text, isRdf] : cases) {
    const TemporaryFolder folder;
    folder.write("part-0", text);
    EXPECT_EQ(engine::findSourceFiles({folder.path()}, engine::Side::Rdf, "").size(), isRdf ? 1U : 0U)
        << text;
    EXPECT_EQ(engine::findSourceFiles({folder.path()}, engine::Side::Xml, "").size(),
              !isRdf && text[0] == '<' ? 1U : 0U)
        << text;
  }
}

TEST(SourceFiles, AFolderGivesEachSideItsOwnFiles) {
  const TemporaryFolder folder;
  const Files files = {{"b.XML", "<r/>"},
                       {"sub/é #.mei.gz", ""},
                       {"c.odd", "<?xml version='1.0'?><r/>"},
                       {".hidden/a.xml", "<r/>"},
                       {"b.xml~", "<r/>"},
                       {"README.md", "<p>hi</p>"},
                       {"r.dtd", "<!-- -->"},
                       {"image.png", "\x89PNG"},
                       {"a.ttl", ""},
                       {"o.owl", "<rdf:RDF/>"},
                       {"dump", "<http://a> <http://b> <http://c> ."},
                       {"q.xrq", "PREFIX : <a>"}};
  for (const auto &[name, content] : files)
    folder.write(name, content);
  auto urisOf = [&](const std::vector<std::string> &sources, engine::Side side, const std::string &base) {
    Lines uris;
    for (const engine::SourceFile &file : engine::findSourceFiles(sources, side, base))
      uris.push_back(file.uri);
    return uris;
  };
  EXPECT_EQ(urisOf({folder.path()}, engine::Side::Xml, "x:/"),
            (Lines{"x:/b.XML", "x:/c.odd", "x:/sub/é%20%23.mei"}));
  EXPECT_EQ(urisOf({folder.path()}, engine::Side::Rdf, "x:/"), (Lines{"x:/a.ttl", "x:/dump", "x:/o.owl"}));
  EXPECT_EQ(urisOf({folder / "sub/../b.XML", folder / "b.XML"}, engine::Side::Xml, ""),
            Lines{"file://" + folder / "b.XML"});
  const std::string twin = folder.write("sub/b.XML", "<r/>");
  EXPECT_TRUE(dataErrorOf([&] {
                urisOf({folder / "b.XML", twin}, engine::Side::Xml, "x:/");
              }).starts_with("two documents have the URI <x:/b.XML>"));
  EXPECT_EQ(dataErrorOf([&] { urisOf({folder / "none"}, engine::Side::Xml, ""); }),
            "cannot read " + folder / "none" + ": No such file or directory");
}

} // namespace
} // namespace xrqc::testing

#include "ir/Iri.h"
#include "ir/NodeUri.h"
#include "ir/RdfAnalysis.h"
#include "ir/Term.h"
#include "ir/XmlText.h"

#include <gtest/gtest.h>

#include <cmath>

namespace xrqc::ir {
namespace {

TEST(Iri, ResolvesReferences) {
  const std::pair<const char *, const char *> cases[] = {
      {"", "http://h/a/b.xml?q"},
      {"#x", "http://h/a/b.xml?q#x"},
      {"?r", "http://h/a/b.xml?r"},
      {"c", "http://h/a/c"},
      {"./c/.", "http://h/a/c/"},
      {"../../../c", "http://h/c"},
      {"/c/../d", "http://h/d"},
      {"//g/c", "http://g/c"},
      {"c#/a/../b", "http://h/a/c#/a/../b"},
      {"urn:a/../b", "urn:a/../b"},
      {"..", "http://h/"},
  };
  for (const auto &[reference, expected] : cases)
    EXPECT_EQ(resolveIri("http://h/a/b.xml?q", reference), expected) << reference;
  EXPECT_EQ(resolveIri("http://h", "c"), "http://h/c");
}

TEST(Iri, EncodesPathsAndTokens) {
  EXPECT_EQ(encodeDocumentPath("act 2/100%#é(1).xml.gz"), "act%202/100%25%23é(1).xml");
  EXPECT_EQ(percentDecode("a%20b%2"), "a b%2");
  EXPECT_EQ(resolveRefToken("http://h/d.xml", "#a{b}"), "http://h/d.xml#a%7Bb%7D");
}

TEST(NodeUri, IsTakenApart) {
  const NodeUri text = parseNodeUri("d.xml#/a/b(12)/text()(3)").value();
  EXPECT_EQ(text.document, "d.xml");
  ASSERT_EQ(text.path.size(), 2U);
  EXPECT_EQ(text.path[1], (NodeUri::ElementStep{"b", 12}));
  EXPECT_EQ(text.kind, NodeKind::Text);
  EXPECT_EQ(text.textPosition, 3U);

  const NodeUri attribute = parseNodeUri("d.xml#é1/@xml:lang").value();
  EXPECT_EQ(attribute.id, "é1");
  EXPECT_EQ(attribute.attributeName, "xml:lang");
  EXPECT_EQ(parseNodeUri("d.xml")->kind, NodeKind::Document);
  EXPECT_EQ(parseNodeUri("d.xml#/text")->kind, NodeKind::Element);
}

TEST(NodeUri, HasOneSpelling) {
  for (const char *wrong :
       {"d#", "d#/", "d#/a(1)", "d#/a(02)", "d#/a()", "d#/a(99999999999)", "d#/a/", "d#/a//b", "d#id/b",
        "d#/@a", "d#/text()", "d#/a/@b/c", "d#/a/text()(1)", "d#a b", "d#/a[2]", "d#\xff"})
    EXPECT_FALSE(parseNodeUri(wrong)) << wrong;
}

TEST(XmlText, ReadsNumbersAsXsDouble) {
  EXPECT_EQ(parseXmlNumber(" +1.5e1\n"), 15);
  EXPECT_EQ(parseXmlNumber("-.5"), -0.5);
  EXPECT_EQ(parseXmlNumber("5."), 5);
  EXPECT_EQ(parseXmlNumber("-INF"), -INFINITY);
  EXPECT_EQ(parseXmlNumber("1e999"), INFINITY);
  for (const char *wrong : {"", ".", "NaN", "inf", "0x10", "1 2", "--1", "1e"})
    EXPECT_FALSE(parseXmlNumber(wrong)) << wrong;
  EXPECT_EQ(normalizeSpace("\t a \r\n b "), "a b");
}

TEST(Term, IsSpelledAsInNTriples) {
  EXPECT_EQ(formatTerm(Term::literal("a\"\n\x01", "@EN")), R"("a\"\n\u0001"@en)");
  EXPECT_EQ(formatTerm(Term::iri("http://h/a b")), R"(<http://h/a\u0020b>)");
  const std::vector<Prefix> prefixes = {{"h", "http://h/"}};
  EXPECT_EQ(formatTerm(Term::iri("http://h/a"), prefixes), "h:a");
  EXPECT_EQ(formatTerm(Term::iri("http://h/a#b"), prefixes), "<http://h/a#b>");
}

TEST(Iri, KnowsWhichIrisAStrictParserTakes) {
  for (const char *legal : {"urn:x", "http://a:80/é%41#/b(2)/@xml:id", "file:///a"})
    EXPECT_TRUE(isLegalIri(legal)) << legal;
  for (const char *illegal :
       {"", "a/b", "#a", "a:b c", "a:%4", "a:b#c#d", "http://a:b/", "a:[", "a:\xC2\x80", "a:\xFF"})
    EXPECT_FALSE(isLegalIri(illegal)) << illegal;
}

} // namespace
} // namespace xrqc::ir

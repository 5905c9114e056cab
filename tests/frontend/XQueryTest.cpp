#include "ir/XQuery.h"
#include "Lower.h"
#include "ir/Analysis.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::frontend {
namespace {

ir::XQuery scannedFilter(const std::string &text) {
  const ir::Plan plan = validPlan("PREFIX t: <urn:t> ASK { XQueryFILTER (" + text + ") }");
  return *ir::xqueriesOf(plan).front();
}

/// The text, with each piece that is not plain in guillemets.
std::string markedPieces(const std::vector<ir::XQuery::Piece> &pieces) {
  std::string marked;
  for (const ir::XQuery::Piece &piece : pieces)
    marked += piece.kind == ir::XQuery::Piece::Kind::Text ? piece.text : "«" + piece.text + "»";
  return marked;
}

TEST(XQueryTokens, TellVariablesFromOtherQuestionMarks) {
  const std::pair<const char *, const char *> cases[] = {
      {"?a = ?b-1 and ?a", "a b"},
      {R"x('?no)' = "?no""(" || 'it''s' || ?a)x", "a"},
      {"(: ) (: ?no :) ' :) ?a", "a"},
      {"$m?no + $m ?no + $m?*?no + head(1)?no + $m?(?a) + $m ? no * ?b", "a b"},
      {"$maps[.?no = ?a]", "a"},
      {"concat(?, 'x')(?a)", "a"},
      {"$x instance of xs:string? and ?a", "a"},
      {"$x instance of element(b)* and ?a", "a"},
      {"$x cast as xs:integer?and ?a", "a"},
      {"function($x as item()+) as xs:string? { ?a }(1)", "a"},
      {"typeswitch (1) case xs:int | xs:byte* return ?a case $v as node()? return ?b default return ?c",
       "a b c"},
      {"switch (1) case ?a return 1 default return ?b", "a b"},
      {"for $x in ?a stable order by ?b descending empty least return ?c", "a b c"},
      {"<a b=')?no{?a}' c=\"{{?no}}'\">it's ?no) {?b}<b/><!-- { --><![CDATA[ {?no ]]><?no )?></a>", "a b"},
      {"$x<b and ?a < 3 and $x<<c and ?b", "a b"},
      {"Q{urn:a?no)'}b = ?a", "a"},
      {"``[?no) ' `{?a}` ]``", "a"},
      {"* * ?a + *:b * ?b + t:* * ?c", "a b c"},
      {"return/if/and and ?a", "a"},
      {"1e3 div ?a + .5 idiv ?größe", "a größe"},
      {"1 # ?a", "a"},
  };
  for (const auto &[text, names] : cases)
    EXPECT_EQ(llvm::join(scannedFilter(text).parameters, " "), names) << text;
}

TEST(XQueryTokens, MarkWhatTheBackendFillsIn) {
  const std::pair<const char *, const char *> cases[] = {
      {"FOR $a IN FOR LET $b := RETURN WHERE WHERE RETURN 'RETURN'",
       "for $a in FOR let $b := RETURN where WHERE return 'RETURN'"},
      {"fn:doc(?d)/doc/t:p/u:p", "«doc»(«d»)/doc/«t»:p/u:p"},
      {"'a' => Q{http://www.w3.org/2005/xpath-functions}doc(), doc#1", "'a' => «doc»(), «doc»#1"},
      {"a[base-uri()]", "a[«base-uri»(.)]"},
  };
  for (const auto &[text, marked] : cases)
    EXPECT_EQ(markedPieces(scannedFilter(text).body), marked);
  const ir::XQuery declaring = scannedFilter("declare namespace t = 'urn:u'; t:p");
  EXPECT_EQ(markedPieces(declaring.prolog), "declare namespace t = 'urn:u';");
  EXPECT_EQ(markedPieces(declaring.body), " t:p");
}

TEST(XQueryTokens, ShowWhetherOneDocumentIsTested) {
  for (const char *text : {"doc(?d)//a", "doc( ?d (: it :) )/a = doc(?d)/b", "doc(?d)/a = doc('b.xml')/a"})
    EXPECT_TRUE(scannedFilter(text).testsOneDocument) << text;
  for (const char *text : {"true()", "?d = 'a'", "doc(?d || '.xml')", "doc(?d) is doc(?e)", "doc(?d)/a = ?d"})
    EXPECT_FALSE(scannedFilter(text).testsOneDocument) << text;
}

TEST(XQueryTokens, ReportWhatIsOpenOrReachesOut) {
  const std::tuple<const char *, unsigned, const char *> cases[] = {
      {"'a) }", 0, "this string of the XQuery is not closed"},
      {"1 (: (: :) ) }", 2, "this comment of the XQuery is not closed"},
      {"a[1) }", 1, "this bracket of the XQuery is not closed"},
      {"<a>) }", 0, "this element of the XQuery is not closed"},
      {"file:read-text('a')) }", 0, "an XQueryFILTER cannot call 'file:read-text'"},
      {"1, unparsed-text#1) }", 3, "an XQueryFILTER cannot call 'unparsed-text'"},
      {"Q{urn:m}f()) }", 0, "an XQueryFILTER cannot call 'Q{urn:m}f'"},
      {"collection('a')) }", 0, "'collection' takes no argument here"},
      {"<a xmlns:math='urn:m'/>) }", 3, "the prefix 'math' cannot be declared again"},
      {"import module 'm'; 1) }", 0, "an XQueryFILTER cannot have this declaration"},
      {"declare variable $a := ?a; 1) }", 23, "a declaration cannot read a variable of the query"},
  };
  const std::string start = "ASK { XQueryFILTER(";
  for (const auto &[text, offset, message] : cases) {
    const Lowered lowered = lowerText(start + text);
    ASSERT_EQ(lowered.diagnostics.size(), 1U) << text;
    EXPECT_EQ(lowered.diagnostics[0].message, message);
    EXPECT_EQ(lowered.diagnostics[0].column, start.size() + 1 + offset) << text;
  }
  EXPECT_FALSE(lowerText(start + std::string(100'000, '(')).plan);
}

} // namespace
} // namespace xrqc::frontend

#include "Lower.h"

namespace xrqc::frontend {
namespace {

struct ExpectedDiagnostic {
  const char *query;
  unsigned column;
  const char *message;
  const char *note = "";
};

void expectDiagnostics(Diagnostic::Severity severity, std::initializer_list<ExpectedDiagnostic> cases) {
  for (const ExpectedDiagnostic &expected : cases) {
    SCOPED_TRACE(expected.query);
    const Lowered lowered = lowerText(expected.query);
    EXPECT_EQ(lowered.plan.has_value(), severity == Diagnostic::Severity::Warning);
    ASSERT_EQ(lowered.diagnostics.size(), 1U) << renderedDiagnostics(lowered);
    const Diagnostic &found = lowered.diagnostics.front();
    EXPECT_EQ(found.severity, severity);
    EXPECT_EQ(found.column, expected.column);
    EXPECT_EQ(found.message, expected.message);
    EXPECT_EQ(found.notes.empty() ? "" : found.notes.front(), expected.note);
  }
}

std::vector<unsigned> linesWithDiagnostics(const std::string &query) {
  const Lowered lowered = lowerText(query);
  std::vector<unsigned> lines;
  lines.reserve(lowered.diagnostics.size());
  for (const Diagnostic &diagnostic : lowered.diagnostics)
    lines.push_back(diagnostic.line);
  return lines;
}

TEST(Diagnostics, NameSyntaxErrorsAndCommonSlips) {
  expectDiagnostics(
      Diagnostic::Severity::Error,
      {
          {"SELECT ?a, ?b { ?a ?b 1 }", 10, "expected WHERE, a variable, '{' or '(', found ','",
           "columns are separated by spaces"},
          {"SELECT COUNT(*) {}", 8, "expected DISTINCT, a variable, '(' or '*', found 'COUNT'",
           "a computed column has brackets and a name: (COUNT(?x) AS ?n)"},
          {"SELECT (COUNT(*)) {}", 17, "expected an operator or AS, found ')'",
           "a computed column has brackets and a name: (COUNT(?x) AS ?n)"},
          {"SELEC ?a {}", 1, "expected ASK, BASE, CONSTRUCT, DESCRIBE, PREFIX, SELECT or '(', found 'SELEC'",
           "did you mean 'SELECT'?"},
          {"ASK { ?s ?p ?o ?s ?q ?r }", 16, "expected a pattern, '}', '.', ',' or ';', found '?s'",
           "is a '.' or a ';' missing before it?"},
          {"ASK { ?s ?p foo }", 13, "expected a variable, an IRI or a literal, found 'foo'",
           R"q(a variable is written '?foo', a string '"foo"' and a prefixed name ':foo')q"},
          {"ASK { OPTIONL {} }", 7, "expected a pattern or '}', found 'OPTIONL'", "did you mean 'OPTIONAL'?"},
          {"ASK {} ORDER BY ?s LIMT 3", 20, "'LIMT' is neither a keyword nor the call of a function",
           "did you mean 'LIMIT'?"},
          {"ASK { ?s ?p ?o", 15, "expected a pattern, '}', '.', ',' or ';', but the query ends",
           "the '{' on line 1 is not closed"},
          {"ASK { ?s ?p “x” }", 13, "unexpected curly quote (U+201C)", R"q(write a straight quote, ")q"},
          {"ASK { ?s ?p –1 }", 13, "unexpected dash (U+2013)", "write a hyphen, -"},
          {"ASK { ?s ?p → }", 13, "unexpected character U+2192"},
          {R"q(ASK { ?s ?p "x })q", 13, "this string does not end on its line",
           "close it; a string of several lines goes between triple quotes"},
          {"ASK { ?s ?p <a b> }", 13, "expected a variable, an IRI or a literal, found '<'",
           R"q(an IRI ends in '>', and holds no space and none of <"{}|^`\)q"},
          {R"q(ASK { ?s ?p <a\u0020b> })q", 13, "an escape here stands for a character that no IRI may hold",
           "percent-encode it: a space is %20"},
          {R"q(ASK { ?s ?p "\d" })q", 14, R"q(unknown escape '\d')q",
           R"q(for a backslash, as in a regular expression, write two: '\\d')q"},
          {R"q(ASK { ?s ?p "\uD800" })q", 14, R"q('\uD800' is not a Unicode character)q",
           R"q(write \u and four hexadecimal digits, or \U and eight)q"},
          {"ASK { [] }", 7, "this subject lacks a predicate and an object"},
          {"ASK { //a }", 7, "expected a pattern or '}', found '/'", "a tree pattern goes inside XML { … }"},
          {"ASK { FILTER(1 and 2) }", 16, "expected an operator or ')', found 'and'",
           "in an expression, write && and ||"},
          {"ASK { FILTER(1 == 2) }", 17, "expected an expression, found '='", "equality is a single '='"},
          {"ASK { ?s ?p ?o SELECT * {} }", 16, "expected a pattern, '}', '.', ',' or ';', found 'SELECT'",
           "a subquery has braces of its own: { SELECT … }"},
          {"ASK { ?s ?p ?o UNION {} }", 16, "expected a pattern, '}', '.', ',' or ';', found 'UNION'",
           "both sides of UNION have braces: { … } UNION { … }"},
          {"@prefix a: <b> . ASK {}", 1,
           "expected ASK, BASE, CONSTRUCT, DESCRIBE, PREFIX, SELECT or '(', found '@prefix'",
           "write PREFIX, with no '@' before it and no '.' after the IRI"},
          {"PREFIX a:b <c> ASK {}", 8, "a prefix ends at its colon", "did you mean 'a:'?"},
          {"ASK { XML { a/b } }", 13,
           "expected 'doc(…)', a variable, an IRI in angle brackets, '/' or '//', found 'a'",
           "a path begins with '/' or '//'"},
          {"ASK { XML { rdf:a } }", 13,
           "expected 'doc(…)', a variable, an IRI in angle brackets, '/' or '//', found 'rdf:a'",
           "a start node is a variable or an IRI in angle brackets; a path begins with '/' or '//'"},
          {"ASK { XML { //a[//b] } }", 17, "expected a condition, 'last()' or an integer, found '//'",
           "a path in a condition starts at its step: write './/'"},
          {"ASK { XML { //a[upper()] } }", 22,
           "expected an operator, 'and', 'or', '{', '[', ']', '/' or '//', found '('",
           "conditions have only contains, starts-with, ends-with, matches, count, normalize-space and not; "
           "for more, bind the value and use FILTER"},
          {"ASK { XML { //a[last() - 1] } }", 24, "expected ']', found '-'",
           "last() stands alone in its brackets; the one before the last is "
           "[last()]/preceding-sibling::*[1]"},
          {"ASK { XML { //@(a|b) } }", 16, "expected a prefix with its colon, '*' or a name, found '('",
           "each alternative has its own '@': (@a|@b)"},
          {R"q(ASK { XML { //a[startswith(., "x")] } })q", 27,
           "expected an operator, 'and', 'or', '{', '[', ']', '/' or '//', found '('",
           "did you mean 'starts-with'?"},
          {"ASK { XML { //a/./b } }", 17, "expected a name, '@', '*', 'text()' or an axis, found '.'",
           "'.' can only start a condition; in a path, write self::node()"},
          {"ASK { XML { //a[b && c] } }", 19,
           "expected an operator, 'and', 'or', '{', '[', ']', '/' or '//', found '&'",
           "in a tree pattern, write and, or and not(…)"},
          {"ASK { XML { //a {?s} } }", 18, "expected a name, found '?s'",
           "a binding is a kind and a term: {uri ?node, val ?text}"},
          {"ASK { XML { //a[b = c] } }", 21,
           "expected a variable, a string, an integer or a decimal number, found 'c'",
           "a string goes in quotes"},
          {R"q(ASK { XML { doc("x") } })q", 17, R"q(expected an IRI or a variable, found '"x"')q",
           "a document is named by an IRI: doc(<file.xml>)"},

          {"ASK { XML { /xml:1 } }", 14, "'xml:1' is not an XML name"},
          {"CONSTRUCT { XML { <a>x & y</a> } } {}", 24, "'&' cannot stand here in XML text", "write &amp;"},
          {"CONSTRUCT { XML { <a>x } } {}", 24, "'}' cannot stand here in XML text",
           "write }} for a brace, or close the element first"},
          {"CONSTRUCT { XML { //a } } {}", 19, "expected a start tag, found '/'",
           "in a template, XML { … } holds elements; tree patterns go into WHERE"},
      });
}

TEST(Diagnostics, RefuseWhatTheLanguageLacks) {
  expectDiagnostics(
      Diagnostic::Severity::Error,
      {
          {"ASK { SELECT * FROM <g> {} }", 16, "a subquery cannot have FROM",
           "move it to the outer query, or use GRAPH"},
          {"INSERT DATA { <a> <b> <c> }", 1, "SPARQL Update is not supported",
           "queries only read; CONSTRUCT builds new data"},
          {"ASK { SERVICE ?s {} }", 15, "a SERVICE cannot be a variable",
           "write its address; for several, use UNION"},
          {"ASK { SERVICE <urn:s> {} }", 15, "the address of a SERVICE starts with http:// or https://"},
          {"ASK { SERVICE <s> { XML { /a } } }", 21, "a SERVICE has no XML documents",
           "move this out of the SERVICE"},
          {"ASK { ?s ?p ?o FILTER EXISTS { SERVICE <s> { ?s ?q ?r FILTER(?r = ?o) } } }", 67,
           "a SERVICE under EXISTS cannot read '?o' from outside",
           "move the condition out of the SERVICE, or use a variable with another name"},
      });
}

TEST(Diagnostics, NameStaticErrors) {
  expectDiagnostics(
      Diagnostic::Severity::Error,
      {

          {"($x) :- ($s, $p, $o)", 2, "nothing in the query's body binds '?x'"},

          {"CONSTRUCT { ?x a <C> } {}", 13, "nothing in the query's body binds '?x'"},
          {"ASK { ?s rdsf:label 1, 2 }", 10, "undeclared prefix 'rdsf:'", "did you mean 'rdfs:'?"},
          {"ASK { XML { //tei:p } }", 15, "undeclared prefix 'tei:'", "declare it first: PREFIX tei: <…>"},
          {"ASK { ?s ?p ?o BIND(1 AS ?o) }", 26, "'?o' is already bound here",
           "choose a new name; to compare, use FILTER"},
          {"SELECT (1 AS ?o) { ?s ?p ?o }", 14, "'?o' is already bound here",
           "choose a new name; to compare, use FILTER"},
          {"SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", 8, "'?s' is neither grouped nor inside an aggregate",
           "add it to GROUP BY, or write SAMPLE(?s)"},
          {"ASK { ?s ?p ?o } GROUP BY ?s HAVING (?o)", 38, "'?o' is neither grouped nor inside an aggregate",
           "add it to GROUP BY, or write SAMPLE(?o)"},
          {"SELECT * { ?s ?p ?o } GROUP BY ?s", 8, "SELECT * cannot go with grouping",
           "list the keys and the aggregates"},
          {"ASK { FILTER(COUNT(*)) }", 14, "an aggregate cannot stand in FILTER", "HAVING filters groups"},
          {"ASK { BIND(COUNT(*) AS ?n) }", 12, "an aggregate cannot stand in BIND",
           "name it in SELECT: (COUNT(?x) AS ?n)"},
          {"ASK {} GROUP BY COUNT(*)", 17, "an aggregate cannot stand in GROUP BY",
           "group by its result in an outer query"},
          {"SELECT (MAX(COUNT(*)) AS ?n) {}", 13, "an aggregate cannot stand inside another",
           "compute the inner one in a subquery"},
          {"SELECT (SUM(*) AS ?n) {}", 12, "SUM takes one expression"},
          {R"q(SELECT (SUM(1; SEPARATOR = "") AS ?n) {})q", 16, "only GROUP_CONCAT takes a separator"},
          {"ASK { FILTER(STR(DISTINCT 1)) }", 18, "'DISTINCT' belongs in an aggregate, and 'STR' is none"},
          {R"q(ASK { FILTER(STRLNE("")) })q", 14, "unknown function 'STRLNE'", "did you mean 'STRLEN'?"},
          {"ASK { FILTER(<f>(1)) }", 14, "unknown function 'f'",
           "the functions with an IRI are casts such as xsd:integer; only inside a SERVICE can there be "
           "others"},
          {R"q(ASK { FILTER(SUBSTR("")) })q", 14, "'SUBSTR' takes 2 or 3 arguments, not 1"},
          {"ASK { FILTER(BOUND(1)) }", 20, "BOUND takes a variable"},
          {"ASK { VALUES (?a ?b) { (1) } }", 24, "this row has the wrong number of values: 1, not 2",
           "give one for each variable; UNDEF leaves a variable unbound"},
          {"ASK { VALUES (?a ?a) {} }", 18, "'?a' is listed twice"},
          {"ASK { _:b <p> 1 { _:b <p> 2 } }", 19, "the blank node '_:b' is used in two groups",
           "a variable can join across groups"},
          {"ASK {} LIMIT -1", 14, "this number cannot be negative"},
          {"ASK { XML { //a {url ?x} } }", 18, "unknown binding 'url'", "did you mean 'uri'?"},
          {"ASK { XML { //a[not(b = ?x)] } }", 25, "a variable cannot stand under 'not'",
           "use FILTER NOT EXISTS with a second pattern"},
          {"ASK { XML { //a[b or c[d {uri ?x}]] } }", 31, "a variable cannot stand under 'or'",
           "use UNION with one pattern for each case"},
          {"ASK { XML { //a[b < ?x] } }", 21, "a variable can follow only '=', not '<'",
           "bind the value with {val ?v}, and compare in a FILTER"},
          {"ASK { XML { //a[0] } }", 17, "positions count from 1"},
          {"ASK { XML { //a[b = ?x][1] } }", 21, "a variable cannot stand before a position",
           "bind it after the position: p[@n][1][@n = ?n]"},
          {"ASK { XML { //a {uri ?x}[last()] } }", 22, "a variable cannot stand before a position",
           "bind it after the position: p[@n][1][@n = ?n]"},
          {"ASK { XML { //a[count(b {uri ?x}) = 1] } }", 30, "a variable cannot stand under 'count'",
           "group the solutions, and use COUNT"},
          {"ASK { XML { //a[count(b) = ?n] } }", 28, "a count is compared with a number",
           "to get the count itself, group the solutions and use COUNT"},
          {"ASK { XML { /a/ancester::b } }", 16, "unknown axis 'ancester'", "did you mean 'ancestor'?"},
          {"ASK { XML { /a/attribute::b } }", 16, "unknown axis 'attribute'",
           "an attribute is written @name"},
          {"ASK { XML { /a//.. } }", 17, "an axis or '..' cannot follow '//'",
           "write '/' before it, or //node()/ for every node below"},
          {"ASK { XML { /a/parent::@b } }", 16, "an attribute test takes no axis",
           "lead to its element first: ancestor::*/@n"},
          {"ASK { XML { /(a|@b) } }", 18, "alternatives are either all attributes or none",
           "use UNION with a pattern for each kind"},
          {"ASK { XML { /a[. contains text '?!'] } }", 32, "this string has no word",
           R"q(to look for other characters, write contains(., "…"))q"},
          {"ASK { XML { /a[contains(., 'x', 'i')] } }", 33, "'contains' takes 2 arguments, not 3"},
          {"ASK { XML { /a {cont ?c without b} } }", 17, "only 'val' and 'norm' take 'without'"},
          {"ASK { XML { /a {val ?c without @b} } }", 33,
           "an attribute is no part of its element's text, so it cannot be left out"},
          {"ASK { XML { /a {order 'x'} } }", 23, "a place has no spelling, so 'order' takes a variable"},
          {"SELECT (MIN(?o) AS ?m) { XML { /a {order ?o} } }", 20, "'?m' is a place, which has no spelling",
           "sort, compare or group by it, or list it in {each …}; {uri ?u} names the node"},
          {"CONSTRUCT { XML { <a>{?p}</a> } } { XML { /a {order ?o} } BIND(?o AS ?p) }", 23,
           "'?p' is a place, which has no spelling",
           "sort, compare or group by it, or list it in {each …}; {uri ?u} names the node"},
          {"CONSTRUCT { XML { <a {each ?s}/> } } { ?s ?p ?o }", 22,
           "the outermost element cannot have {each …}",
           "it repeats by itself, once for each distinct binding of its variables"},
          {"SELECT (SUM(?o; ORDER BY ?s) AS ?n) { ?s ?p ?o }", 17, "only GROUP_CONCAT takes ORDER BY"},
          {"CONSTRUCT WHERE { XML { //a } }", 19, "CONSTRUCT WHERE takes only triple patterns",
           "give a template: CONSTRUCT { … } WHERE { … }"},
          {"CONSTRUCT { <a> <p>+ 1 } {}", 17, "a template cannot hold a property path"},
          {"CONSTRUCT { XML { <a></b> } } {}", 22, "expected '</a>', found '</b>'"},
          {R"q(CONSTRUCT { XML { <a b="" b=""/> } } {})q", 27, "this element already has the attribute 'b'"},
          {"CONSTRUCT { XML { <a>&nbsp;</a> } } {}", 22, "unknown entity '&nbsp;'",
           "XML has &lt; &gt; &amp; &quot; and &apos;; write others by number, as in &#xA0;"},
          {"CONSTRUCT { XML { <a>&#0;</a> } } {}", 22, "'&#0;' is not a character that XML allows"},
          {"CONSTRUCT { XML { <a {val ?x}/> } } {}", 23, "expected 'uri' or 'each', found 'val'",
           "in a template, only {uri ?x} and {each ?x …} can stand in a tag"},
          {"CONSTRUCT { XML { <a {uri ?x} {uri ?y}/> } } {}", 31, "this element already has {uri …}"},
          {"CONSTRUCT { XML { <a {uri ?s}/> } } { ?s ?p ?o }", 27, "'?s' is already bound here",
           "choose a new name; to compare, use FILTER"},
          {"CONSTRUCT { XML { <a {uri ?x}>{?x}</a> } } {}", 32,
           "'?x' names a new node, so only the template's triples can use it"},
          {R"q(CONSTRUCT { XML { <a xmlns="{?s}"/> } } { ?s ?p ?o })q", 22,
           "a namespace cannot come from a variable"},
          {R"q(CONSTRUCT { XML { <a xmlns:p=""/> } } {})q", 22,
           "XML does not allow this namespace declaration"},
      });
}

TEST(Diagnostics, WarnOfLikelyMistakes) {
  expectDiagnostics(
      Diagnostic::Severity::Warning,
      {
          {"ASK { ?a <p> ?b XML { //c {uri ?c} } }", 17,
           "this pattern shares no variable with those before it",
           "each of its solutions is paired with each of theirs (a Cartesian product); is a variable "
           "misspelled?"},
          {"ASK { ?a <p> ?b . ?c <p> ?d FILTER(?b != ?d) }", 19,
           "this pattern shares no variable with those before it",
           "each of its solutions is paired with each of theirs (a Cartesian product); a FILTER avoids that "
           "only with =, <, <=, > or >= between an expression of each"},
          {"SELECT ?nmae { ?s ?p ?name }", 8, "nothing in the query's body binds '?nmae'",
           "did you mean '?name'?"},
          {"SELECT ?x { MINUS { ?x ?p ?o } }", 8, "nothing in the query's body binds '?x'",
           "it occurs only in an expression, under MINUS, or in a subquery that does not select it"},
          {"ASK { ?s ?p ?name FILTER(?nme) }", 26, "'?nme' is never bound", "did you mean '?name'?"},
      });
}

TEST(Diagnostics, DoNotCallConnectedPatternsAProduct) {
  for (const char *body :
       {"?a <p> ?b . ?c <p> ?d . ?b <q> ?d", "?a <p> [ <q> ?b ]", "?a <p> ?b . <s> <p> <o>",
        "?a <p> ?b . ?c <p> ?d FILTER(?b < ?d)", "?a <p> ?b BIND(IRI(?b) AS ?c) XML { ?c }",
        "?a <p> ?b VALUES ?c { 1 }", "{ ?a <p> 1 } UNION { ?b <p> 2 }",
        "?a <p> ?b { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } }"})
    EXPECT_EQ(renderedDiagnostics(lowerText("ASK { " + std::string(body) + " }")), "");
}

TEST(Diagnostics, ShowThePlaceUnderItsLine) {
  EXPECT_EQ("\n" + renderedDiagnostics(lowerText("ASK {\n\tXML { //é/詩 {url ?a} } # \x1B[2J\n}")), R"(
q.xrq:2:15: error: unknown binding 'url'
 XML { //é/詩 {url ?a} } # �[2J
               ^~~
note: did you mean 'uri'?
)");
}

TEST(Diagnostics, ShowNoMarkThatTurnsTheLineAround) {
  EXPECT_NE(renderedDiagnostics(lowerText("ASK { ?s p:q 1 } # a\xE2\x80\xAEz")).find("# a\uFFFDz"),
            std::string::npos);
}

TEST(Diagnostics, CutLongLines) {
  const std::string padding(1000, ' ');
  EXPECT_LT(renderedDiagnostics(lowerText("ASK {" + padding + "?s p:q 1" + padding + "}")).size(), 500U);
}

TEST(Diagnostics, ComeSeveralInARun) {
  EXPECT_EQ(linesWithDiagnostics(R"(SELECT ?a, ?b {
      ?a <p> .
      OPTIONL { ?a <p> ?b } .
      ?a <p> ?b .
      ?a x:y ?c
      FILTER(?a == 1)
      OPTIONAL { XML { a/b } ?a <p> 1 }
      XML { //a {url ?b} } })"),
            (std::vector<unsigned>{1, 2, 3, 5, 6, 7, 8}));
  EXPECT_EQ(linesWithDiagnostics("($x) :- ($x, a),\n($x, a, <C>),\n($x, <p> 1),\nXML { //a[0] } ."),
            (std::vector<unsigned>{1, 3, 4}));
  EXPECT_EQ(linesWithDiagnostics("SELECT\u00A0?x {\n?s\u00A0?p ?o }"), (std::vector<unsigned>{1, 1, 2}));
}

TEST(Diagnostics, DoNotCascadeFromAMissingBrace) {
  EXPECT_EQ(linesWithDiagnostics("SELECT ?a {\nXML { //a {uri ?a}\n?a ?p ?o .\n}"), std::vector<unsigned>{3});
}

TEST(Diagnostics, StopWhenThereAreTooMany) {
  std::string query = "ASK {";
  for (int count = 0; count < 50; ++count)
    query += " ?s ?p .";
  const Lowered lowered = lowerText(query + "}");
  ASSERT_EQ(lowered.diagnostics.size(), 21U);
  EXPECT_EQ(lowered.diagnostics.back().message, "too many errors; stopping here");
}

} // namespace
} // namespace xrqc::frontend

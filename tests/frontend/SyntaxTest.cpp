#include "Lower.h"

#include "ir/Analysis.h"

namespace xrqc::frontend {
namespace {

using Translations = std::vector<std::pair<std::string, std::string>>;

template <typename Kind>
const Kind &firstOperator(const ir::Plan &plan) {
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *found = plan.getIf<Kind>(id))
      return *found;
  throw std::runtime_error("no such operator");
}

TEST(TreePatterns, AreNormalised) {
  const Translations patterns = {
      {"doc(<d.xml>) {cont ?c}", "doc(<http://b/d.xml>) {cont ?c}"},
      {"doc(:d)/a", "doc(<http://e/d>)/a"},
      {"?n {name ?m}//text()[2]", "?n {name ?m}//text()[2]"},
      {"/a {URI :x, norm 'y', ref ?r} /xml:*/@xml:id",
       R"(/a {uri "http://e/x", norm "y", ref ?r}/xml:*/@xml:id)"},
      {"//a[b/@c = ?v]", "//a[b/@c {val ?v}]"},
      {"//a[. = ?v and (.//b and . != 'x')]", R"(//a[.//b][. != "x"] {val ?v})"},
      {"//a[. {uri ?u}/b][.]", "//a[b] {uri ?u}"},
      {"//a[b<3][c>=-1.5e1]", "//a[b[. < 3]][c[. >= -15]]"},
      {"//a[contains(b, 'x') or STARTS-WITH(., 'y')]", R"(//a[b[contains(., "x")] or starts-with(., "y")])"},
      {"//a[not(b[c and d] and . {name 'e'}) or .]", R"(//a[not(b[c][d] and . {name "e"}) or .])"},
      {"/select/a/text/val/not/doc/XML/contains", "/select/a/text/val/not/doc/XML/contains"},
      {"//or[and and not or or and * and (text)]", "//or[(and and not) or (or and * and text)]"},
      {"//é-1.x # note\n [ 1 ]", "//é-1.x[1]"},
  };
  for (const auto &[written, expected] : patterns) {
    const ir::Plan plan = validPlan("ASK { xml { " + written + " } }");
    ir::TreePattern pattern = firstOperator<ir::FetchXml>(plan).patterns.front();
    std::vector<ir::Binding> &last = pattern.steps.back().bindings;
    ASSERT_EQ(last.back().kind, ir::BindingKind::Identity);
    EXPECT_TRUE(plan[std::get<ir::VarId>(last.back().target)].hidden);
    last.pop_back();
    EXPECT_EQ(ir::formatPattern(plan, pattern), expected);
  }
}

TEST(TreePatterns, NamespacesOfNodeTests) {
  const ir::Plan plan = validPlan("ASK { XML { /a/:b/@c/@* } }");
  const std::vector<ir::Step> &steps = firstOperator<ir::FetchXml>(plan).patterns.front().steps;
  EXPECT_EQ(steps[1].test.namespaceUri, std::nullopt);
  EXPECT_EQ(steps[2].test.namespaceUri, "http://e/");
  EXPECT_EQ(steps[3].test.namespaceUri, "");
  EXPECT_EQ(steps[4].test.namespaceUri, std::nullopt);
}

TEST(Expressions, OperatorsFunctionsAndTerms) {
  const Translations expressions = {
      {"?a<?b&&?c>1", "(?a < ?b) && (?c > 1)"},
      {"?a<=?b||?c>=<x>", "(?a <= ?b) || (?c >= <http://b/x>)"},
      {"?a-1-2*-?b/+3", R"((?a - 1) - ((2 * (-?b)) / "+3"^^xsd:integer))"},
      {"!bound($a) && ?a NOT IN () && ?a in (1, 2)", "(!BOUND(?a)) && (?a NOT IN ()) && (?a IN (1, 2))"},
      {"isUri(uri(xsd:string(?a)))", "isIRI(IRI(xsd:string(?a)))"},
      {"COALESCE(1.50, 1e3, TRUE)",
       R"(COALESCE("1.50"^^xsd:decimal, "1e3"^^xsd:double, "true"^^xsd:boolean))"},
      {R"(CONCAT('a'@EN-gb, "b"^^xsd:string, ""^^:t))", R"(CONCAT("a"@en-gb, "b", ""^^:t))"},
      {"'''a'\n#\"\\t\\u00e9\\U0001F600'''", R"("a'\n#\"\té😀")"},
      {R"(:a\/b.c%20)", "<http://e/a/b.c%20>"},
  };
  for (const auto &[written, expected] : expressions) {
    const ir::Plan plan = validPlan("ASK { ?a ?b ?c FILTER(" + written + ") }");
    EXPECT_EQ(ir::formatExpression(plan, firstOperator<ir::Filter>(plan).condition), expected);
  }
}

TEST(Expressions, ListsOfTermsHoldNoOperators) {
  const ir::Plan plan =
      validPlan("SELECT * { FILTER(1) (1 -2 <x>) ?p 3 } ORDER BY (1) VALUES (?a ?b) { (1 <y>) }");
  EXPECT_EQ(firstOperator<ir::Values>(plan).table.rows[0][1].text, "http://b/y");
  EXPECT_EQ(plan.getIf<ir::Triples>(firstOperator<ir::FetchRdf>(plan).body)->patterns.size(), 7U);
}

TEST(Expressions, GroupConcatKeepsItsSeparator) {
  const ir::Plan plan = validPlan("SELECT (group_concat(DISTINCT ?o; separator='|') AS ?all) { ?s ?p ?o }");
  EXPECT_EQ(firstOperator<ir::Group>(plan).aggregates.front().separator, "|");
}

TEST(Declarations, ApplyInOrder) {
  const ir::Plan plan = validPlan("PREFIX owl: <o#> BASE <sub/> PREFIX : <p#> ASK {}");
  EXPECT_EQ(plan.base, "http://b/sub/");
  std::string names;
  for (const ir::Prefix &prefix : plan.prefixes)
    names += prefix.name + ": ";
  EXPECT_EQ(names, ": owl: rdf: rdfs: xsd: xml: ");
  EXPECT_EQ(plan.prefixes[0].iri, "http://b/sub/p#");
  EXPECT_EQ(plan.prefixes[1].iri, "http://b/o#");
}

std::string showTemplateText(const ir::Plan &plan, const ir::TemplateText &text) {
  const auto *variable = std::get_if<ir::VarId>(&text);
  return variable ? "?" + plan[*variable].name : ir::quoteString(std::get<std::string>(text));
}

std::string showTemplate(const ir::Plan &plan, const ir::TemplateNode &node) {
  if (node.text)
    return showTemplateText(plan, *node.text);
  auto showName = [](const ir::TemplateName &name) {
    return (name.namespaceUri.empty() ? "" : "{" + name.namespaceUri + "}") + name.localName;
  };
  std::string shown = "(" + showName(node.name) + (node.uri ? "=?" + plan[*node.uri].name : "");
  for (const ir::TemplateAttribute &attribute : node.attributes) {
    shown += " @" + showName(attribute.name) + "=";
    for (const ir::TemplateText &piece : attribute.value)
      shown += showTemplateText(plan, piece);
  }
  for (const ir::TemplateNode &child : node.children)
    shown += " " + showTemplate(plan, child);
  return shown + ")";
}

TEST(Templates, FollowXmlAndDropBoundarySpace) {
  const Translations templates = {
      {R"(<a {uri ?q} b="x{?v}'" c='"'>t{ ?v }</a >)", R"((a=?q @b="x"?v"'" @c="\"" "t" ?v))"},
      {"<a>\n <b/> {?v} <c> x </c> &#32;</a>", R"((a (b) ?v (c " x ") "  "))"},
      {"<a>{{{?v}}} &lt;&#xE9;<![CDATA[<{]]><!-- c --> # d</a>", R"((a "{" ?v "} <é<{ # d"))"},
      {"<a b='1\n2&#10;'/>", R"((a @b="1 2\n"))"},
      {"<a xmlns='d' b='' xml:id='i'><c xmlns=''/><e/></a>",
       R"(({d}a @b= @{http://www.w3.org/XML/1998/namespace}id="i" (c) ({d}e)))"},
      {"<p:a><p:b xmlns:p='inner'/><p:c/></p:a>", "({urn:p}a ({inner}b) ({urn:p}c))"},
  };
  for (const auto &[written, expected] : templates) {
    const ir::Plan plan = validPlan("PREFIX p: <urn:p> CONSTRUCT { XML { " + written + " } } { ?s ?p ?v }");
    EXPECT_EQ(showTemplate(plan, plan.construct.trees.front()), expected);
  }
}

TEST(Templates, LeaveNewNodesOutOfTheHead) {
  const ir::Plan plan = validPlan(
      "CONSTRUCT { ?q :p _:x, _:x, [] XML { <a {uri ?q}>{?v}</a> <b/> } ?q :q ?n } { XML { ?n {val ?v} } }");
  EXPECT_EQ(plan.form, ir::QueryForm::Construct);
  EXPECT_EQ(ir::formatVariables(plan, plan.head), "?v ?n");
  EXPECT_EQ(plan.construct.trees.size(), 2U);
  const std::vector<ir::TriplePattern> &triples = plan.construct.triples;
  ASSERT_EQ(triples.size(), 4U);
  EXPECT_EQ(std::get<ir::Term>(triples[0].object).kind, ir::TermKind::Blank);
  EXPECT_EQ(triples[0].object, triples[1].object);
  EXPECT_NE(triples[0].object, triples[2].object);
}

TEST(Ast, PrintsANodeALine) {
  EXPECT_EQ("\n" + lowerText("SELECT ?x { XML { //a[b = ?x] } } LIMIT 1", {.printAst = true}).ast, R"(
Query
  Select
    Projection
      Variable "x"
    Group
      Tree
        Start "document"
        Step "//"
          ElementTest "a"
          Compare "="
            Path
              Step "/"
                ElementTest "b"
            Variable "x"
    Limit "1"
)");
}

} // namespace
} // namespace xrqc::frontend

#include "Lowering.h"

#include "ir/Error.h"
#include "runtime/results/Construct.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

using runtime::Format;
using ResultRows = std::vector<std::vector<ir::Term>>;

std::string written(const std::string &query, const ResultRows &rows, const runtime::WriterOptions &options) {
  const ir::Plan plan = lowerExample(query);
  runtime::ValuePool pool;
  std::string out;
  const auto writer = runtime::ResultWriter::create(plan, pool, options, [&](std::string_view text) {
    out += text;
    return true;
  });
  for (const std::vector<ir::Term> &row : rows)
    writer->write(runtime::internRows({plan.head, {row}}, pool));
  writer->finish();
  return out;
}

std::string writtenPairs(const ResultRows &rows, const runtime::WriterOptions &options) {
  return written("SELECT ?a ?b { ?a :p ?b }", rows, options);
}

std::string writtenCell(std::string_view text, const runtime::WriterOptions &options) {
  return written("SELECT ?a { ?a :p :o }", {{untypedTerm(text)}}, options);
}

ResultRows mixedRows() {
  return {{ir::Term::iri("http://example.org/a"), ir::Term::literal("x,\"<y>\"\n", "@en")},
          {{}, xsdTerm("-1", "integer")}};
}

TEST(ResultWriter, WritesTheStandardFormats) {
  EXPECT_EQ(writtenPairs(mixedRows(), {Format::Tsv}),
            "?a\t?b\n<http://example.org/a>\t\"x,\\\"<y>\\\"\\n\"@en\n\t-1\n");
  EXPECT_EQ(writtenPairs(mixedRows(), {Format::Csv}),
            "a,b\r\nhttp://example.org/a,\"x,\"\"<y>\"\"\n\"\r\n,-1\r\n");
  EXPECT_EQ(writtenPairs(mixedRows(), {Format::Json}), R"({"head":{"vars":["a","b"]},"results":{"bindings":[
{"a":{"type":"uri","value":"http://example.org/a"},"b":{"type":"literal","value":"x,\"<y>\"\n","xml:lang":"en"}},
{"b":{"type":"literal","value":"-1","datatype":"http://www.w3.org/2001/XMLSchema#integer"}}
]}}
)");
  EXPECT_EQ(writtenPairs({mixedRows()[0]}, {Format::Xml}), R"(<?xml version="1.0" encoding="UTF-8"?>
<sparql xmlns="http://www.w3.org/2005/sparql-results#">
  <head>
    <variable name="a"/>
    <variable name="b"/>
  </head>
  <results>
    <result>
      <binding name="a"><uri>http://example.org/a</uri></binding>
      <binding name="b"><literal xml:lang="en">x,"&lt;y&gt;"
</literal></binding>
    </result>
  </results>
</sparql>
)");
}

TEST(ResultWriter, WritesEmptyAnswersAndAsk) {
  EXPECT_EQ(writtenPairs({}, {Format::Tsv}), "?a\t?b\n");
  EXPECT_EQ(writtenCell("", {Format::Csv}), "a\r\n\"\"\r\n");
  EXPECT_EQ(written("ASK {}", ResultRows(1), {Format::Json}), "{\"head\":{},\"boolean\":true}\n");
  EXPECT_EQ(written("ASK {}", {}, {Format::Table}), "false\n");
  EXPECT_NE(written("ASK {}", {}, {Format::Xml}).find("<boolean>false</boolean>"), std::string::npos);
  EXPECT_THROW(writtenPairs({}, {Format::Turtle}), ir::Error);
}

TEST(ResultWriter, EscapesWhatATerminalWouldObey) {
  const std::string text = "\x1b[0m\xC2\x9B\xE2\x80\xAE\x9b", escaped = "\\u001B[0m\\u009B\\u202E\uFFFD";
  for (Format format : {Format::Table, Format::Tsv, Format::Json})
    EXPECT_NE(writtenCell(text, {format}).find(escaped), std::string::npos);
  EXPECT_NE(writtenCell("\r\xC2\x9B", {Format::Xml}).find(">&#xD;&#x9B;<"), std::string::npos);
  EXPECT_THROW(writtenCell(text, {Format::Xml}), ir::Error);
}

TEST(ResultWriter, GuardsFormulasInCsv) {
  for (const std::string formula : {"=1+1", "+A1", "-1+1", "@SUM(A1)", " =1"}) {
    EXPECT_EQ(writtenCell(formula, {Format::Csv}), "a\r\n'" + formula + "\r\n");
    EXPECT_EQ(writtenCell(formula, {.format = Format::Csv, .rawCsv = true}), "a\r\n" + formula + "\r\n");
  }
  EXPECT_EQ(writtenCell("-1.5e3", {Format::Csv}), "a\r\n-1.5e3\r\n");
}

TEST(ResultWriter, FitsATableToItsWidth) {
  const ResultRows rows = {
      {ir::Term::iri("http://example.org/base/d.xml#x"), untypedTerm("one two three four")},
      {untypedTerm("漢字e\u0301"), xsdTerm("12", "integer")},
      {ir::Term::iri("http://example.org/a"), {}}};
  EXPECT_EQ(writtenPairs(rows, {.format = Format::Table, .width = 21}), "a          b\n"
                                                                        "---------  ----------\n"
                                                                        "<d.xml#x>  one two\n"
                                                                        "           three four\n"
                                                                        "漢字e\u0301              12\n"
                                                                        ":a\n"
                                                                        "(3 rows)\n");
  EXPECT_EQ(writtenPairs({rows[0]}, {.format = Format::Table, .width = 16}),
            "a  <d.xml#x>\nb  one two three\n   four\n\n(1 row)\n");
}

/// The rows are over ?a and ?b.
runtime::Constructed constructed(const std::string &shape, const ResultRows &rows,
                                 Format format = Format::Turtle, const std::string &modifiers = "") {
  const ir::Plan plan = lowerExample("CONSTRUCT { " + shape + " } { ?a :p ?b } " + modifiers);
  ir::Variables columns;
  for (const char *name : {"a", "b"})
    for (ir::VarId id; id.index < plan.variableCount(); ++id.index)
      if (plan[id].name == name)
        columns.insert(id);
  ExampleRun run;
  return runtime::construct(plan, runtime::internRows({columns, rows}, run.pool).project(plan.head), run.pool,
                            format, run.allowance);
}

std::string underRoot(const std::string &trees) {
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xr>\n" + trees + "</xr>\n";
}

TEST(Construct, WritesASetOfLegalTriples) {
  const ir::Term x = ir::Term::iri("http://example.org/x");
  const ResultRows rows = {
      {x, xsdTerm("2", "integer")}, {x, {}}, {untypedTerm("no subject"), x}, {x, blankTerm("n")}};
  EXPECT_EQ(constructed("?a :q ?b ; a :T", rows).triples,
            "@prefix : <http://example.org/> .\n\n:x a :T ;\n    :q 2,\n        _:b1 .\n");
  EXPECT_EQ(
      constructed("[] <urn:q> ?b", {{x, untypedTerm("v")}, {x, untypedTerm("v")}}, Format::NTriples).triples,
      "_:b1 <urn:q> \"v\" .\n_:b2 <urn:q> \"v\" .\n");
}

TEST(Construct, OrdersTreesByTheQueryAndThenByTheirText) {
  const std::string shape = "XML { <q {uri ?q}>{?a}</q> } ?q <urn:n> ?b";
  const ResultRows rows = {{untypedTerm("z"), untypedTerm("1")},
                           {untypedTerm("y&"), untypedTerm("2")},
                           {untypedTerm("x"), untypedTerm("2.0")},
                           {untypedTerm("z"), untypedTerm("3")}};
  EXPECT_EQ(constructed(shape, rows).trees, underRoot("<q>x</q>\n<q>y&amp;</q>\n<q>z</q>\n"));
  const runtime::Constructed ordered = constructed(shape, rows, Format::NTriples, "ORDER BY ?b");
  EXPECT_EQ(ordered.trees, underRoot("<q>z</q>\n<q>x</q>\n<q>y&amp;</q>\n"));
  EXPECT_EQ(ordered.triples,
            "<trees.xml#/xr/q> <urn:n> \"1\" .\n<trees.xml#/xr/q> <urn:n> \"3\" .\n"
            "<trees.xml#/xr/q(2)> <urn:n> \"2.0\" .\n<trees.xml#/xr/q(3)> <urn:n> \"2\" .\n");
}

TEST(Construct, NamesNewNodesAmongInsertedOnes) {
  const runtime::Constructed built =
      constructed(R"(XML { <q xmlns="urn:q" xml:id="{?b}" {uri ?q}>{?a}<p {uri ?p}/></q> } ?q <urn:has> ?p)",
                  {{contentTerm(R"(<p><!--c--><t:p xmlns:t="urn:t"></t:p></p>)"), untypedTerm("one")}});
  EXPECT_EQ(
      built.trees,
      underRoot(
          R"(<q xmlns="urn:q" xml:id="one"><p xmlns=""><!--c--><t:p xmlns:t="urn:t"></t:p></p><p></p></q>)"
          "\n"));
  EXPECT_EQ(built.triples, "<trees.xml#one> <urn:has> <trees.xml#/xr/q/p(2)> .\n");
}

TEST(Construct, InsertsOnlyWellFormedXml) {
  auto tree = [](const ir::Term &value) {
    return constructed(R"(XML { <q n="{?b}">{?a}</q> })", {{value, {}}}).trees;
  };
  const std::string xmlLiteral = "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral";
  EXPECT_EQ(tree(ir::Term::literal("a<b/>", xmlLiteral)), underRoot("<q>a<b></b></q>\n"));
  EXPECT_EQ(tree(ir::Term::literal("</q><q>", xmlLiteral)), underRoot("<q>&lt;/q&gt;&lt;q&gt;</q>\n"));
  EXPECT_EQ(tree(contentTerm("n=\"]]>&amp;\"")), underRoot("<q>n=\"]]&gt;&amp;\"</q>\n"));
  EXPECT_THROW(tree(contentTerm("<a @click=\"\"></a>")), ir::Error);
  EXPECT_THROW(tree(ir::Term::literal("\x01")), ir::Error);
}

} // namespace
} // namespace xrqc::testing

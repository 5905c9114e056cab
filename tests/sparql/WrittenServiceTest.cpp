// A SERVICE that needs what only its endpoint knows.

#include "MockEndpoint.h"
#include "ir/Iri.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

ProcessResult runWithItems(const std::string &select, const std::string &group) {
  const TemporaryFolder folder;
  const std::string items = folder.write("items.xml", "<r><i ref='urn:item:1'/><i ref='urn:item:3'/></r>");
  return runXrqc({"run", "--xml", items, "--format", "csv", "-e",
                  "PREFIX wikibase: <http://wikiba.se/ontology#> SELECT " + select +
                      " { XML { //i/@ref {ref ?item} } " + group + " } ORDER BY ?item"});
}

TEST(WrittenService, UsesAFunctionOfTheEndpoint) {
  SparqlServer &server = serverNamed("virtuoso");
  server.loadText(repeated("<urn:item:#> <urn:written> 'name #' .", 5));
  const ProcessResult result =
      runWithItems("?item ?start", "SERVICE <" + server.address() +
                                       "> { ?item <urn:written> ?n BIND (<bif:left>(?n, 2) AS ?start) }");
  EXPECT_EQ(result.out, "item,start\r\nurn:item:1,na\r\nurn:item:3,na\r\n") << result;
}

TEST(WrittenService, GoesUnchangedWithItsKeysAndTheColumnsThatTheServerBinds) {
  const std::string labels = "SERVICE wikibase:label { ?item <urn:label> ?own FILTER (?own != '''a\n b''') }";
  for (const std::string &group : {"{ ?item <urn:p> ?o " + labels + " }", "{ " + labels + " }"}) {
    const Proxy proxy([](const Proxy::Request &request) {
      return request.body.find("VALUES") == std::string::npos
                 ? emptyReply
                 : Proxy::reply(200, jsonType,
                                R"({"results": {"bindings": [{"item": {"type": "uri", "value": "urn:item:3"},
                                        "itemLabel": {"type": "literal", "value": "three"}}]}})");
    });
    const ProcessResult result =
        runWithItems("?item ?itemLabel", "SERVICE <" + through(proxy).address + "> " + group);
    EXPECT_EQ(result.out, "item,itemLabel\r\nurn:item:3,three\r\n") << result;
    std::string sent = proxy.requests().back().body;
    std::replace(sent.begin(), sent.end(), '+', ' ');
    EXPECT_THAT(ir::percentDecode(sent),
                ::testing::AllOf(::testing::HasSubstr(group), ::testing::HasSubstr("PREFIX wikibase:"),
                                 ::testing::ContainsRegex("SELECT[^{]* \\?itemLabel"),
                                 ::testing::HasSubstr("VALUES ?item { <urn:item:1> <urn:item:3> }")));
  }
}

} // namespace
} // namespace xrqc::testing

#include "Lower.h"

namespace xrqc::frontend {
namespace {

/// The pattern as the IR prints it, without the identity of its last node.
std::string loweredPattern(const std::string &pattern) {
  const ir::Plan plan = validPlan("ASK { XML { " + pattern + " } }");
  ir::TreePattern lowered =
      plan.getIf<ir::FetchXml>(plan.getIf<ir::Slice>(plan.root)->input)->patterns.front();
  lowered.steps.back().bindings.pop_back();
  return ir::formatPattern(plan, lowered);
}

TEST(Navigation, PrintsAsItIsWritten) {
  for (const char *pattern :
       {"?n/ancestor::(div|body)[head][1]/head {norm ?h without (note|sic)}",
        "//a/../following-sibling::node()[last()][b]", "/a/descendant::b[2]//c[2]",
        "//a[not(self::b or preceding::text())]", "//(@a|@*:b|@xml:*) {href ?p, idref ?q, order ?o}",
        R"(//a[count(b/c) >= 2][. contains text "x y"][matches(., "^a", "i")][ends-with(., "z")])"})
    EXPECT_EQ(loweredPattern(pattern), pattern);
}

TEST(Navigation, TakesTheShortFormWhereThereIsOne) {
  EXPECT_EQ(loweredPattern("/child::a[2]/descendant::*:b/parent :: node()"), "/a[2]//b/..");
  EXPECT_EQ(loweredPattern("//a[normalize-space(b) = ?v][normalize-space() = ?w]"),
            "//a[b {norm ?v}] {norm ?w}");
}

TEST(Navigation, TellsAlternativesFromAConditionInBrackets) {
  EXPECT_EQ(loweredPattern("//a[(b|c)/d][((text() | e)) or (f and (g|h))][(i)]"),
            "//a[(b|c)/d][(text()|e) or (f and (g|h))][i]");
}

TEST(Navigation, ReservesNoName) {
  for (const char *pattern :
       {"//last[last][count]/node[(matches and normalize-space) or ends-with]/self/ancestor::ancestor",
        R"(//contains[not(contains[. contains text "x"])]/without {val ?v without without})",
        "//graph/from/all/each/(and|or)"})
    EXPECT_EQ(loweredPattern(pattern), pattern);
  EXPECT_EQ(
      loweredPattern("doc(xml::a)/b {uri xml::c}"),
      R"(doc(<http://www.w3.org/XML/1998/namespace:a>)/b {uri "http://www.w3.org/XML/1998/namespace:c"})");
}

TEST(Navigation, StarLeavesPlacesOutOfTheAnswerAlone) {
  const ir::Plan plan =
      validPlan("SELECT * { { SELECT * { XML { //a {order ?o, val ?v} } } } BIND(?o AS ?p) }");
  EXPECT_EQ(ir::formatVariables(plan, plan.head), "?v");
  EXPECT_NE(ir::formatPlan(plan).find("project ?o ?v"), std::string::npos);
}

} // namespace
} // namespace xrqc::frontend

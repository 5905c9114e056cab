#include "Harness.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

TEST(ValueIndex, FindsTheAttributesOfThatNameAndPathAlone) {
  std::string document = "<r>";
  for (int number = 0; number < 300; ++number) {
    const std::string value = std::to_string(number);
    document += "<a k='" + value + "' other='7'>a" + value + "</a><b k='" + value + "'>b</b>";
  }
  TestStore store(Files{{"xml/d.xml", document + "<a k='7'>again</a></r>"}});
  EXPECT_EQ(store.fetch("?v", "XML { //a[@k = '7'] {val ?v} }"), (Lines{"a7", "again"}));
  EXPECT_EQ(store.fetch("?v", "XML { //a[@k = 'none'] {val ?v} }"), Lines());
  const FetchOptions keys{.keys = {{ir::Term::literal("299")}, {ir::Term::literal("none")}}};
  EXPECT_EQ(store.fetch("?k ?v", "XML { //a[@k = ?k] {val ?v} }", keys), Lines{"299 | a299"});
}

} // namespace
} // namespace xrqc::testing

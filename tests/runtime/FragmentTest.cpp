#include "runtime/results/TreeBuilder.h"

#include <gtest/gtest.h>

namespace xrqc::runtime::results {
namespace {

using namespace std::string_view_literals;

std::string insertedForm(std::string_view fragment) {
  EXPECT_EQ(findFragmentFault(fragment), std::nullopt);
  TreeBuilder builder;
  builder.addFragment(fragment);
  return builder.takeText();
}

TEST(Fragments, BecomeCanonical) {
  for (const auto &[fragment, canonical] : std::initializer_list<std::pair<const char *, const char *>>{
           {"", ""},
           {" a\r\n<b/> <c/>\n", " a\n<b></b> <c></c>\n"},
           {"&lt;&#233;&#13;<![CDATA[<&]]>", "&lt;é&#xD;&lt;&amp;"},
           {"<a z='&amp;&#10;\t' b=''/>", R"(<a b="" z="&amp;&#xA; "></a>)"},
           {"<p:a xmlns:q='u' xmlns:p='a b&amp;' xml:id='1'/>",
            R"(<p:a xmlns:p="a b&amp;" xml:id="1"></p:a>)"},
           {"<!----><!-- a --><?b?><?c  d ?>", "<!----><!-- a --><?b?><?c d ?>"},
           {"<fragment>a</fragment>", "<fragment>a</fragment>"}})
    EXPECT_EQ(insertedForm(fragment), canonical);
}

TEST(Fragments, MayBeDeepAndLong) {
  std::string fragment;
  for (int depth = 0; depth < 5000; ++depth)
    fragment += "<a>";
  fragment.append(11'000'000, 'x');
  for (int depth = 0; depth < 5000; ++depth)
    fragment += "</a>";
  EXPECT_TRUE(insertedForm(fragment) == fragment);
}

TEST(Fragments, FaultsAreFoundAndToldInOneLine) {
  for (const std::string_view fragment :
       {"<a>"sv, "</a>"sv, "<p:a/>"sv, "<a p:b=''/>"sv, "<a b='' b=''/>"sv, "&nbsp;"sv, "a & b"sv, "]]>"sv,
        "\xFF"sv, "\1"sv, "<!-- a"sv, "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>"sv, "<?xml version='1.0'?><a/>"sv,
        "</fragment><fragment>"sv, "</fragment>\0"sv, "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>"sv}) {
    const std::string fault = findFragmentFault(fragment).value_or("");
    EXPECT_NE(fault, "") << fragment;
    EXPECT_EQ(fault.find('\n'), std::string::npos) << fault;
    EXPECT_EQ(fault.find("fragment"), std::string::npos) << fault;
  }
}

} // namespace
} // namespace xrqc::runtime::results

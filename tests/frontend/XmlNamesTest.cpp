#include "ir/XmlNames.h"
#include "Lower.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <set>

namespace xrqc::frontend {
namespace {

/// Those at which the lexer's ranges or the table's can start or end: ASCII, and all near one that they name.
std::set<uint32_t> codePointsAtEdges() {
  std::set<uint32_t> points;
  for (uint32_t c = 1; c <= 0x80; ++c)
    points.insert(c);
  auto addAround = [&](uint32_t c) { points.insert({c - 1, c, c + 1}); };
  for (const auto ranges : {std::span<const ir::CodePointRange>(ir::xmlNameStartRanges), {ir::xmlNameRanges}})
    for (const auto &[first, last] : ranges) {
      addAround(first);
      addAround(last);
    }
  const std::string grammar = testing::readFile(testing::sourcePath("grammar/XrqLexer.g4"));
  for (llvm::StringRef escape : llvm::split(grammar, "\\u")) {
    uint32_t c = 0;
    if (!(escape.consume_front("{") ? escape.split('}').first : escape.take_front(4)).getAsInteger(16, c))
      addAround(c);
  }
  std::erase_if(points, [](uint32_t c) { return c == 0 || (c >= 0xD800 && c < 0xE000) || c > 0x10FFFF; });
  return points;
}

bool isReadAsOneName(const std::string &name) {
  // In an end tag, nothing but a name can stand.
  return lowerText("CONSTRUCT { XML { <" + name + "></" + name + "> } } WHERE {}").plan.has_value();
}

TEST(XmlNames, TheLexerHasTheRangesOfTheTable) {
  for (const uint32_t c : codePointsAtEdges()) {
    char bytes[UNI_MAX_UTF8_BYTES_PER_CODE_POINT], *end = bytes;
    ASSERT_TRUE(llvm::ConvertCodePointToUTF8(c, end));
    const std::string character(bytes, end);
    // A colon ends a prefix, and the lexer reports a stray byte-order mark.
    const bool isOrdinary = c != ':' && c != 0xFEFF;
    SCOPED_TRACE("U+" + llvm::utohexstr(c));
    EXPECT_EQ(isReadAsOneName(character + "z"), isOrdinary && ir::isInRanges(c, ir::xmlNameStartRanges));
    EXPECT_EQ(isReadAsOneName("a" + character + "z"), isOrdinary && ir::isInRanges(c, ir::xmlNameRanges));
  }
}

TEST(XmlNames, TheXQueryHelperHasTheRangesOfTheTable) {
  const std::string helpers = testing::readFile(testing::sourcePath("backends/xquery/helpers/uris.xq"));
  const llvm::StringRef function = llvm::StringRef(helpers).split("function local:id(").second;
  llvm::StringRef items = function.split("[^").second.split(']').first;
  auto takeCharacter = [&items] {
    uint32_t c = 0;
    if (items.consume_front("&#x")) {
      EXPECT_FALSE(items.consumeInteger(16, c));
    } else {
      items.consume_front("\\");
      c = static_cast<unsigned char>(items.front());
    }
    // The class is written as several strings.
    items = items.drop_front().ltrim("\", \n");
    return c;
  };
  std::vector<ir::CodePointRange> ranges;
  while (!items.empty()) {
    const uint32_t first = takeCharacter();
    ranges.push_back({first, items.consume_front("-") ? takeCharacter() : first});
  }
  for (uint32_t c = 0; c <= 0x10FFFF; ++c)
    ASSERT_EQ(ir::isInRanges(c, ranges), ir::isInRanges(c, ir::xmlNameRanges)) << "U+" << llvm::utohexstr(c);
}

} // namespace
} // namespace xrqc::frontend

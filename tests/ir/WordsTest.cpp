#include "ir/Words.h"

#include <gmock/gmock.h>

namespace xrqc::ir {
namespace {

TEST(Words, FoldDropsCaseAndAccents) {
  EXPECT_EQ(fold("İstanbul, ÅNGSTRÖM: ᾨδῆς ﬁn ß"), "istanbul, angstrom: ωδησ fin ss");
  EXPECT_EQ(fold("e\u0301\u0301"), "e");
  EXPECT_EQ(fold("한"), "\u1112\u1161\u11AB");
  // Two marks that stay, and that decomposition puts in order.
  EXPECT_EQ(fold("\U0001D16D\U0001D165"), "\U0001D165\U0001D16D");
}

TEST(Words, AreRunsOfLettersMarksAndNumbers) {
  EXPECT_THAT(wordsOf(" L’e\u0301té—no_2½ \xFFकि"), testing::ElementsAre("l", "ete", "no", "2½", "कि"));
  EXPECT_THAT(wordsOf("… \u0301!"), testing::IsEmpty());
}

TEST(Words, APhraseMayStartInsideAFailedAttempt) {
  const Phrase phrase("a a b a a c");
  EXPECT_TRUE(phrase.occursIn("a a a b a a b, A-a c!"));
  EXPECT_FALSE(phrase.occursIn("a a b a a b a a cc"));
}

} // namespace
} // namespace xrqc::ir

#include "fuzz/Target.h"

#include <gtest/gtest.h>

namespace xrqc::fuzz {
namespace {

class Replay : public ::testing::TestWithParam<size_t> {};

TEST_P(Replay, SeedsAndPastFindingsKeepTheProperties) {
  const Target target = allTargets()[GetParam()];
  const std::vector<std::string> seeds = target.seeds();
  size_t accepted = 0;
  for (const std::string &seed : seeds)
    EXPECT_NO_THROW(accepted += target.run(seed) ? 1 : 0) << ::testing::PrintToString(seed.substr(0, 500));
  // A target that refused its seeds would fuzz only an error message.
  EXPECT_GE(accepted, 2U);
  EXPECT_FALSE(target.run("# \xFF"));
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Replay, ::testing::Range(size_t{0}, allTargets().size()),
                         [](const auto &test) { return allTargets()[test.param].name; });

} // namespace
} // namespace xrqc::fuzz

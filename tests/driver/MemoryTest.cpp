#include "support/TemporaryFolder.h"
#include "xrqc/Xrqc.h"

#include <gtest/gtest.h>

namespace xrqc {
namespace {

TEST(MemoryLimit, AConcatenationCountsTowardsIt) {
  const testing::TemporaryFolder folder;
  const Sources sources = Sources::open({.xml = {folder.write("d.xml", "<r><v>2</v></r>")}});
  StopSource stop;
  stop.setMemoryLimit(1 << 20);
  const Query query = Query::parse("SELECT (GROUP_CONCAT(?a; SEPARATOR='" + std::string(100'000, '-') +
                                   "') AS ?all) { XML { ?a } XML { ?b } }");
  EXPECT_THROW(Plan::compile(query, sources).forEachRow([](auto) { return true; }, stop), Error);
}

} // namespace
} // namespace xrqc

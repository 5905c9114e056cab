// The warning for a database that BaseX built with CHOP or STRIPWS.

#include "support/FaultyProxy.h"
#include "xquery/Fetching.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

class WhiteSpaceInBaseX : public ::testing::Test {
protected:
  static void SetUpTestSuite() { updateServer("user:create('viewer', 'viewer', 'read')"); }

  /// Runs the commands with the option set; NAME in them is a new database, whose address is returned.
  static std::string build(bool chops, Arguments commands) {
    std::string address = testedBaseX().newDatabase();
    for (std::string &command : commands)
      if (const size_t at = command.find("NAME"); at != std::string::npos)
        command.replace(at, 4, databaseOf(address));
    testedBaseX().execute(Arguments{"SET " + choppingOption() + (chops ? " true" : " false")} + commands +
                          Arguments{"CLOSE"});
    return address;
  }

  static std::string asViewer(std::string address) {
    return address.replace(address.find("admin:admin"), 11, "viewer:viewer");
  }

  static bool warns(const std::string &address) {
    std::string warnings;
    stores::openDocumentStore(address, {}, [&](const std::string &warning) {
      warnings += warning;
    })->describe({}, false, runtime::Cancellation());
    return warnings.find("built with " + choppingOption()) != std::string::npos;
  }

  const TemporaryFolder folder;
  const std::string twoWords = "<p><b>one</b> <i>two</i></p>";
};

TEST_F(WhiteSpaceInBaseX, IsMissedBesideAnElementAndBetweenTwo) {
  for (const std::string &xml : {std::string("<p>hi <i>there</i> you</p>"), twoWords}) {
    const std::string file = folder.write("sub/p q.xml", xml + "\n");
    for (const bool chops : {true, false}) {
      for (const std::string &source : {xml, file, folder.path()})
        EXPECT_EQ(warns(build(chops, {"CREATE DB NAME " + source})), chops) << source;
      EXPECT_EQ(warns(asViewer(build(chops, {"CREATE DB NAME " + file}))), chops) << xml;
    }
  }
}

TEST_F(WhiteSpaceInBaseX, IsMissedWithoutASourceWhereDroppingItIsTheDefault) {
  EXPECT_EQ(warns(build(true, {"CREATE DB NAME", "ADD TO p.xml " + twoWords})), choppingOption() == "CHOP");
}

TEST_F(WhiteSpaceInBaseX, IsMissedAlthoughOneElementPreservesIt) {
  EXPECT_TRUE(
      warns(build(true, {"CREATE DB NAME <r><pre xml:space='preserve'> a </pre><p>hi <i>you</i></p></r>"})));
}

TEST_F(WhiteSpaceInBaseX, IsNotMissedWhereThereWasNone) {
  const std::string xml = "<p>un<b>one</b><i>two</i></p>";
  EXPECT_FALSE(warns(build(true, {"CREATE DB NAME " + xml})));
  EXPECT_FALSE(
      warns(build(true, {"CREATE DB NAME " +
                         folder.write("p.xml", "<?xml version='1.0'?>\n<!-- a -->\n" + xml + "\n")})));
}

TEST_F(WhiteSpaceInBaseX, IsMissedAtTheEndOfALargeDatabaseAndSoughtOnce) {
  std::string xml = "<r>";
  for (int row = 0; row < 50'000; ++row)
    xml += "<n>" + std::to_string(row) + "</n>";
  const std::string file = folder.write("r.xml", xml + "<p>hi <i>there</i></p></r>");
  EXPECT_FALSE(warns(build(false, {"CREATE DB NAME " + file})));
  std::string address = build(true, {"CREATE DB NAME " + file});

  std::atomic<int> searches = 0;
  const FaultyProxy proxy(testedBaseX().port(),
                          {"xml:space", 0, FaultyProxy::Action::Pass, [&] { ++searches; }});
  const std::string port = ":" + std::to_string(testedBaseX().port());
  address.replace(address.find(port), port.size(), ":" + std::to_string(proxy.port()));
  // From BaseX 11 on, the first reading changes the database's time.
  EXPECT_TRUE(warns(address) && warns(address));
  EXPECT_GT(searches.exchange(0), 0);
  EXPECT_TRUE(warns(address));
  EXPECT_EQ(searches, 0);
}

} // namespace
} // namespace xrqc::testing

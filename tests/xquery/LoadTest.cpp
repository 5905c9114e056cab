// `load` into BaseX, which destroys only what it was told to replace.

#include "stores/xquery/basex/Load.h"
#include "stores/xquery/basex/TemporaryDatabase.h"
#include "xquery/Fetching.h"
#include "xquery/Letters.h"
#include "xquery/TestedBaseX.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

class LoadIntoBaseX : public ::testing::Test {
protected:
  uint64_t load(bool replace = false) const {
    return stores::xquery::basex::load(address, options, replace, runtime::Cancellation());
  }
  Rows content() const {
    return XmlQuery("SELECT ?u ?v { XML { /* {uri ?u, val ?v} } }").rows(*openStore(address, {}));
  }
  /// Runs the updating query once all files are sent, before the new database gets its name.
  void meanwhile(const std::string &query) {
    options.progress = [query](std::string_view, double done) {
      if (done == 1)
        updateServer(query);
    };
  }

  const TemporaryFolder folder;
  const std::string address = testedBaseX().newDatabase(), name = databaseOf(address);
  engine::LoadOptions options = {.xml = {folder.path()}, .naming = {corpusBase, {"id"}}};
};

TEST_F(LoadIntoBaseX, RemembersToDropExtensions) {
  const TemporaryFolder texts;
  texts.write("v1.2.xml", "<a><b to='v1.2.xml#/a'/></a>");
  const std::string database = testedBaseX().newDatabase();
  loadOrFail({"--xml", texts.path(), "--base", "http://e.org/", "--drop-extension", "--into-xml", database});
  const ProcessResult result =
      runXrqc({"run", "--xml", database, "-e", "SELECT ?p { XML { <v1.2#/a/b>/@to {href ?p} } }"});
  EXPECT_EQ(result.out, "?p\n<http://e.org/v1.2#/a>\n") << result;
}

TEST_F(LoadIntoBaseX, AQueryThatDropsExtensionsNoticesTwins) {
  const TemporaryFolder texts;
  texts.write("twin.xml", "<a/>");
  texts.write("twin.tei", "<b/>");
  const std::string database = testedBaseX().newDatabase();
  loadOrFail({"--xml", texts.path(), "--into-xml", database});
  expectFailure(runXrqc({"run", "--xml", database, "--drop-extension", "-e", "ASK { XML { /a } }"}), 3,
                {"two documents have the URI"});
}

TEST_F(LoadIntoBaseX, KeepsTextAndRemembersNaming) {
  folder.write("a.xml", "<!DOCTYPE a SYSTEM 'absent.dtd' [<!ENTITY e 'é'>]><a id='top'> &e; <b/>&#13;\n</a>");
  folder.write("sub/b c.xml",
               "<b xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='../a.xml'/></b>");
  folder.write("t.xml", "<t k='&#9;&#10; x'>😀<![CDATA[<]]>&amp;</t>");
  EXPECT_EQ(load(), 3U);
  EXPECT_EQ(content(), (Rows{"a.xml#top |  é \r\n", "sub/b%20c.xml#/b | ", "t.xml#/t | 😀<&"}));
  EXPECT_EQ(XmlQuery("SELECT ?k { XML { //@k {val ?k} } }").rows(*openStore(address)), Rows{"\t\n x"});
  EXPECT_EQ(askServer("db:property('" + name + "', 'attrindex')"), "true");
}

TEST_F(LoadIntoBaseX, KeepsFileUrisWithoutABase) {
  options = {.xml = {folder.write("one/a.xml", "<a/>"), folder.write("two/a.xml", "<b/>")}};
  load();
  EXPECT_EQ(content(),
            (Rows{"file://" + folder / "one/a.xml#/a | ", "file://" + folder / "two/a.xml#/b | "}));
}

TEST_F(LoadIntoBaseX, RepeatsButReplacesOnlyWhenAsked) {
  folder.write("a.xml", "<a>old</a>");
  EXPECT_EQ(load(), 1U);
  EXPECT_EQ(load(), 1U);
  folder.write("a.xml", "<a>new</a>");
  EXPECT_THAT(failureOf([&] { load(); }), AllOf(StartsWith("2 "), HasSubstr("--replace")));
  EXPECT_EQ(content(), Rows{"a.xml#/a | old"});
  load(true);
  EXPECT_EQ(content(), Rows{"a.xml#/a | new"});
}

TEST_F(LoadIntoBaseX, LeavesTheOldDatabaseAfterAFailure) {
  folder.write("a.xml", "<a>old</a>");
  load();
  folder.write("a.xml", "<a>new</a>");
  folder.write("z.xml", "<broken>");
  EXPECT_THAT(failureOf([&] { load(true); }), AllOf(StartsWith("3 "), HasSubstr("z.xml")));
  EXPECT_EQ(content(), Rows{"a.xml#/a | old"});
  EXPECT_EQ(temporaryDatabases(), "");
  options.skipBad = true;
  EXPECT_EQ(load(true), 1U);
}

TEST_F(LoadIntoBaseX, KnowsADatabaseOfTheFirstRelease) {
  const std::string record =
      R"({"base":"http://example.org/c/","collection":"","digest":"1fa5c1f27520232f8e77a6ab5aa383a2","idAttributes":["id"],"keepsFileUris":false,"nodes":4,"shards":1})";
  testedBaseX().execute({"CREATE DB " + name, "ADD TO a.xml <a id='top'>é</a>",
                         (choppingOption() == "CHOP" ? "STORE TO" : "BINARY PUT TO") +
                             (" xrqc-load.json " + folder.write("record", record)),
                         "OPTIMIZE"});
  EXPECT_EQ(content(), Rows{"a.xml#top | é"});
  options.xml = {folder.write("xml/a.xml", "<a id=\"top\">é</a>")};
  EXPECT_EQ(load(), 1U);
}

TEST_F(LoadIntoBaseX, LeavesADatabaseThatAppearsMeanwhile) {
  folder.write("a.xml", "<a>mine</a>");
  meanwhile("db:create('" + name + "', <b>theirs</b>, 'b.xml')");
  for (const bool replace : {false, true}) {
    EXPECT_THAT(failureOf([&] { load(replace); }), AllOf(StartsWith("2 "), HasSubstr("during this load")));
    EXPECT_EQ(askServer("string(collection('" + name + "'))"), "theirs");
    EXPECT_EQ(temporaryDatabases(), "");
    updateServer("db:drop('" + name + "')");
  }
}

TEST_F(LoadIntoBaseX, FillsAnEmptyDatabaseOnlyWhileItIsEmpty) {
  folder.write("a.xml", "<a>mine</a>");
  updateServer("db:create('" + name + "')");
  const engine::LoadOptions undisturbed = options;
  meanwhile("db:add('" + name + "', <b>theirs</b>, 'b.xml')");
  EXPECT_THAT(failureOf([&] { load(); }), HasSubstr("during this load"));
  EXPECT_EQ(askServer("string(collection('" + name + "'))"), "theirs");
  updateServer("db:delete('" + name + "', 'b.xml')");
  options = undisturbed;
  EXPECT_EQ(load(), 1U);
}

TEST_F(LoadIntoBaseX, LeavesADatabaseWithoutDocuments) {
  folder.write("a.xml", "<a/>");
  updateServer("db:create('" + name + "')");
  updateServer(choppingOption() == "CHOP" ? "db:store('" + name + "', 'kept', 'x')"
                                          : "db:put-value('" + name + "', 7, 'kept')");
  EXPECT_THAT(failureOf([&] { load(); }), HasSubstr("--replace"));
  EXPECT_EQ(askServer("db:list('" + name + "')"), "kept");
}

TEST_F(LoadIntoBaseX, LeavesADatabaseThatTheServerCannotOpen) {
  folder.write("a.xml", "<a/>");
  updateServer("db:create('" + name + "', <b/>, 'b.xml')");
  // As after an update that was interrupted.
  const std::string mark = "db:option('dbpath') || '/" + name + "/upd.basex'";
  askServer("file:write-text(" + mark + ", '')");
  EXPECT_THAT(failureOf([&] { load(); }), HasSubstr("--replace"));
  askServer("file:delete(" + mark + ")");
  EXPECT_EQ(askServer("db:list('" + name + "')"), "b.xml");
}

TEST_F(LoadIntoBaseX, ChangesNoShardIfOneIsTakenMeanwhile) {
  folder.write("a.xml", "<a/>");
  folder.write("b.xml", "<b/>");
  const Arguments shards = {address, testedBaseX().newDatabase()};
  meanwhile("db:create('" + databaseOf(shards[1]) + "', <theirs/>, 't.xml')");
  EXPECT_THAT(failureOf([&] { stores::xquery::basex::load(shards, options, true, runtime::Cancellation()); }),
              HasSubstr("during this load"));
  EXPECT_EQ(askServer("db:exists('" + name + "')"), "false");
  EXPECT_EQ(temporaryDatabases(), "");
}

TEST_F(LoadIntoBaseX, LosesNoShardToASecondNameOfItsServer) {
  folder.write("a.xml", "<a/>");
  folder.write("b.xml", "<b/>");
  const Arguments shards = {address, std::string(address).replace(address.find("127.0.0.1"), 9, "localhost")};
  EXPECT_THAT(
      failureOf([&] { stores::xquery::basex::load(shards, options, false, runtime::Cancellation()); }),
      HasSubstr("during this load"));
}

TEST_F(LoadIntoBaseX, KeepsTheNewDataIfTheOldIsGone) {
  stores::xquery::basex::BaseXServer server(stores::xquery::parseAddress(address));
  std::string staged;
  {
    stores::xquery::basex::TemporaryDatabase temporary(server);
    updateServer("db:create('" + (staged = temporary.name()) + "')");
    temporary.keepInPlaceOf(name);
  }
  EXPECT_EQ(temporaryDatabases(), staged);
  updateServer("db:drop('" + staged + "')");
}

TEST_F(LoadIntoBaseX, ReplacesOnlyTriplesByTriples) {
  const Arguments triples = {
      "load", "--replace", "--rdf", folder.write("t.nt", "<urn:s> <urn:p> <urn:o> ."), "--into-rdf", address};
  updateServer("db:create('" + name + ".rdf', <b>theirs</b>, 'b.xml')");
  expectFailure(runXrqc(triples), 2, {name + ".rdf", "holds something else"});
  EXPECT_EQ(askServer("string(collection('" + name + ".rdf'))"), "theirs");
  updateServer("db:drop('" + name + ".rdf')");
  for (int time = 0; time < 2; ++time)
    EXPECT_EQ(runXrqc(triples).status, 0);
  expectFailure(
      runXrqc(triples + Arguments{"--xml", folder.write("a.xml", "<a/>"), "--into-xml", address + ".rdf"}), 2,
      {"keeps the triples"});
}

} // namespace
} // namespace xrqc::testing

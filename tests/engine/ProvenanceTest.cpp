#include "engine/Harness.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace xrqc::testing {
namespace {

Lines spelled(const std::vector<ir::Prefix> &prefixes) {
  Lines lines;
  for (const ir::Prefix &prefix : prefixes)
    lines.push_back(prefix.name + ": " + prefix.iri);
  return lines;
}

TEST(Provenance, AStoreFileKnowsItsSettingsSourcesAndPrefixes) {
  const TemporaryFolder folder;
  const TestStore saved(
      Files{{"xml/a.xml", "<broken"},
            {"xml/b.xml", "<t:r xmlns:t='urn:tei' xml:lang='la'><r:RDF "
                          "xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><t:T/></r:RDF></t:r>"},
            {"rdf/a.trig",
             "@prefix : <v/> . @prefix t: <urn:tei> . :g { :s :p 1 } :h { :s :p 2 } :g { :s :p 3 }"},
            {"rdf/b.ttl.gz", gzipped("PREFIX : <urn:other>")}},
      {.naming = {.idAttributes = {"id", "n"}}, .embeddedRdf = true, .skipBad = true}, folder / "a.xr");
  const auto store = engine::Instance::open(folder / "a.xr");
  EXPECT_EQ(store->settings(), (std::vector<engine::LoadSetting>{{"xml", saved.folder / "xml"},
                                                                 {"rdf", saved.folder / "rdf"},
                                                                 {"base", storeBase},
                                                                 {"id-attr", "id"},
                                                                 {"id-attr", "n"},
                                                                 {"embedded-rdf", ""},
                                                                 {"skip-bad", ""}}));
  const std::string rdf = "r: http://www.w3.org/1999/02/22-rdf-syntax-ns#";
  EXPECT_EQ(spelled(store->rdfPrefixes()), (Lines{": http://e.org/v/", "t: urn:tei", ": urn:other", rdf}));
  EXPECT_EQ(spelled(store->xmlPrefixes()), (Lines{"t: urn:tei", rdf}));

  Lines sources;
  for (size_t index = 0; index < store->sourceCount(); ++index) {
    const engine::LoadedSource source = store->source(index);
    EXPECT_EQ(source.size, std::filesystem::file_size(source.path));
    EXPECT_EQ(source.modified, std::chrono::file_clock::to_sys(std::filesystem::last_write_time(source.path))
                                   .time_since_epoch()
                                   .count());
    EXPECT_EQ(source.hash, engine::hashOfFile(source.path, runtime::Cancellation()));
    std::string line = source.path.substr(saved.folder.path().size() + 1) +
                       (source.side == engine::Side::Xml ? " XML" : " RDF") +
                       (source.isLeftOut ? " left out" : "");
    if (source.document)
      line.append(" document ").append(store->corpus().documentUri(*source.document));
    for (const uint32_t graph : source.graphs)
      line += " graph " + store->statements().term(store->graphs().nameOf(graph)).text;
    for (const uint32_t prefix : source.prefixes)
      line += " prefix " + std::to_string(prefix);
    sources.push_back(line);
  }
  EXPECT_EQ(sources,
            (Lines{"xml/a.xml XML left out",
                   "xml/b.xml XML document http://e.org/b.xml graph http://e.org/b.xml prefix 3 prefix 1",
                   "rdf/a.trig RDF graph http://e.org/v/g graph http://e.org/v/h prefix 0 prefix 1",
                   "rdf/b.ttl.gz RDF prefix 2"}));
}

TEST(Provenance, TheHashOfAFileDependsOnEveryByte) {
  const TemporaryFolder folder;
  auto hashOf = [&](const std::string &bytes) {
    return engine::hashOfFile(folder.write("a", bytes), runtime::Cancellation());
  };
  const std::string bytes(2 << 16, 'a');
  for (const size_t at : {size_t{0}, size_t{1} << 16, bytes.size() - 1})
    EXPECT_NE(hashOf(std::string(bytes).replace(at, 1, "b")), hashOf(bytes));
  EXPECT_NE(hashOf(bytes + '\0'), hashOf(bytes));
  EXPECT_EQ(engine::hashOfFile(folder / "absent", runtime::Cancellation()), std::nullopt);
}

TEST(Provenance, ADocumentCanLoseItsExtension) {
  const engine::LoadOptions dropping = {.naming = {.dropsExtension = true}};
  TestStore store(Files{{"xml/a.tei.xml", "<r/>"},
                        {"xml/v1.0/b", "<r/>"},
                        {"xml/c.xml.gz", gzipped("<r/>")},
                        {"rdf/n.ttl", "<c#/r> <p> <> ."}},
                  dropping);
  EXPECT_EQ(store.fetch("?d", "XML { doc(?d) }"), (Lines{"<a.tei>", "<c>", "<v1.0/b>"}));
  EXPECT_EQ(store.triples(), Lines{"<c#/r> | <p> | <n.ttl>"});
  EXPECT_EQ(store.fetch("?n", "XML { <c#/r> {name ?n} }"), Lines{"r"});
  EXPECT_THAT(dataErrorOf([&] {
                TestStore(Files{{"xml/a.xml", "<r/>"}, {"xml/a.html", "<p>"}}, dropping).triples();
              }),
              ::testing::StartsWith("two documents have the URI <http://e.org/a>"));
}

} // namespace
} // namespace xrqc::testing

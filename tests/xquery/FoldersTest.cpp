#include "engine/SourceFiles.h"
#include "support/TemporaryFolder.h"

#include <gmock/gmock.h>

namespace xrqc::testing {
namespace {

TEST(AFolder, GivesRdfThatOnlyItsContentTells) {
  const std::string rdf = "'http://www.w3.org/1999/02/22-rdf-syntax-ns#'", licence(100'000, 'x');
  const TemporaryFolder folder;
  folder.write("blank", "_:a <urn:p> 1 .");
  folder.write("commented.xml", "<?xml version='1.0'?><!-- <b>ours</b> --><rdf:RDF xmlns:rdf=" + rdf + "/>");
  folder.write("default.xml", "<RDF xmlns=" + rdf + "/>");
  folder.write("licensed", "# " + licence + "\n@prefix : <urn:> .");
  folder.write("licensed.xml", "<!-- " + licence + " --><rdf:RDF xmlns:rdf=" + rdf + "/>");
  folder.write("prefixed.xml", "<!DOCTYPE r:RDF [<!ENTITY r " + rdf + ">]><r:RDF xmlns:r='&r;'/>");
  folder.write("no-comment.xml", "<!-- <rdf:RDF> --><text/>");
  folder.write("no-namespace.xml", "<RDF/>");
  std::vector<std::string> names;
  for (const engine::SourceFile &file : engine::findSourceFiles({folder.path()}, engine::Side::Rdf, ""))
    names.push_back(file.relativePath);
  EXPECT_THAT(names, ::testing::ElementsAre("blank", "commented.xml", "default.xml", "licensed",
                                            "licensed.xml", "prefixed.xml"));
}

} // namespace
} // namespace xrqc::testing

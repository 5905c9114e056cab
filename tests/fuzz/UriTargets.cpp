// What points at nodes: node URIs, and the other spellings that `xrqc link` converts.

#include "annotations/link/Resolver.h"
#include "driver/State.h"
#include "fuzz/Target.h"
#include "ir/Iri.h"
#include "ir/NodeUri.h"

namespace xrqc::fuzz {
namespace {

using engine::NodeId;
using engine::noNode;

const engine::Corpus &sampleCorpus() {
  static const Sources sources = Sources::open(sampleFiles());
  return sources.state().files(runtime::Cancellation()).corpus();
}

std::string spelled(const ir::NodeUri &uri) {
  std::string text(uri.document);
  if (uri.kind != ir::NodeKind::Document)
    text.append("#").append(uri.id);
  for (const ir::NodeUri::ElementStep &step : uri.path)
    ir::appendUriStep(text, step.localName, step.position);
  if (uri.kind == ir::NodeKind::Attribute)
    text.append("/@").append(uri.attributeName);
  if (uri.kind == ir::NodeKind::Text)
    ir::appendUriStep(text, "text()", uri.textPosition);
  return text;
}

/// The input is a reference, relative to the sample documents.
bool runUri(std::string_view reference) {
  const std::string uri = ir::resolveIri(sampleBase, reference);
  require(ir::hasScheme(uri) && ir::resolveIri(sampleBase, uri) == uri, "resolving gives an absolute IRI");
  require(llvm::none_of(ir::resolveRefToken(sampleBase, reference), ir::isForbiddenInIri),
          "a ref token gives an IRI that Turtle can write");
  require(reference.ends_with(".gz") || ir::percentDecode(ir::encodeDocumentPath(reference)) == reference,
          "a path can be told from its URI");

  const std::optional<ir::NodeUri> parts = ir::parseNodeUri(uri);
  require(!parts || spelled(*parts) == uri, "a node URI has one spelling");
  const NodeId node = sampleCorpus().find(uri);
  require(node == noNode || sampleCorpus().uriOf(node) == uri, "a URI leads only to the node that has it");
  return node != noNode;
}

std::vector<std::string> sampleUris() {
  const engine::Corpus &corpus = sampleCorpus();
  std::vector<std::string> uris;
  for (NodeId node = 0; node < corpus.endOf(corpus.documentNode(corpus.documentCount() - 1)); ++node)
    if (corpus.kindOf(node) < engine::StoredKind::Comment)
      uris.push_back(sampleCorpus().uriOf(node).substr(std::string_view(sampleBase).size()));
  return uris;
}

/// The input is a fragment of a.xml.
bool runPointer(std::string_view fragment) {
  runtime::Cancellation cancellation;
  cancellation.setTimeout(std::chrono::seconds(1));
  try {
    const std::optional<annotations::Resolution> found =
        annotations::Resolver(sampleCorpus(), {sampleBase}, cancellation)
            .resolve(std::string(sampleBase).append("a.xml#").append(fragment), true);
    require(found.has_value(), "a pointer into a document is resolved or reported");
    if (found->node == noNode) {
      require(!found->detail.empty(), "a failure has a cause");
      return false;
    }
    const std::string uri = sampleCorpus().uriOf(found->node);
    require(uri.starts_with(std::string(sampleBase) + "a.xml"), "a fragment stays in its document");
    require(sampleCorpus().find(uri) == found->node, "the node has a URI of its own");
    return true;
  } catch (const ir::Error &) {
    // An XPath may take any time.
    if (!cancellation.isCancelled())
      throw;
    return false;
  }
}

} // namespace

Target uriTarget() {
  return {"uri", runUri, sampleUris};
}

Target pointerTarget() {
  return {"pointer", runPointer};
}

} // namespace xrqc::fuzz

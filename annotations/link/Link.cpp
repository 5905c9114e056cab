#include "xrqc/Link.h"

#include "driver/State.h"
#include "driver/link/Embedder.h"
#include "driver/link/JsonLd.h"
#include "driver/link/Restatement.h"
#include "messages/Wording.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc {
namespace linking {
namespace {

void checkLinkOptions(const SourceOptions &sources, const LinkOptions &options) {
  driver::requireOfUsage(
      llvm::none_of(sources.xml, driver::isAddress) && llvm::none_of(sources.rdf, driver::isAddress),
      "link reads files or a store file, and no live store; link the files, then load them");
  driver::requireOfUsage(!sources.store.empty() ||
                             (!sources.xml.empty() && (!sources.rdf.empty() || sources.embeddedRdf)),
                         "link needs the documents (--xml) and the annotations (--rdf)");
  driver::requireOfUsage(options.embedIds.empty() || sources.store.empty(),
                         "--embed-ids copies files, and a store file holds none");
  driver::requireOfUsage(!isAmongSources(options.output, sources), driver::outputIsSource(options.output));
}

/// The sources, with the triples of JSON-LD apart from the others.
class LinkSources {
public:
  LinkSources(const Sources &opened, const runtime::Cancellation &cancellation)
      : files(driver::filesAmong(opened.state().options)) {
    if (!opened.state().options.store.empty()) {
      instance = &opened.state().files(cancellation);
      return;
    }
    engine::LoadOptions options = files;
    options.takeJsonLd = [this](const std::string &path, const std::string &base, const std::string &text) {
      auto triples = readWebAnnotations(path, base, text, "j" + llvm::utohexstr(llvm::xxHash64(base + path)),
                                        files.warn);
      const std::lock_guard lock(mutex_);
      llvm::append_range(jsonTriples, triples);
    };
    loaded_ = engine::Instance::load(options, false, cancellation);
    instance = loaded_.get();
  }

  const engine::LoadOptions files;
  const engine::Instance *instance = nullptr;
  std::vector<std::array<ir::Term, 3>> jsonTriples;

private:
  std::mutex mutex_;
  std::unique_ptr<engine::Instance> loaded_;
};

void notePointers(const Statements &statements, const std::vector<Pointer> &pointers, LinkResult &result,
                  std::set<NodeId> &annotated) {
  for (const Pointer &pointer : pointers) {
    const Resolution &resolution = pointer.resolution;
    if (resolution.node == noNode) {
      result.problems.push_back(
          {describePointer(statements, pointer), resolution.detail, resolution.isAmbiguous});
    } else {
      result.resolved += pointer.kind != Pointer::Kind::NodeUri;
      annotated.insert(resolution.node);
    }
  }
}

LinkResult linkSources(const SourceOptions &options, const std::string &folder, const LinkSources &sources,
                       const runtime::Cancellation &cancellation) {
  const Forest &forest = sources.instance->data().forest;
  std::optional<Embedder> embedder;
  if (!folder.empty())
    embedder.emplace(forest, sources.files, folder);
  Resolver resolver(forest, options, sources.instance->naming().base, cancellation);
  const Statements rdf(sources.instance->data()), json(sources.jsonTriples);
  const std::vector<Pointer> ofRdf = findPointers(rdf, resolver, cancellation),
                             ofJson = findPointers(json, resolver, cancellation);
  LinkResult result;
  std::set<NodeId> annotated;
  notePointers(rdf, ofRdf, result, annotated);
  notePointers(json, ofJson, result, annotated);
  llvm::stable_sort(result.problems, [](const LinkProblem &left, const LinkProblem &right) {
    return left.pointer < right.pointer;
  });

  auto nodeUri = [&](NodeId node) { return embedder ? embedder->uriOf(node) : uriOf(forest, node); };
  std::set<std::string> lines;
  if (embedder) {
    embedder->write(annotated, cancellation);
    result.copiedDocuments = forest.documents.size();
    result.addedIds = embedder->addedIds();
    Restatement(rdf, ofRdf, nodeUri).writeAll(lines);
  } else {
    Restatement(rdf, ofRdf, nodeUri).writeAdded(lines);
  }
  // No other command reads JSON-LD, so to them all of its triples are new.
  Restatement(json, ofJson, nodeUri).writeAll(lines);
  result.tripleCount = lines.size();
  result.triples = llvm::join(lines, "");
  return result;
}

} // namespace
} // namespace linking

LinkResult link(const SourceOptions &sources, const LinkOptions &options, const StopSource &stop) {
  return driver::withPublicErrors([&] {
    const runtime::Cancellation &cancellation = stop.state().cancellation;
    linking::checkLinkOptions(sources, options);
    const Sources opened = Sources::open(sources);
    return linking::linkSources(sources, options.embedIds, linking::LinkSources(opened, cancellation),
                                cancellation);
  });
}

} // namespace xrqc

#include "annotations/link/Link.h"

#include "annotations/link/Embedder.h"
#include "annotations/link/JsonLd.h"
#include "annotations/link/Restatement.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

#include <mutex>

namespace xrqc::annotations {
namespace {

using TermTriples = std::vector<std::array<ir::Term, 3>>;

void notePointers(const Statements &statements, const std::vector<Pointer> &pointers, Links &result,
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

Links linkAll(const engine::Instance &instance, const Origin &origin, const TermTriples &jsonTriples,
              Embedder *embedder, const runtime::Cancellation &cancellation) {
  const Corpus &corpus = instance.corpus();
  Resolver resolver(corpus, origin, cancellation);
  const Statements rdf = instance.statements(), json(jsonTriples);
  const std::vector<Pointer> ofRdf = findPointers(rdf, resolver, cancellation),
                             ofJson = findPointers(json, resolver, cancellation);
  Links result;
  std::set<NodeId> annotated;
  notePointers(rdf, ofRdf, result, annotated);
  notePointers(json, ofJson, result, annotated);
  llvm::stable_sort(result.problems, [](const Links::Problem &left, const Links::Problem &right) {
    return left.pointer < right.pointer;
  });

  auto nodeUri = [&](NodeId node) { return embedder ? embedder->uriOf(node) : corpus.uriOf(node); };
  std::set<std::string> lines;
  if (embedder) {
    embedder->write(annotated, cancellation);
    result.copiedDocuments = corpus.documentCount();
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

Links linkFiles(const engine::LoadOptions &files, const std::string &copyFolder,
                const runtime::Cancellation &cancellation) {
  std::mutex mutex;
  TermTriples jsonTriples;
  engine::LoadOptions options = files;
  options.takeJsonLd = [&](const std::string &path, const std::string &base, const std::string &text) {
    const TermTriples triples =
        readWebAnnotations(path, base, text, "j" + llvm::utohexstr(llvm::xxHash64(base + path)), files.warn);
    const std::lock_guard lock(mutex);
    llvm::append_range(jsonTriples, triples);
  };
  const std::unique_ptr<engine::Instance> instance = engine::Instance::load(options, false, cancellation);
  std::optional<Embedder> embedder;
  if (!copyFolder.empty())
    embedder.emplace(instance->corpus(), files, copyFolder);
  return linkAll(*instance, {files.naming.base, files.xml}, jsonTriples, embedder ? &*embedder : nullptr,
                 cancellation);
}

Links linkStore(const engine::Instance &store, const runtime::Cancellation &cancellation) {
  return linkAll(store, {.base = store.naming().base, .isStoreFile = true}, {}, nullptr, cancellation);
}

} // namespace xrqc::annotations

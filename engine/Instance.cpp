#include "engine/Instance.h"

#include "engine/file/StoreFile.h"
#include "engine/load/Loader.h"
#include "engine/match/ForestStore.h"
#include "engine/match/GraphStore.h"
#include "engine/xml/Canonical.h"
#include "engine/xml/NodeUris.h"

#include <set>

namespace xrqc::engine {
namespace {

class StoredInstance final : public Instance {
public:
  StoredInstance(StoreData data, bool isSaturated)
      : data_(std::move(data)), isSaturated_(isSaturated), naming_(namingIn(data_.settings())) {}

  const NodeNaming &naming() const override { return naming_; }
  const runtime::StoredStrings &strings() const override { return data_; }
  const StoreData &data() const override { return data_; }
  const Corpus &corpus() const override { return corpus_; }
  runtime::XmlStore &xml() override { return documents_; }

  runtime::RdfStore &rdf(bool entailed) override {
    if (!entailed)
      return statedTriples_;
    // Not an assertion, which a release would drop: answers would silently lack the entailed triples.
    if (!isSaturated_)
      throw std::logic_error("the instance was loaded without its entailed triples");
    return allTriples_;
  }

  std::vector<std::string> documentUris() const override {
    std::vector<std::string> uris(data_.forest.documents.size());
    for (size_t index = 0; index < uris.size(); ++index)
      appendNodeUri(uris[index], data_.forest, data_.forest.documents[index]);
    return uris;
  }

  std::string documentXml(size_t index) const override {
    const Forest &forest = data_.forest;
    const NodeId document = forest.documents[index];
    std::string xml;
    for (NodeId child = document + 1; child < forest.endOf(document); child = forest.endOf(child))
      appendCanonical(xml, forest, child);
    return xml;
  }

  Counts counts() const override {
    Counts counts = {.documents = data_.forest.documents.size(),
                     .statedTriples = data_.graph.stated.size(),
                     .entailedTriples = data_.graph.entailed.size()};
    for (const PathRecord &path : data_.forest.summary())
      counts.nodes += path.hasUri() ? path.nodes : 0;
    return counts;
  }

private:
  StoreData data_;
  bool isSaturated_;
  NodeNaming naming_;
  Corpus corpus_{data_.forest};
  ForestStore documents_{data_.forest, naming_};
  GraphStore statedTriples_{data_, false}, allTriples_{data_, true};
};

} // namespace

std::vector<LoadSetting> Instance::settings() const {
  return data().settings();
}

size_t Instance::sourceCount() const {
  return data().sources.records.size();
}

LoadedSource Instance::source(size_t index) const {
  return data().sources[index];
}

std::vector<ir::Prefix> Instance::rdfPrefixes() const {
  const StringList &words = data().sources.prefixes;
  std::vector<ir::Prefix> prefixes;
  for (size_t index = 0; index < words.size(); index += 2)
    prefixes.push_back({std::string(words[index]), std::string(words[index + 1])});
  return prefixes;
}

std::vector<ir::Prefix> Instance::xmlPrefixes() const {
  std::vector<ir::Prefix> prefixes;
  std::set<std::pair<std::string_view, std::string_view>> seen;
  for (const UsedName &name : corpus().names())
    if (!name.prefix.empty() && name.prefix != "xml" && seen.emplace(name.prefix, name.namespaceUri).second)
      prefixes.push_back({std::string(name.prefix), std::string(name.namespaceUri)});
  return prefixes;
}

std::unique_ptr<Instance> Instance::load(const LoadOptions &options, bool saturate,
                                         const runtime::Cancellation &cancellation) {
  return std::make_unique<StoredInstance>(loadFiles(options, saturate, cancellation), saturate);
}

std::unique_ptr<Instance> Instance::loadInto(const std::string &storeFile, const LoadOptions &options,
                                             const runtime::Cancellation &cancellation) {
  StoreFileWriter writer(storeFile, cancellation);
  StoreData data = loadFiles(options, true, cancellation, [&](StorePart part, const StoreData &growing) {
    if (part == StorePart::SettingsAndForest)
      writer.writeSettingsAndForest(growing);
    else
      writer.writeTerms(growing.graph);
  });
  writer.finish(data);
  return std::make_unique<StoredInstance>(std::move(data), true);
}

std::unique_ptr<Instance> Instance::open(const std::string &storeFile) {
  return std::make_unique<StoredInstance>(mapStoreFile(storeFile), true);
}

} // namespace xrqc::engine

#include "engine/load/Loader.h"

#include "engine/RepeatedIds.h"
#include "engine/load/SourceLog.h"
#include "engine/rdf/QuadIndexing.h"
#include "engine/rdf/RdfReader.h"
#include "engine/rdf/Saturation.h"
#include "engine/rdf/TermNumbering.h"
#include "engine/rdf/TripleIndexing.h"
#include "engine/xml/ForestBuilder.h"
#include "engine/xml/Readers.h"
#include "engine/xml/WordSearch.h"
#include "ir/Error.h"
#include "ir/Iri.h"

#include <future>
#include <malloc.h>
#include <map>
#include <mutex>

namespace xrqc::engine {
namespace {

/// Documents come first in the queue, since a batch of triples can shed its node URIs only once all documents
/// are there. Threads that run out of documents go on to the RDF files.
class FileLoader {
public:
  FileLoader(const LoadOptions &options, const runtime::Cancellation &cancellation, const PartSink &takePart)
      : options_(options), cancellation_(cancellation), takePart_(takePart),
        xmlFiles_(findDocuments(options.xml, options.naming)),
        rdfFiles_(findSourceFiles(options.rdf, Side::Rdf, options.naming.base)), sources_(rdfFiles_.size()) {
    for (const std::vector<SourceFile> *files : {&xmlFiles_, &rdfFiles_})
      for (const SourceFile &file : *files)
        totalBytes_ += file.size;
    log_.add(xmlFiles_, Side::Xml);
    log_.add(rdfFiles_, Side::Rdf);
  }

  StoreData load(bool saturate) && {
    if (!options_.xml.empty() && xmlFiles_.empty())
      options_.warn("no XML or HTML file is in " + options_.xml.front());
    if (!options_.rdf.empty() && rdfFiles_.empty())
      options_.warn("no RDF file is in " + options_.rdf.front());
    StringListBuilder settings;
    for (const auto &[name, value] : settingsOf(options_)) {
      settings.add(name);
      settings.add(value);
    }
    data_.settingWords = std::move(settings).finish();
    readFiles();
    for (size_t file = 0; file < rdfFiles_.size(); ++file)
      log_.noteTriples(xmlFiles_.size() + file, sources_[file]);
    if (options_.embeddedRdf)
      readEmbeddedSources();
    sources_.push_back(rdfsVocabulary());
    dereferencer_.reset();
    buildGraph(saturate);
    if (handOver_.valid())
      handOver_.get();
    return std::move(data_);
  }

private:
  void handOver(StorePart part) {
    if (!takePart_)
      return;
    handOver_ = std::async(std::launch::async, [this, part, earlier = std::move(handOver_)]() mutable {
      if (earlier.valid())
        earlier.get();
      if (part == StorePart::SettingsAndForest && options_.indexWords)
        data_.forest.words = indexWords(data_.forest, cancellation_);
      takePart_(part, data_);
    });
  }

  void readFiles() {
    if (xmlFiles_.empty())
      finishForest();
    for (size_t file = 0; file < xmlFiles_.size(); ++file)
      tasks_.add([this, file] { addInOrder(file, parseDocument(file)); });
    for (size_t file = 0; file < rdfFiles_.size(); ++file) {
      tasks_.add([this, file] {
        readFile(rdfFiles_[file], log_[xmlFiles_.size() + file],
                 [&](Input &input) { sources_[file] = readRdf(input, options_, resolveSoon_, tasks_); });
      });
    }
    tasks_.wait();
  }

  /// The hash comes first: if the file then changes, the store looks stale, and never the other way round.
  void readFile(const SourceFile &file, LoadedSource &entry, llvm::function_ref<void(Input &)> read) const {
    if (takePart_ && file.size > 0)
      entry.hash = hashOfFile(file.path, cancellation_).value_or(0);
    entry.isLeftOut = true;
    unlessBad([&] {
      Input input(file, observer_);
      read(input);
      entry.isLeftOut = false;
    });
  }

  void unlessBad(llvm::function_ref<void()> read) const {
    cancellation_.check();
    try {
      read();
    } catch (const ir::Error &error) {
      if (!options_.skipBad || error.fault() != ir::Fault::Data)
        throw;
      options_.warn(std::string("left out: ") + error.what());
    }
  }

  void noteBytes(uint64_t bytes) {
    cancellation_.check();
    options_.progress("reading",
                      std::min(1.0, static_cast<double>(readBytes_ += bytes) / (totalBytes_ + 1.0)));
  }

  std::optional<ParsedDocument> parseDocument(size_t file) {
    std::optional<ParsedDocument> document;
    readFile(xmlFiles_[file], log_[file], [&](Input &input) {
      DocumentBuilder builder(options_.naming.idAttributes);
      readDocument(input, options_.readDtds, builder);
      document = std::move(builder).finish();
    });
    return document;
  }

  /// One thread at a time adds the documents whose turn it is; the others leave theirs and go on parsing.
  void addInOrder(size_t file, std::optional<ParsedDocument> document) {
    std::unique_lock lock(mutex_);
    parsed_.emplace(file, std::move(document));
    if (std::exchange(isAdding_, true))
      return;
    while (auto next = parsed_.extract(nextDocument_)) {
      lock.unlock();
      if (next.mapped())
        addDocument(next.key(), std::move(*next.mapped()));
      if (next.key() + 1 == xmlFiles_.size())
        finishForest();
      lock.lock();
      ++nextDocument_;
    }
    isAdding_ = false;
  }

  void addDocument(size_t number, ParsedDocument document) {
    const SourceFile &file = xmlFiles_[number];
    if (document.repeatedIds > 0 && documentsWithRepeatedIds_++ == 0)
      firstRepeatedId_ = {document.firstRepeatedId, file.path};
    repeatedIds_ += document.repeatedIds;
    log_[number].document = documentFiles_.size();
    documentFiles_.push_back(number);
    forest_.add(file.uri, std::move(document));
  }

  void finishForest() {
    if (repeatedIds_ > 0)
      options_.warn(describeRepeatedIds(repeatedIds_, documentsWithRepeatedIds_, firstRepeatedId_.first,
                                        firstRepeatedId_.second));
    data_.forest = std::move(forest_).finish();
    handOver(StorePart::SettingsAndForest);
    std::unique_lock lock(mutex_);
    hasForest_ = true;
    const TripleSource waiting = std::move(unresolved_);
    lock.unlock();
    for (const std::shared_ptr<TripleBatch> &batch : waiting)
      resolveSoon(batch);
  }

  void resolveSoon(const std::shared_ptr<TripleBatch> &batch) {
    if (const std::lock_guard lock(mutex_); !hasForest_) {
      unresolved_.push_back(batch);
      return;
    }
    tasks_.addOrRun([this, batch] { batch->resolveNodes(*dereferencer_); });
  }

  void readEmbeddedSources() {
    const std::vector<NodeId> elements = findEmbeddedRdf(data_.forest);
    const size_t first = sources_.size(), count = elements.size() + options_.rdfElements.size();
    sources_.resize(first + count);
    auto fileAt = [&](size_t index) {
      return index < elements.size() ? std::optional(documentFiles_[data_.forest.documentOf(elements[index])])
                                     : std::nullopt;
    };
    auto elementAt = [&](size_t index) {
      const std::optional<size_t> file = fileAt(index);
      return file ? extractEmbeddedRdf(data_.forest, elements[index], xmlFiles_[*file])
                  : options_.rdfElements[index - elements.size()];
    };
    for (size_t index = 0; index < count; ++index) {
      tasks_.add([&, index] {
        unlessBad(
            [&] { sources_[first + index] = readEmbeddedRdf(elementAt(index), options_, resolveSoon_); });
      });
    }
    tasks_.wait();
    for (size_t index = 0; index < count; ++index)
      log_.noteTriples(fileAt(index), sources_[first + index]);
  }

  /// Saturation needs these terms, also where no stated triple has them. A last source has one triple for
  /// each.
  TripleSource rdfsVocabulary() {
    auto batch = std::make_shared<TripleBatch>();
    for (const std::string_view iri : rdfsIris) {
      const TripleBatch::Reference term = batch->addString(iri);
      batch->statements.push({term, term, term});
    }
    batch->resolveNodes(*dereferencer_);
    return {batch};
  }

  void buildGraph(bool saturate) {
    auto reach = [&](double part) {
      cancellation_.check();
      options_.progress("indexing", part);
    };
    Graph &graph = data_.graph;
    reach(0);
    NumberedStatements statements = numberTerms(std::move(sources_), data_.forest.size(), graph);
    Buffer<Triple> &triples = statements.triples;
    handOver(StorePart::DictionaryTagsAndTerms);
    const Triple *vocabulary = triples.end() - rdfsIris.size();
    const RdfsTerms rdfs = {vocabulary[0][0], vocabulary[1][0], vocabulary[2][0], vocabulary[3][0],
                            vocabulary[4][0]};
    triples.truncate(triples.size() - rdfsIris.size());
    // The batches came from the threads' heaps, which would keep that memory.
    malloc_trim(0);
    reach(0.4);
    indexQuads(std::move(triples), {statements.graphRuns.begin(), statements.graphRuns.end()}, graph);
    data_.sources = std::move(log_).finish(statements, graph.named);
    graph.statedPredicates = gatherPredicates(graph, graph.stated);
    reach(0.7);
    if (saturate)
      graph.entailed =
          indexTriples(deriveTriples(graph, graph.stated, graph.statedPredicates, rdfs, cancellation_),
                       graph.terms.size(), graph.stated);
    if (graph.entailed.size() > 0)
      graph.allPredicates = gatherPredicates(graph, graph.stated, graph.entailed);
    reach(1);
  }

  const LoadOptions &options_;
  const runtime::Cancellation &cancellation_;
  const PartSink &takePart_;
  const std::vector<SourceFile> xmlFiles_, rdfFiles_;
  const Input::Observer observer_ = [this](uint64_t bytes) { noteBytes(bytes); };
  const BatchSink resolveSoon_ = [this](const std::shared_ptr<TripleBatch> &batch) { resolveSoon(batch); };
  uint64_t totalBytes_ = 0;
  std::atomic<uint64_t> readBytes_ = 0;
  std::vector<TripleSource> sources_;
  SourceLog log_;
  StoreData data_;
  std::optional<BulkDereferencer> dereferencer_{data_.forest};

  /// Guards the rest of this group.
  std::mutex mutex_;
  std::map<size_t, std::optional<ParsedDocument>> parsed_;
  size_t nextDocument_ = 0;
  TripleSource unresolved_;
  bool isAdding_ = false, hasForest_ = false;

  /// These belong to the thread that is adding.
  ForestBuilder forest_;
  std::vector<size_t> documentFiles_;
  uint64_t repeatedIds_ = 0, documentsWithRepeatedIds_ = 0;
  /// With its file.
  std::pair<std::string, std::string> firstRepeatedId_;

  /// Last, so that their threads end before what they use.
  std::future<void> handOver_;
  TaskGroup tasks_;
};

} // namespace

StoreData loadFiles(const LoadOptions &options, bool saturate, const runtime::Cancellation &cancellation,
                    const PartSink &takePart) {
  if (const std::string &base = options.naming.base;
      !base.empty() && (!ir::hasScheme(base) || base.find('#') != std::string::npos))
    throw ir::Error(ir::Fault::Usage, "the base <" + base + "> must be an absolute IRI without '#'");
  return FileLoader(options, cancellation, takePart).load(saturate);
}

} // namespace xrqc::engine

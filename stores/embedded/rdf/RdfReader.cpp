#include "stores/embedded/rdf/RdfReader.h"

#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Vocabulary.h"
#include "stores/embedded/rdf/RdfXmlParser.h"
#include "stores/embedded/rdf/SerdParser.h"
#include "stores/embedded/xml/Canonical.h"
#include "stores/embedded/xml/CanonicalText.h"
#include "stores/embedded/xml/NodeUris.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <condition_variable>
#include <map>
#include <mutex>

namespace xrqc::stores::embedded {
namespace {

/// Turtle may start with "<" too, but an IRI has no white space, and RDF/XML's root needs a namespace.
bool looksLikeMarkup(llvm::StringRef head) {
  if (head.startswith("<!--"))
    return true;
  const size_t end = head.find_first_of("> \t\r\n");
  return head.startswith("<") && end != llvm::StringRef::npos && head[end] != '>' &&
         head.take_front(end).find_first_of("/#") == llvm::StringRef::npos;
}

bool looksLikeWebPage(llvm::StringRef head) {
  return head.startswith_insensitive("<!doctype html") || head.startswith_insensitive("<html");
}

/// TriG and Turtle may start with these brackets too, but no string follows them.
bool looksLikeJson(llvm::StringRef head) {
  if (head.consume_front("["))
    head = head.ltrim();
  return head.consume_front("{") && head.ltrim().startswith("\"");
}

TripleSource readRdfXml(Input &input, const LoadOptions &options, const BatchSink &sink) {
  try {
    auto [triples, warning] = parseRdfXml(input, options.readDtds, sink);
    if (warning)
      options.warn(input.file().path + ":" + std::to_string(warning->line) + ": " + warning->cause);
    return std::move(triples);
  } catch (const RdfXmlProblem &problem) {
    input.fail(problem.line, problem.cause);
  }
}

/// Reads a file as N-Quads with a statement a line, on all threads that join in.
class ChunkedReader {
public:
  static constexpr size_t chunkBytes = 2 << 20;

  ChunkedReader(Input &input, const BatchSink &sink) : input_(input), sink_(sink) {}

  /// False if there is nothing more to do. From then on, it touches neither the input nor the sink.
  bool readChunk(std::string &chunk) {
    std::unique_lock lock(mutex_);
    if (ended_)
      return false;
    const size_t number = started_++;
    CallbackGuard guard;
    bool hasChunk = false;
    guard.run([&] { hasChunk = input_.readLines(chunk, chunkBytes); });
    lock.unlock();

    SerdResult result;
    std::string_view rest = chunk;
    const bool ran = guard.run([&] {
      if (hasChunk)
        result = parseWithSerd([&] { return std::exchange(rest, {}); }, SerdSyntaxChoice::NQuads,
                               input_.file().uri, sink_);
    });

    lock.lock();
    if (!ran)
      failure_ = guard;
    isLineBased_ = isLineBased_ && !result.failure;
    ended_ = ended_ || !hasChunk || !ran || !isLineBased_;
    chunks_[number] = std::move(result.triples);
    changed_.notify_all();
    return !ended_;
  }

  /// Absent if the file is in another syntax after all, or broken.
  std::optional<TripleSource> finish() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return chunks_.size() == started_; });
    failure_.rethrow();
    TripleSource triples;
    for (const auto &[number, batches] : std::exchange(chunks_, {}))
      llvm::append_range(triples, batches);
    return isLineBased_ ? std::optional(std::move(triples)) : std::nullopt;
  }

private:
  Input &input_;
  const BatchSink &sink_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<size_t, TripleSource> chunks_;
  size_t started_ = 0;
  CallbackGuard failure_;
  bool ended_ = false, isLineBased_ = true;
};

std::optional<TripleSource> readInChunks(Input &input, const BatchSink &sink, TaskGroup &tasks) {
  const auto reader = std::make_shared<ChunkedReader>(input, sink);
  const auto readAllChunks = [reader] {
    for (std::string chunk; reader->readChunk(chunk);) {
    }
  };
  // The first chunk shows most Turtle files for what they are.
  if (std::string chunk; reader->readChunk(chunk))
    for (unsigned thread = 1; thread < tasks.threads(); ++thread)
      tasks.add(readAllChunks);
  readAllChunks();
  return reader->finish();
}

/// N-Quads cannot be told from Turtle before its first graph name, which may come anywhere. If the file is
/// neither, the syntax that gets further names the fault.
TripleSource readInSequence(Input &input, const BatchSink &sink) {
  std::string chunk;
  auto lines = [&] { return input.readLines(chunk, 1 << 16) ? std::string_view(chunk) : std::string_view(); };
  SerdResult furthest;
  for (const SerdSyntaxChoice syntax : {SerdSyntaxChoice::TriG, SerdSyntaxChoice::NQuads}) {
    SerdResult result = parseWithSerd(lines, syntax, input.file().uri, sink);
    if (!result.failure)
      return std::move(result.triples);
    input.rewind();
    if (result.failure->line == 0)
      result.failure->line = findFailingLine(lines, syntax, input.file().uri);
    input.rewind();
    if (!furthest.failure || result.failure->line > furthest.failure->line)
      furthest = std::move(result);
  }
  input.fail(furthest.failure->line, furthest.failure->cause);
}

std::optional<std::string_view> xmlAttributeOf(const Forest &forest, NodeId element, std::string_view name) {
  for (NodeId attribute = element + 1, end = forest.attributesEnd(element); attribute < end; ++attribute)
    if (const PathRecord &path = forest.pathOf(attribute);
        forest.names[path.localName] == name && forest.names[path.namespaceUri] == ir::vocabulary::xml)
      return forest.stringValue(attribute);
  return std::nullopt;
}

} // namespace

TripleSource readRdf(Input &input, const LoadOptions &options, const BatchSink &sink, TaskGroup &tasks) {
  const std::string head = sniffableText(input.head());
  if (looksLikeWebPage(head))
    input.fail(1, "this is an HTML page, not RDF");
  if (looksLikeJson(head) && options.takeJsonLd) {
    input.decodeWideEncoding();
    options.takeJsonLd(input.file().path, input.file().uri, input.readAll());
    return {};
  }
  if (looksLikeJson(head))
    input.fail(1,
               "this is JSON-LD, which is not read; convert it first, for example with "
               "'rdfpipe -i json-ld -o nt FILE > FILE.nt' (rdflib), or use 'xrqc link' for Web Annotations");
  if (looksLikeMarkup(head))
    return readRdfXml(input, options, sink);
  input.decodeWideEncoding();
  if (input.file().size > ChunkedReader::chunkBytes / 8) {
    if (std::optional<TripleSource> triples = readInChunks(input, sink, tasks))
      return std::move(*triples);
    input.rewind();
  }
  return readInSequence(input, sink);
}

std::vector<NodeId> findEmbeddedRdf(const Forest &forest) {
  std::vector<NodeId> elements;
  const std::optional<uint32_t> name = forest.names.find("RDF");
  const Range list = name ? forest.listOf(labelOf(StoredKind::Element, *name)) : Range{};
  for (const NodeId element : forest.lists.slice(list.first, list.last))
    if (forest.names[forest.pathOf(element).namespaceUri] == ir::vocabulary::rdf &&
        (elements.empty() || element >= forest.endOf(elements.back())))
      elements.push_back(element);
  return elements;
}

RdfElement extractEmbeddedRdf(const Forest &forest, NodeId element, const SourceFile &file) {
  RdfElement extracted{file.path};
  appendNodeUri(extracted.uri, forest, element);
  appendCanonical(extracted.text, forest, element);
  bool hasLanguage = xmlAttributeOf(forest, element, "lang").has_value();
  for (NodeId above = forest.parentOf(element); forest.kindOf(above) == StoredKind::Element;
       above = forest.parentOf(above)) {
    if (const auto language = xmlAttributeOf(forest, above, "lang");
        language && !std::exchange(hasLanguage, true))
      extracted.inheritedLanguage = *language;
    if (const auto base = xmlAttributeOf(forest, above, "base"))
      extracted.inheritedBases.emplace(extracted.inheritedBases.begin(), *base);
  }
  return extracted;
}

TripleSource readEmbeddedRdf(RdfElement element, const LoadOptions &options, const BatchSink &sink) {
  const auto [document, fragment] = llvm::StringRef(element.uri).split('#');
  const std::string place = element.source + ": in the RDF at #" + fragment.str() + ": ";
  auto describe = [&](const RdfXmlProblem &problem) { return place + problem.cause; };
  SourceFile file{element.source, document.str()};
  for (const std::string &base : element.inheritedBases)
    file.uri = ir::resolveIri(file.uri, llvm::StringRef(base).split('#').first);
  if (!element.inheritedLanguage.empty()) {
    std::string attribute = " xml:lang";
    appendCanonicalValue(attribute, element.inheritedLanguage);
    element.text.insert(element.text.find_first_of(" >"), attribute);
  }
  try {
    Input input(file, std::move(element.text));
    auto [triples, warning] = parseRdfXml(input, false, sink);
    if (warning)
      options.warn(describe(*warning));
    return std::move(triples);
  } catch (const RdfXmlProblem &problem) {
    throw ir::Error(ir::Fault::Data, describe(problem));
  }
}

} // namespace xrqc::stores::embedded

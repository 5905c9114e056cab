#include "engine/rdf/RdfReader.h"

#include "engine/rdf/ChunkedReader.h"
#include "engine/rdf/RdfXmlParser.h"
#include "engine/rdf/SerdParser.h"
#include "engine/xml/Canonical.h"
#include "engine/xml/NodeUris.h"
#include "ir/CanonicalText.h"
#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::engine {
namespace {

/// Turtle may start with "<" too, but an IRI has no white space, and RDF/XML's root needs a namespace.
bool looksLikeMarkup(llvm::StringRef head) {
  if (ir::startsWith(head, "<!--"))
    return true;
  const size_t end = head.find_first_of("> \t\r\n");
  return ir::startsWith(head, "<") && end != llvm::StringRef::npos && head[end] != '>' &&
         head.take_front(end).find_first_of("/#") == llvm::StringRef::npos;
}

bool looksLikeWebPage(llvm::StringRef head) {
  return ir::startsWithIgnoringCase(head, "<!doctype html") || ir::startsWithIgnoringCase(head, "<html");
}

/// TriG and Turtle may start with these brackets too, but no string follows them.
bool looksLikeJson(llvm::StringRef head) {
  if (head.consume_front("["))
    head = head.ltrim();
  return head.consume_front("{") && ir::startsWith(head.ltrim(), "\"");
}

TripleSource readRdfXml(Input &input, const LoadOptions &options, const BatchSink &sink) {
  try {
    auto [triples, warning] = parseRdfXml(input, options.readDtds, input.file().uri, sink);
    if (warning)
      options.warn(input.file().path + ":" + std::to_string(warning->line) + ": " + warning->cause);
    return std::move(triples);
  } catch (const RdfXmlProblem &problem) {
    input.fail(problem.line, problem.cause);
  }
}

/// N-Quads cannot be told from Turtle before its first graph name, which may come anywhere. If the file is
/// neither, the syntax that gets further names the fault.
TripleSource readInSequence(Input &input, const BatchSink &sink) {
  std::string chunk;
  auto lines = [&] { return input.readLines(chunk, 1 << 16) ? std::string_view(chunk) : std::string_view(); };
  std::optional<SerdFailure> furthest;
  for (const SerdSyntaxChoice syntax : {SerdSyntaxChoice::TriG, SerdSyntaxChoice::NQuads}) {
    BatchSeries series(sink, input.file().uri);
    std::optional<SerdFailure> failure = parseWithSerd(lines, syntax, input.file().uri, series);
    if (!failure)
      return std::move(series).finish();
    input.rewind();
    if (failure->line == 0)
      failure->line = findFailingLine(lines, syntax, input.file().uri);
    input.rewind();
    if (!furthest || failure->line > furthest->line)
      furthest = std::move(failure);
  }
  input.fail(furthest->line, furthest->cause);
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
  constexpr uint64_t worthChunks = 256 << 10;
  if (input.file().size > worthChunks) {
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
    ir::appendCanonicalValue(attribute, element.inheritedLanguage);
    element.text.insert(element.text.find_first_of(" >"), attribute);
  }
  try {
    Input input(file, std::move(element.text));
    auto [triples, warning] = parseRdfXml(input, false, document.str(), sink);
    if (warning)
      options.warn(describe(*warning));
    return std::move(triples);
  } catch (const RdfXmlProblem &problem) {
    throw ir::Error(ir::Fault::Data, describe(problem));
  }
}

} // namespace xrqc::engine

#include "driver/OneQuery.h"

#include "backends/xquery/graph/Conjunction.h"
#include "engine/SourceFiles.h"
#include "stores/xquery/triples/TripleStore.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc {
namespace driver {
namespace {

namespace xquery = backends::xquery;

stores::xquery::triples::XQueryGraph *xqueryGraphOf(Sources::State &sources) {
  return dynamic_cast<stores::xquery::triples::XQueryGraph *>(sources.liveRdf.get());
}

void requireForStandalone(bool holds, const std::string &what) {
  requireOfUsage(holds, "a standalone query cannot read " + what);
}

/// An engine's `doc` takes only ASCII.
std::string locationOf(const engine::SourceFile &file) {
  const std::string extension = engine::extensionOf(file.path);
  requireForStandalone(!file.path.ends_with(".gz") && extension != "html" && extension != "htm",
                       file.path + ", which is not plain XML; load it into BaseX first");
  std::string location;
  for (const char c : fileUri(file.path))
    location += llvm::isASCII(c) ? std::string(1, c) : "%" + llvm::toHex(llvm::StringRef(&c, 1));
  return location;
}

xquery::Target standaloneDocuments(const Plan::State &state, const runtime::Cancellation &cancellation) {
  Sources::State &sources = state.sources.state();
  const SourceOptions &options = sources.options;
  if (sources.liveXml) {
    auto *documents = dynamic_cast<stores::xquery::DocumentStore *>(sources.liveXml.get());
    requireForStandalone(documents, "several shards");
    const stores::xquery::triples::XQueryGraph *graph = xqueryGraphOf(sources);
    requireForStandalone(!graph || graph->reachesDocuments(), "documents and triples from two servers");
    xquery::Target target = documents->target(cancellation);
    // The query outlives this run, so it must not rest on what the database holds now.
    target.facts = {};
    return target;
  }
  const std::string &base = options.base.empty() ? state.plan.base : options.base;
  xquery::Target target{.base = base.substr(0, base.rfind('/') + 1),
                        .idAttributes = options.idAttributes,
                        .dropsExtension = options.dropExtension,
                        .keepsFileUris = options.base.empty()};
  for (const engine::SourceFile &file : engine::findDocuments(options.xml, filesAmong(options).naming))
    target.files[file.uri] = locationOf(file);
  requireForStandalone(options.xml.empty() || !target.files.empty(), "--xml sources that hold no document");
  return target;
}

std::string normalFormOfFiles(Sources::State &sources, const runtime::Cancellation &cancellation) {
  if (sources.options.entailment)
    return stores::xquery::triples::normalFormOf(sources.files(cancellation), cancellation).xml;
  // The form holds the entailed triples also for a query that passes over them.
  SourceOptions saturated = sources.options;
  saturated.entailment = true;
  return normalFormOfFiles(Sources::open(saturated).state(), cancellation);
}

} // namespace

bool keepsTriplesAsXml(const SourceOptions &options) {
  return llvm::any_of(options.rdf, stores::xquery::isXmlStoreAddress);
}

std::optional<ir::Plan> planAsOneQuery(const Plan::State &state) {
  const stores::xquery::triples::XQueryGraph *graph = xqueryGraphOf(state.sources.state());
  if (!graph || state.options.strategy != "auto")
    return std::nullopt;
  return xquery::asOneFetch(state.query.state().plan, graph->reachesDocuments());
}

} // namespace driver

Standalone Plan::standalone(const std::string &graphFile, const StopSource &stop) const {
  return driver::withPublicErrors([&] {
    using backends::xquery::GraphSource;
    const runtime::Cancellation &cancellation = stop.state().cancellation;
    Sources::State &sources = state_->sources.state();
    driver::requireForStandalone(sources.options.store.empty(), "a store file; give --xml and --rdf");
    Standalone result;
    GraphSource graph{GraphSource::Kind::File, graphFile.empty() ? "graph.rdf" : graphFile,
                      sources.options.entailment};
    if (sources.liveRdf) {
      driver::requireForStandalone(driver::xqueryGraphOf(sources), "a SPARQL endpoint");
      graph = driver::xqueryGraphOf(sources)->source(cancellation);
    } else if (sources.hasRdf()) {
      graph.kind = graphFile.empty() ? GraphSource::Kind::Text : GraphSource::Kind::File;
      (graphFile.empty() ? graph.where : result.graph) = driver::normalFormOfFiles(sources, cancellation);
    }
    result.query = backends::xquery::generateStandalone(state_->query.state().plan, graph,
                                                        driver::standaloneDocuments(*state_, cancellation));
    return result;
  });
}

} // namespace xrqc

#include "driver/OneQuery.h"
#include "ir/Iri.h"
#include "stores/DocumentStores.h"
#include "stores/shards/Shards.h"
#include "stores/sparql/Endpoint.h"
#include "stores/xquery/triples/TripleStore.h"

#include <llvm/Support/FileSystem.h>

namespace xrqc {
namespace driver {
namespace {

/// A store file has its node URIs fixed, so other settings would be silently ignored.
void checkNamingOfStore(const SourceOptions &options, const engine::NodeNaming &stored) {
  requireOfUsage(options.base.empty() || options.base == stored.base,
                 options.store + " was loaded with " +
                     (stored.base.empty() ? "no --base" : "--base " + stored.base) +
                     "; load it again to change that");
  requireOfUsage(options.idAttributes.empty() || options.idAttributes == stored.idAttributes,
                 options.store + " was loaded with other --id-attr names; load it again to change them");
  requireOfUsage(!options.dropExtension || stored.dropsExtension,
                 options.store + " was loaded without --drop-extension; load it again to change that");
}

std::unique_ptr<stores::LiveXmlStore> openLiveXml(const SourceOptions &options) {
  const bool areShards = options.xml.size() > 1;
  std::vector<std::unique_ptr<stores::LiveXmlStore>> all;
  all.reserve(options.xml.size());
  for (const std::string &address : options.xml)
    all.push_back(stores::openDocumentStore(
        address, {options.base, options.idAttributes, options.dropExtension}, options.warn, areShards));
  return areShards ? stores::shards::combine(std::move(all), options.warn) : std::move(all.front());
}

} // namespace

bool isAddress(std::string_view source) {
  return ir::hasScheme(source) && source.substr(source.find(':')).starts_with("://");
}

void checkSourceOptions(const SourceOptions &options) {
  const std::string &base = options.base;
  requireOfUsage(base.empty() || (ir::hasScheme(base) && base.ends_with('/') &&
                                  base.find_first_of("#?") == std::string::npos &&
                                  llvm::none_of(base, ir::isForbiddenInIri)),
                 "--base must be an absolute IRI that ends in '/', such as http://example.org/texts/");
  requireOfUsage(options.store.empty() ||
                     (options.xml.empty() && options.rdf.empty() && !options.embeddedRdf),
                 "--store holds both sides, and does not go with --xml, --rdf or --embedded-rdf");
  requireOfUsage(llvm::all_of(options.xml, isAddress) || llvm::none_of(options.xml, isAddress),
                 "the --xml sources must be all files or all live stores");
  requireOfUsage(llvm::none_of(options.rdf, isAddress) || (options.rdf.size() == 1 && !options.embeddedRdf),
                 "a live store must be the only RDF source; 'xrqc load --into-rdf' merges files and "
                 "--embedded-rdf into one");
}

engine::LoadOptions filesAmong(const SourceOptions &options) {
  engine::LoadOptions files{
      options.xml,         options.rdf,      {options.base, options.idAttributes, options.dropExtension},
      options.embeddedRdf, options.readDtds, options.skipBad};
  files.indexWords = options.indexWords;
  llvm::erase_if(files.xml, isAddress);
  llvm::erase_if(files.rdf, isAddress);
  if (options.warn)
    files.warn = options.warn;
  if (options.progress)
    files.progress = options.progress;
  return files;
}

Counts countsOf(const engine::Instance &instance) {
  const auto counts = instance.counts();
  return {counts.documents, counts.nodes, counts.statedTriples, counts.entailedTriples};
}

} // namespace driver

bool isAmongSources(const std::string &path, const SourceOptions &sources) {
  namespace fs = llvm::sys::fs;
  return fs::is_regular_file(path) && driver::withPublicErrors([&] {
           const engine::LoadOptions files = driver::filesAmong(sources);
           return fs::equivalent(path, sources.store) ||
                  engine::isAmongFiles(path, engine::findSourceFiles(files.xml, engine::Side::Xml, {})) ||
                  engine::isAmongFiles(path, engine::findSourceFiles(files.rdf, engine::Side::Rdf, {}));
         });
}

engine::Instance &Sources::State::files(const runtime::Cancellation &cancellation) {
  const std::lock_guard lock(mutex_);
  if (files_)
    return *files_;
  if (options.store.empty()) {
    engine::LoadOptions sources = driver::filesAmong(options);
    if (liveXml && options.embeddedRdf)
      sources.rdfElements = liveXml->rdfElements(cancellation);
    files_ = engine::Instance::load(sources, options.entailment, cancellation);
  } else {
    auto stored = engine::Instance::open(options.store);
    driver::checkNamingOfStore(options, stored->naming());
    files_ = std::move(stored);
  }
  return *files_;
}

runtime::Stores Sources::State::stores(const runtime::Cancellation &cancellation) {
  engine::Instance &embedded = files(cancellation);
  return {liveXml ? *liveXml : embedded.xml(), liveRdf ? *liveRdf : embedded.rdf(options.entailment),
          liveXml != nullptr, liveRdf != nullptr};
}

Sources Sources::open(SourceOptions options) {
  return driver::withPublicErrors([&] {
    driver::checkSourceOptions(options);
    if (!options.warn)
      options.warn = [](const std::string &) {};
    Sources sources;
    State &state = *(sources.state_ = std::make_shared<State>());
    if (llvm::any_of(options.xml, driver::isAddress))
      state.liveXml = driver::openLiveXml(options);
    if (driver::keepsTriplesAsXml(options)) {
      driver::requireOfUsage(options.rdfWrite.empty(),
                             "--rdf-write describes a SPARQL endpoint, and --rdf is none");
      driver::requireOfUsage(options.graph.empty(),
                             "a database of triples in BaseX has no named graphs, so it takes no --graph; "
                             "query the RDF files, a store file or a SPARQL endpoint");
      state.liveRdf = stores::xquery::triples::open(
          options.rdf.front(), options.entailment,
          dynamic_cast<stores::xquery::DocumentStore *>(state.liveXml.get()), options.warn);
    } else if (llvm::any_of(options.rdf, driver::isAddress)) {
      stores::sparql::EndpointOptions endpoint{options.rdf.front(), options.graph, options.rdfWrite};
      if (options.rdfDialect)
        endpoint.dialect = driver::toInternal(*options.rdfDialect);
      endpoint.entailment = options.entailment;
      endpoint.warn = options.warn;
      state.liveRdf = stores::sparql::open(endpoint);
    } else {
      driver::requireOfUsage(options.graph.empty(),
                             "--graph chooses among the graphs of files only for a query; here it needs a "
                             "live endpoint, and --rdf is none");
    }
    state.options = std::move(options);
    return sources;
  });
}

Counts Sources::read(const StopSource &stop) const {
  return driver::withPublicErrors([&] { return driver::countsOf(state_->files(stop.state().cancellation)); });
}

std::string Sources::base(const StopSource &stop) const {
  return driver::withPublicErrors([&] {
    if (!state_->options.store.empty())
      return state_->files(stop.state().cancellation).naming().base;
    if (state_->options.base.empty() && state_->liveXml)
      return state_->liveXml->base(stop.state().cancellation);
    return state_->options.base;
  });
}

} // namespace xrqc

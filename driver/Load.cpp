#include "stores/xquery/basex/Load.h"
#include "driver/State.h"
#include "engine/SourceFiles.h"
#include "messages/Wording.h"
#include "stores/sparql/Endpoint.h"
#include "stores/xquery/triples/TripleStore.h"

#include <llvm/Support/FileSystem.h>

#include <future>
#include <set>

namespace xrqc {
namespace {

/// Whether it holds data that is no store. One that is named like a store may be a damaged one.
bool isForeignFile(const std::string &path) {
  uint64_t size = 0;
  if (path.ends_with(".xr") || !llvm::sys::fs::is_regular_file(path) ||
      llvm::sys::fs::file_size(path, size) || size == 0)
    return false;
  try {
    engine::Instance::open(path);
    return false;
  } catch (const ir::Error &) {
    return true;
  }
}

void checkLoad(const SourceOptions &sources, const LoadTargets &targets) {
  auto refuseIf = [](bool wrong, const char *message) {
    if (wrong)
      throw ir::Error(ir::Fault::Usage, message);
  };
  driver::checkSourceOptions(sources);
  refuseIf(!sources.store.empty() || llvm::any_of(sources.xml, driver::isAddress) ||
               llvm::any_of(sources.rdf, driver::isAddress),
           "'load' reads files and folders, not stores");
  refuseIf(sources.xml.empty() && sources.rdf.empty(), "there is nothing to load: give --xml or --rdf");
  refuseIf(targets.file.empty() && targets.xml.empty() && targets.rdf.empty(),
           "say where to load: --into FILE.xr, --into-xml URL or --into-rdf URL");
  refuseIf(!targets.xml.empty() && sources.xml.empty(), "--into-xml needs documents: give --xml");
  refuseIf(!targets.rdf.empty() && sources.rdf.empty() && !sources.embeddedRdf,
           "--into-rdf needs triples: give --rdf or --embedded-rdf");
  refuseIf(stores::xquery::isXmlStoreAddress(targets.rdf) &&
               !(sources.graph.empty() && sources.rdfWrite.empty()),
           "--graph and --rdf-write describe a SPARQL endpoint, and --into-rdf is none");
  driver::requireOfUsage(!isAmongSources(targets.file, sources), driver::outputIsSource(targets.file));
  driver::requireOfUsage(targets.replace || !isForeignFile(targets.file),
                         targets.file +
                             " exists, and is no store file; name another file, or give --replace");
  for (const std::string &documents : targets.xml)
    refuseIf(stores::xquery::isXmlStoreAddress(targets.rdf) &&
                 stores::xquery::triples::liesIn(targets.rdf, documents),
             "--into-xml names the database in which --into-rdf keeps the triples");
}

bool isPipe(const std::string &path) {
  llvm::sys::fs::file_status status;
  return !llvm::sys::fs::status(path, status) && llvm::sys::fs::is_other(status);
}

/// Each target reads its sources anew, and a pipe would be empty for the second.
void checkPipes(const SourceOptions &sources, const LoadTargets &targets) {
  auto check = [](const std::vector<std::string> &paths, std::initializer_list<bool> readers) {
    for (const std::string &path : paths)
      if (llvm::count(readers, true) > 1 && isPipe(path))
        throw ir::Error(ir::Fault::Usage,
                        path + " can be read only once, so it cannot fill several stores; save it as a file");
  };
  const bool toFile = !targets.file.empty(), toRdf = !targets.rdf.empty();
  check(sources.xml, {toFile, !targets.xml.empty(), toRdf && sources.embeddedRdf});
  check(sources.rdf, {toFile, toRdf});
}

/// Whether some graph has a name of its own, as in TriG and N-Quads, and not that of its file or document.
bool namesGraphs(const engine::Instance &instance, const engine::LoadOptions &files) {
  const engine::Graphs graphs = instance.graphs();
  const engine::Statements statements = instance.statements();
  std::set<std::string> ofFiles;
  for (const engine::SourceFile &file :
       engine::findSourceFiles(files.rdf, engine::Side::Rdf, files.naming.base))
    ofFiles.insert(file.uri);
  for (uint32_t graph = 0; graph < graphs.size(); ++graph)
    if (const std::string name = statements.term(graphs.nameOf(graph)).text;
        !ofFiles.contains(name) && !instance.corpus().findDocument(name))
      return true;
  return false;
}

uint64_t loadTriples(const SourceOptions &sources, const LoadTargets &targets,
                     const runtime::Cancellation &cancellation) {
  engine::LoadOptions files = driver::filesAmong(sources);
  if (!files.embeddedRdf)
    files.xml.clear();
  const bool asXml = stores::xquery::isXmlStoreAddress(targets.rdf);
  const auto triples = engine::Instance::load(files, asXml, cancellation);
  if (asXml) {
    stores::xquery::triples::load(targets.rdf, stores::xquery::triples::normalFormOf(*triples, cancellation),
                                  targets.replace, files.warn, cancellation);
    return triples->counts().statedTriples;
  }
  runtime::ValuePool pool(&triples->strings());
  const stores::sparql::EndpointOptions endpoint{
      .address = targets.rdf, .graph = sources.graph, .writeAddress = sources.rdfWrite, .warn = files.warn};
  return stores::sparql::load(endpoint, triples->rdf(false), pool, targets.replace, cancellation,
                              namesGraphs(*triples, files));
}

} // namespace

Counts load(const SourceOptions &sources, const LoadTargets &targets, const StopSource &stop) {
  return driver::withPublicErrors([&] {
    checkLoad(sources, targets);
    checkPipes(sources, targets);
    const runtime::Cancellation &cancellation = stop.state().cancellation;
    const engine::LoadOptions files = driver::filesAmong(sources);
    Counts counts;
    if (!targets.file.empty())
      counts = driver::countsOf(*engine::Instance::loadInto(targets.file, files, cancellation));
    std::future<uint64_t> documents;
    if (!targets.xml.empty())
      documents = std::async(std::launch::async, [&] {
        return stores::xquery::basex::load(targets.xml, files, targets.replace, cancellation);
      });
    if (!targets.rdf.empty())
      counts.statedTriples = loadTriples(sources, targets, cancellation);
    if (documents.valid())
      counts.documents = documents.get();
    return counts;
  });
}

} // namespace xrqc

#include "serve/Engine.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::serve {
namespace {

/// A file's path, or an address's host and port.
std::string placeOf(llvm::StringRef source) {
  if (!source.contains("://"))
    return source.str();
  source = source.split("://").second;
  return source.substr(source.rfind('@') + 1).split('/').first.str();
}

} // namespace

Engine::Engine(const SourceOptions &sources, ServerOptions options, const StopSource &stop)
    : options_(std::move(options)), sources_(Sources::open(sources)) {
  sources_.read(stop);
  options_.query.base = sources_.base(stop);
  const std::vector<std::string> others = {sources.store, sources.rdfWrite};
  for (const std::string &source : llvm::concat<const std::string>(sources.xml, sources.rdf, others))
    if (!source.empty())
      privateNames_.push_back(placeOf(source));
}

Query Engine::parse(std::string text, const Dataset &dataset) const {
  QueryOptions options = options_.query;
  if (dataset.defaultGraphs || dataset.namedGraphs)
    options.dataset = dataset;
  Query query = Query::parse(std::move(text), options);
  if (query.usesService() && !options_.allowService)
    throw HttpError(403, "SERVICE reaches other hosts, so it needs a server started with --allow-service");
  if (query.usesXQueryFilter() && !options_.allowXQueryFilter)
    throw HttpError(403, "XQueryFILTER runs code in the store, so it needs a server started with "
                         "--allow-xquery-filter");
  return query;
}

HttpError Engine::publicForm(const Error &error) const {
  const llvm::StringRef message = error.what();
  if (dynamic_cast<const QueryError *>(&error))
    return {400, message.str()};
  const bool isClientsFault = error.kind() == Error::Kind::BadQuery || error.kind() == Error::Kind::BadUsage;
  const int status = isClientsFault ? 400 : error.kind() == Error::Kind::StoreFailed ? 503 : 500;
  // A bare name, such as that of a folder "xml", may be any word of a message, and gives nothing away.
  const bool namesSource = llvm::any_of(privateNames_, [&](llvm::StringRef name) {
    return name.size() > 2 && name.find_first_of("./:") != llvm::StringRef::npos && message.contains(name);
  });
  if (!namesSource && (isClientsFault || !message.contains('/')))
    return {status, message.str()};
  options_.log(message.str());
  return {status, std::string(isClientsFault ? "a store cannot run this query" : "a store failed") +
                      "; the server's log has the cause"};
}

Job::Job(Engine &engine, Connection &client) : engine_(engine), client_(client) {
  stop_.setTimeout(engine.options_.seconds);
  stop_.setMemoryLimit(engine.options_.bytes);
  client.setWork(stop_);
  if (!awaitTurn()) {
    leave();
    throw HttpError(503, "time ran out while the server was busy with other queries");
  }
}

bool Job::awaitTurn() {
  std::unique_lock lock(engine_.mutex_);
  std::list<const Job *> &jobs = engine_.jobs_;
  const auto place = jobs.insert(jobs.end(), this);
  while (std::distance(jobs.begin(), place) >= engine_.options_.queries) {
    if (stop_.isStopped())
      return false;
    engine_.turnEnded_.wait_for(lock, std::chrono::milliseconds(100));
  }
  return true;
}

void Job::leave() {
  client_.setWork(std::nullopt);
  const std::lock_guard lock(engine_.mutex_);
  engine_.jobs_.remove(this);
  engine_.turnEnded_.notify_all();
}

} // namespace xrqc::serve

#include "stores/sparql/Session.h"

#include "stores/sparql/IriResults.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::stores::sparql {
namespace {

/// Virtuoso's row cap when none is configured.
constexpr size_t highestRowCap = 1 << 20;

http::Address readAddress(const EndpointOptions &options) {
  http::Address address = http::Address::parse(options.address);
  address.usesNetrc = options.usesEnvironment;
  if (options.usesEnvironment)
    address.completeFromEnvironment("XRQC_RDF");
  return address;
}

http::Address writeAddress(const EndpointOptions &options, const http::Address &read) {
  http::Address address = http::Address::parse(options.writeAddress);
  if (address.origin() == read.origin() && address.password.empty() &&
      (address.user.empty() || address.user == read.user)) {
    address.user = read.user;
    address.password = read.password;
  }
  return address;
}

Rows readIris(http::Reply &reply, llvm::function_ref<std::string_view()> next,
              llvm::ArrayRef<std::string> columns, runtime::ValuePool &pool) {
  // CSV has no end mark of its own, so only HTTP can tell that it is whole.
  if (!reply.header("content-length") && !reply.header("transfer-encoding"))
    throw Session::NotOnlyIris();
  std::string text;
  for (std::string_view piece = next(); !piece.empty(); piece = next())
    text += piece;
  std::optional<Rows> rows = readIriResults(text, columns, pool);
  if (!rows)
    throw Session::NotOnlyIris();
  return std::move(*rows);
}

} // namespace

Session::Session(const EndpointOptions &options)
    : options_(options), reader_(readAddress(options), "the SPARQL endpoint", options.patience),
      dialect_(options.dialect) {
  if (!options.writeAddress.empty())
    graphStore_.emplace(*this, writeAddress(options, reader_.address()));
}

backends::sparql::Target Session::target() const {
  return {.dialect = dialect_.load().value_or(ir::RdfDialect::Standard),
          .seesTemporaryGraphs = options_.graph.empty()};
}

void Session::noteStatistics(const ir::RdfCatalog &catalog) {
  constexpr uint64_t manyTriples = 2000;
  const std::lock_guard lock(mutex_);
  for (const auto &[predicate, statistics] : catalog.predicates)
    if (statistics.triples >= manyTriples && !statistics.hasBlankObjects && statistics.literalTags.empty())
      iriPredicates_.insert(predicate);
  for (const auto &[shape, matches] : catalog.matches)
    if (matches >= manyTriples)
      largeShapes_.insert(shape);
}

bool Session::expectsIris(const ir::Plan &plan, const ir::FetchRdf &fetch) {
  const auto *triples = plan.getIf<ir::Triples>(fetch.body);
  if (!triples || fetch.outputs.empty() || irisFailed_ || !target().isVirtuoso())
    return false;
  const std::lock_guard lock(mutex_);
  auto isLarge = [&](const ir::TriplePattern &pattern) {
    return largeShapes_.contains(ir::shapeOf(pattern));
  };
  auto givesIris = [&](const ir::TriplePattern &pattern) {
    const auto *predicate = std::get_if<ir::Term>(&pattern.predicate);
    const auto *object = std::get_if<ir::VarId>(&pattern.object);
    return !object || !fetch.outputs.contains(*object) ||
           (predicate ? iriPredicates_.contains(predicate->text) : !iriPredicates_.empty());
  };
  return llvm::any_of(triples->patterns, isLarge) && llvm::all_of(triples->patterns, givesIris);
}

void Session::noteDialect(bool isVirtuoso) {
  if (!dialect_.load())
    dialect_ = isVirtuoso ? ir::RdfDialect::Virtuoso : ir::RdfDialect::Standard;
}

void Session::learnDialect(const runtime::Cancellation &cancellation) {
  if (dialect_.load())
    return;
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  select({{.text = "SELECT (1 AS ?one) WHERE { }"}}, pool, {}, cancellation, traffic);
}

void Session::checkHeaders(http::Reply &reply) const {
  if (isTooLarge(reply))
    throw RequestTooLarge(reader_.refusal(reply));
  if (!reply.succeeded())
    throw reader_.refusal(reply);
  if (const std::optional<std::string> state = reply.header("x-sql-state"); state && *state != "00000")
    throw failure("gave only part of its answer (" + *state +
                  "): " + reply.header("x-sql-message").value_or("its time ran out"));
  if (reply.status() == 206)
    throw failure("gave only part of its answer (HTTP 206)");
  const std::string type = reply.header("content-type").value_or("");
  if (type.find("html") != std::string::npos || type.find("xml") != std::string::npos)
    throw failure("sent " + type + " instead of SPARQL results in JSON: " + reply.excerpt());
}

Rows Session::exchange(const http::Request &request, const Query &query, runtime::ValuePool &pool,
                       const BlankNaming &blanks, const runtime::Cancellation &cancellation,
                       runtime::Traffic &traffic) {
  Rows rows;
  reader_.send(request, cancellation, [&](http::Reply &reply) {
    ++traffic.requests;
    traffic.bytesSent += request.body.size();
    checkHeaders(reply);
    auto next = [&] {
      const std::string_view piece = reply.read();
      traffic.bytesReceived += piece.size();
      return piece;
    };
    try {
      rows = query.expectsIris ? readIris(reply, next, query.generated.columns, pool)
                               : readJsonResults(next, query.generated.columns, pool, blanks);
    } catch (const MalformedResults &error) {
      throw failure(std::string("sent a reply that is no whole answer: ") + error.what());
    }
    noteDialect(rows.looksLikeVirtuoso || reply.header("server").value_or("").starts_with("Virtuoso"));
    rows.isCut = reply.header("x-sparql-maxrows") || (rows.looksLikeVirtuoso && rows.size == highestRowCap);
  });
  return rows;
}

Rows Session::select(const Query &query, runtime::ValuePool &pool, const BlankNaming &blanks,
                     const runtime::Cancellation &cancellation, runtime::Traffic &traffic) {
  while (!slots_.try_acquire_for(std::chrono::milliseconds(50)))
    cancellation.check();
  const auto release = llvm::make_scope_exit([&] { slots_.release(); });

  // Naming any graph would empty the endpoint's own default graph.
  std::string dataset;
  if (!options_.graph.empty() && !query.readsAllGraphs) {
    http::addParameter(dataset, "default-graph-uri", options_.graph);
    if (!query.namedGraph.empty())
      http::addParameter(dataset, "named-graph-uri", query.namedGraph);
  }
  http::Request request{
      .accept = query.expectsIris ? "text/csv" : "application/sparql-results+json, application/json;q=0.5"};
  if (!postsDirectly_) {
    std::string form = dataset;
    http::addParameter(form, "query", query.generated.text);
    request.contentType = "application/x-www-form-urlencoded";
    request.body = form;
    try {
      return exchange(request, query, pool, blanks, cancellation, traffic);
    } catch (const RequestTooLarge &) {
      // Some servers limit forms alone. Virtuoso never answers a direct POST.
      if (dialect_.load() != ir::RdfDialect::Standard)
        throw;
    }
  }
  request.parameters = dataset;
  request.contentType = "application/sparql-query";
  request.body = query.generated.text;
  Rows rows = exchange(request, query, pool, blanks, cancellation, traffic);
  postsDirectly_ = true;
  return rows;
}

} // namespace xrqc::stores::sparql

#include "stores/sparql/Session.h"

#include "ir/Analysis.h"
#include "stores/sparql/IriResults.h"
#include "stores/sparql/JsonResults.h"
#include "stores/sparql/Products.h"
#include "stores/sparql/XmlResults.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::stores::sparql {
namespace {

/// Virtuoso's row cap when none is configured.
constexpr size_t highestRowCap = 1 << 20;
constexpr uint64_t manyTriples = 2000;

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
    address.token = read.token;
  }
  return address;
}

/// A user may be allowed more rows than a guest.
std::optional<StatisticsCache> cacheOfHabits(const EndpointOptions &options, const http::Address &address) {
  if (!options.remembersHabits)
    return std::nullopt;
  return StatisticsCache("habits " + address.url + " " + (address.token.empty() ? address.user : "token"));
}

std::string parametersOf(const ProtocolDataset &dataset) {
  // Naming any graph would empty the endpoint's own default graph.
  std::string parameters;
  for (const std::string &graph : dataset.defaultGraphs)
    http::addParameter(parameters, "default-graph-uri", graph);
  if (!parameters.empty())
    for (const std::string &graph : dataset.namedGraphs)
      http::addParameter(parameters, "named-graph-uri", graph);
  return parameters;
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
      habits_(cacheOfHabits(options, reader_.address())), dialect_(options.dialect) {
  if (habits_.limitsRate())
    reader_.startTakingTurns();
  if (!options.writeAddress.empty())
    graphStore_.emplace(*this, writeAddress(options, reader_.address()));
}

ir::Dataset Session::datasetOf(const ir::Plan &plan) const {
  ir::Dataset dataset = options_.followsDataset ? plan.dataset : ir::Dataset();
  if (!dataset.defaultGraphs && !options_.graph.empty())
    dataset.defaultGraphs = {options_.graph};
  return dataset;
}

backends::sparql::Target Session::targetFor(const ir::Plan &plan) const {
  ir::Dataset dataset = datasetOf(plan);
  return {.dialect = dialect(),
          .seesTemporaryGraphs = !dataset.defaultGraphs,
          .mergesGraphs = !dataset.defaultGraphs || dataset.defaultGraphs->size() > 1,
          .namedGraphs = std::move(dataset.namedGraphs)};
}

void Session::noteStatistics(const ir::RdfCatalog &catalog) {
  const std::lock_guard lock(mutex_);
  for (const auto &[predicate, statistics] : catalog.predicates)
    if (statistics.triples >= manyTriples && !statistics.hasBlankObjects && statistics.literalTags.empty())
      iriPredicates_.insert(predicate);
  for (const auto &[shape, matches] : catalog.matches)
    matches_[shape] = matches;
}

uint64_t Session::countedRows(const ir::Plan &plan, const ir::FetchRdf &fetch) {
  const auto *triples = plan.getIf<ir::Triples>(fetch.body);
  if (!triples || triples->graph || triples->patterns.size() != 1 || !fetch.hints.empty())
    return 0;
  const ir::TripleShape shape = ir::shapeOf(triples->patterns[0]);
  const std::lock_guard lock(mutex_);
  const auto counted = matches_.find(shape);
  const bool keepsEveryMatch = fetch.outputs.size() == static_cast<size_t>(llvm::count(shape, ir::Term()));
  return counted != matches_.end() && keepsEveryMatch ? counted->second : 0;
}

bool Session::expectsIris(const ir::Plan &plan, const ir::FetchRdf &fetch) {
  const auto *triples = plan.getIf<ir::Triples>(fetch.body);
  if (!triples || fetch.outputs.empty() || irisFailed_ || !has(Trait::WritesCsvFaster))
    return false;
  const std::lock_guard lock(mutex_);
  auto isLarge = [&](const ir::TriplePattern &pattern) {
    const auto counted = matches_.find(ir::shapeOf(pattern));
    return counted != matches_.end() && counted->second >= manyTriples;
  };
  auto givesIris = [&](const ir::TriplePattern &pattern) {
    const auto *predicate = std::get_if<ir::Term>(&pattern.predicate);
    const auto *object = std::get_if<ir::VarId>(&pattern.object);
    return !object || !fetch.outputs.contains(*object) ||
           (predicate ? iriPredicates_.contains(predicate->text) : !iriPredicates_.empty());
  };
  return llvm::any_of(triples->patterns, isLarge) && llvm::all_of(triples->patterns, givesIris);
}

void Session::noteDialect(ir::RdfDialect dialect) {
  if (!dialect_.load())
    dialect_ = dialect;
}

void Session::learnDialect(const runtime::Cancellation &cancellation) {
  if (dialect_.load())
    return;
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  select({{.text = "SELECT (1 AS ?one) WHERE { }"}}, pool, {}, cancellation, traffic);
}

void Session::checkHeaders(http::Reply &reply) const {
  if (const std::optional<std::string> state = reply.header("x-sql-state"); state && *state != "00000")
    throw failure("gave only part of its answer (" + *state +
                  "): " + reply.header("x-sql-message").value_or("its time ran out"));
  if (reply.status() == 206)
    throw failure("gave only part of its answer (HTTP 206)");
  const std::string type = reply.header("content-type").value_or("");
  if (type.find("html") != std::string::npos)
    throw failure("sent " + type + " instead of SPARQL results: " + reply.excerpt());
}

Rows Session::read(http::Reply &reply, const Query &query, runtime::ValuePool &pool,
                   const BlankNaming &blanks, runtime::Traffic &traffic) {
  checkHeaders(reply);
  auto next = [&] {
    const std::string_view piece = reply.read();
    traffic.bytesReceived += piece.size();
    return piece;
  };
  const bool isXml = reply.header("content-type").value_or("").find("xml") != std::string::npos;
  Rows rows;
  try {
    rows = query.expectsIris ? readIris(reply, next, query.generated.columns, pool)
           : isXml           ? readXmlResults(next, query.generated.columns, pool, blanks)
                             : readJsonResults(next, query.generated.columns, pool, blanks);
  } catch (const MalformedResults &error) {
    throw failure(std::string("sent a reply that is no whole answer: ") + error.what());
  }
  const ir::RdfDialect byHeaders = productOf(reply, url());
  noteDialect(rows.looksLikeVirtuoso ? ir::RdfDialect::Virtuoso : byHeaders);
  rows.isCut = reply.header("x-sparql-maxrows") || (rows.looksLikeVirtuoso && rows.size == highestRowCap);
  // A gateway that hides the product's headers hides its announcement too.
  const bool wouldAnnounce = ir::EndpointTraits(byHeaders).has(Trait::AnnouncesRowCap);
  if (!wouldAnnounce || isRoundNumber(rows.size))
    rows.isSuspect |= habits_.couldBeCap(rows.size);
  return rows;
}

void Session::warnOfWithheldCredentials() {
  if (reader_.hasWithheldCredentials() && !hasWarnedOfCredentials_.exchange(true))
    options_.warn(name() + " did not ask for credentials, and over plain http they are sent only when asked "
                           "for. The answer is what a guest may see; use https to send them");
}

Rows Session::select(const Query &query, runtime::ValuePool &pool, const BlankNaming &blanks,
                     const runtime::Cancellation &cancellation, runtime::Traffic &traffic) {
  while (!slots_.try_acquire_for(std::chrono::milliseconds(50)))
    cancellation.check();
  const auto release = llvm::make_scope_exit([&] {
    slots_.release();
    if (reader_.takesTurns())
      habits_.noteRateLimit();
  });

  auto mayPostDirectly = [&] { return !has(Trait::HangsOnDirectPost); };
  const Parcel parcel{.query = query.generated.text,
                      .parameters = parametersOf(query.dataset),
                      .accept = query.expectsIris
                                    ? "text/csv"
                                    : "application/sparql-results+json, application/json;q=0.5, "
                                      "application/sparql-results+xml;q=0.4",
                      .isDivisible = query.isDivisible,
                      .mayPostDirectly = mayPostDirectly};
  auto observe = [&](const http::Reply &reply, size_t bytesSent) {
    ++traffic.requests;
    traffic.bytesSent += bytesSent;
    if (productOf(reply, url()) == ir::RdfDialect::Virtuoso)
      noteDialect(ir::RdfDialect::Virtuoso);
  };
  Rows rows;
  deliver(parcel, reader_, habits_, cancellation, observe,
          [&](http::Reply &reply) { rows = read(reply, query, pool, blanks, traffic); });
  warnOfWithheldCredentials();
  return rows;
}

} // namespace xrqc::stores::sparql

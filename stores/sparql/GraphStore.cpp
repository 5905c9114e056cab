#include "stores/sparql/GraphStore.h"

#include "stores/sparql/Products.h"
#include "stores/sparql/Session.h"
#include "stores/support/TemporaryName.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::sparql {
namespace {

/// A body of this size is with the server before it can answer.
constexpr size_t bytesSentAtOnce = 16 << 10;

/// A refusal that an address for something else would give.
struct NoGraphStore : ir::Error {
  explicit NoGraphStore(const ir::Error &error) : ir::Error(error) {}
};

std::string unusedGraphName() {
  return std::string(backends::sparql::temporaryGraphPrefix) + newTemporaryName();
}

std::string probeTriple(const std::string &graph) {
  return "<" + graph + "> <" + std::string(backends::sparql::temporaryPredicate) + "> \"probe\" .";
}

std::string parametersFor(const std::string &graph) {
  std::string parameters = graph.empty() ? "default" : "";
  if (!graph.empty())
    http::addParameter(parameters, "graph", graph);
  return parameters;
}

bool hasMatch(Session &session, const std::string &pattern, const runtime::Cancellation &cancellation) {
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  return session.select({{"SELECT ?key WHERE { " + pattern + " } LIMIT 1"}}, pool, {}, cancellation, traffic)
             .size > 0;
}

/// An empty graph may come with comments and prefixes.
bool hasStatement(llvm::StringRef turtle) {
  return llvm::any_of(llvm::split(turtle, '\n'), [](llvm::StringRef each) {
    const std::string line = each.trim().lower();
    return !line.empty() && llvm::none_of(std::array{"#", "@prefix", "@base", "prefix ", "base "},
                                          [&](const char *start) { return line.starts_with(start); });
  });
}

/// Of RDF4J's or GraphDB's address for statements or for queries. A DELETE on the latter drops the
/// repository.
std::optional<std::string> repositoryOf(const http::Address &address) {
  const std::string shown = address.shown();
  llvm::StringRef path = llvm::StringRef(shown).rtrim('/');
  const bool isForStatements = path.consume_back("/statements");
  return isForStatements || ir::endsWith(path.rsplit('/').first, "/repositories") ? std::optional(path.str())
                                                                                  : std::nullopt;
}

std::string adviceFor(const http::Address &address) {
  if (const std::optional<std::string> repository = repositoryOf(address))
    return "On RDF4J and GraphDB, give --rdf-write " + *repository + "/rdf-graphs/service";
  std::string onBlazegraph = "Blazegraph has no Graph Store address: load with its own tools, and use a "
                             "strategy other than xml-rdf-data";
  if (looksLikeBlazegraph(address.url))
    return onBlazegraph;
  return "Give the Graph Store Protocol's address with --rdf-write. It ends in /rdf-graphs/service on RDF4J "
         "and GraphDB, /data on Fuseki, /store on Oxigraph and /sparql-graph-crud-auth on Virtuoso. " +
         onBlazegraph;
}

} // namespace

GraphStore::GraphStore(Session &session, http::Address address)
    : session_(session), client_(std::move(address), "the graph store", session.options().patience) {}

void GraphStore::add(const std::string &graph, std::string_view ntriples,
                     const runtime::Cancellation &cancellation) {
  // Triples that are meant for the default graph cannot go astray, and a store may have no other.
  if (!graph.empty())
    checkThatGraphsStayApart(cancellation);
  send("POST", graph, ntriples, cancellation);
}

void GraphStore::replace(const std::string &graph, std::string_view ntriples,
                         const runtime::Cancellation &cancellation) {
  checkThatGraphsStayApart(cancellation);
  send(ntriples.empty() ? "DELETE" : "PUT", graph, ntriples, cancellation);
}

bool GraphStore::unitesGraphs(const runtime::Cancellation &cancellation) {
  const std::string probe = newTemporaryGraph();
  add(probe, probeTriple(probe) + "\n", cancellation);
  const bool unites = hasMatch(session_, "<" + probe + "> ?predicate ?key", cancellation);
  removeTemporaryGraph(probe, cancellation);
  return unites;
}

std::string GraphStore::newTemporaryGraph() {
  const std::lock_guard lock(mutex_);
  return temporaryGraphs_.insert(unusedGraphName()).first->getKey().str();
}

void GraphStore::removeTemporaryGraph(const std::string &graph, const runtime::Cancellation &cancellation) {
  {
    const std::lock_guard lock(mutex_);
    if (!keepsGraphsApart_ || !temporaryGraphs_.erase(graph))
      return;
  }
  send("DELETE", graph, {}, cancellation);
}

void GraphStore::checkThatGraphsStayApart(const runtime::Cancellation &cancellation) {
  const std::lock_guard lock(mutex_);
  if (keepsGraphsApart_)
    return;
  if (repositoryOf(client_.address()) || holdsTriples(unusedGraphName(), cancellation) == true)
    throw unsafeAddress("does not keep graphs apart, so nothing was written");

  // An empty repository passes that test too. One triple must be seen to land in its graph.
  const std::string probe = unusedGraphName();
  const std::string triple = probeTriple(probe);
  try {
    send("POST", probe, triple + "\n", cancellation);
  } catch (const NoGraphStore &error) {
    throw ir::Error(error.fault(), error.what() + (". " + adviceFor(client_.address())));
  }
  const bool isSeen = hasMatch(session_, "GRAPH <" + probe + "> { ?keys ?predicate ?key }", cancellation);
  if (!isSeen &&
      (holdsTriples(probe, cancellation) != true || holdsTriples(unusedGraphName(), cancellation) != false))
    throw unsafeAddress("has not shown that it keeps graphs apart in the same store as the endpoint, and may "
                        "still hold the one triple that tested it: " +
                        triple.substr(0, triple.size() - 2));
  send("DELETE", probe, {}, cancellation);
  if (!isSeen)
    throw session_.failure(
        "does not see the graph that was written; is --rdf-write an address of the same store?");
  keepsGraphsApart_ = true;
}

std::optional<bool> GraphStore::holdsTriples(const std::string &graph,
                                             const runtime::Cancellation &cancellation) {
  std::optional<bool> holds;
  const http::Request request{.method = "GET",
                              .parameters = parametersFor(graph),
                              .accept = "application/n-triples, text/turtle;q=0.9, text/plain;q=0.8"};
  client_.send(request, cancellation, [&](http::Reply &reply) {
    if (reply.status() == 404)
      holds = false;
    else if (reply.succeeded())
      holds = hasStatement(reply.readStart());
  });
  return holds;
}

ir::Error GraphStore::unsafeAddress(const std::string &finding) const {
  return client_.failure(finding + ". " + adviceFor(client_.address()));
}

void GraphStore::send(const std::string &method, const std::string &graph, std::string_view ntriples,
                      const runtime::Cancellation &cancellation) {
  // N-Triples is Turtle, which more stores know.
  const http::Request request{.method = method,
                              .parameters = parametersFor(graph),
                              .contentType = "text/turtle; charset=UTF-8",
                              .body = ntriples,
                              .isRead = false,
                              .logsInFirst = ntriples.size() > bytesSentAtOnce};
  client_.send(request, cancellation, [&](http::Reply &reply) {
    if (isTooLarge(reply))
      throw RequestTooLarge(client_.refusal(reply));
    if (method == "POST" && llvm::is_contained(std::array{400, 404, 405, 415}, reply.status()))
      throw NoGraphStore(client_.refusal(reply));
    if (!reply.succeeded() && (method != "DELETE" || reply.status() != 404))
      throw client_.refusal(reply);
    // Reading to the end keeps the connection alive.
    reply.excerpt();
  });
}

} // namespace xrqc::stores::sparql

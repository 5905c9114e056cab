#include "stores/sparql/GraphStore.h"

#include "backends/sparql/Speller.h"
#include "stores/sparql/Session.h"
#include "stores/support/TemporaryName.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::sparql {
namespace {

/// A body of this size is with the server before it can answer.
constexpr size_t bytesSentAtOnce = 16 << 10;

std::string unusedGraphName() {
  return temporaryGraphPrefix.str() + newTemporaryName();
}

std::string parametersFor(const std::string &graph) {
  std::string parameters = graph.empty() ? "default" : "";
  if (!graph.empty())
    http::addParameter(parameters, "graph", graph);
  return parameters;
}

/// An empty graph may come with comments and prefixes.
bool hasStatement(llvm::StringRef turtle) {
  return llvm::any_of(llvm::split(turtle, '\n'), [](llvm::StringRef each) {
    const std::string line = each.trim().lower();
    return !line.empty() && llvm::none_of(std::array{"#", "@prefix", "@base", "prefix ", "base "},
                                          [&](const char *start) { return line.starts_with(start); });
  });
}

/// Of an address of RDF4J's or GraphDB's that takes statements for any graph.
std::optional<std::string> repositoryOf(const http::Address &address) {
  const std::string shown = address.shown();
  llvm::StringRef path = llvm::StringRef(shown).rtrim('/');
  return path.consume_back("/statements") ? std::optional(path.str()) : std::nullopt;
}

std::string adviceFor(const http::Address &address) {
  const std::string url = address.shown();
  if (const std::optional<std::string> repository = repositoryOf(address))
    return "On RDF4J and GraphDB, give --rdf-write " + *repository + "/rdf-graphs/service";
  const std::string onBlazegraph =
      "Blazegraph has no Graph Store address: load with its own tools, and use a "
      "strategy other than xml-rdf-data";
  if (llvm::any_of(std::array{"/blazegraph/", "/bigdata/", "/namespace/"},
                   [&](const char *part) { return url.find(part) != std::string::npos; }))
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

void GraphStore::replace(std::string_view ntriples, const runtime::Cancellation &cancellation) {
  checkThatGraphsStayApart(cancellation);
  send(ntriples.empty() ? "DELETE" : "PUT", session_.options().graph, ntriples, cancellation);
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
  const std::string triple =
      "<" + probe + "> " + backends::sparql::spellTerm(ir::Term::iri(backends::sparql::temporaryPredicate)) +
      " \"probe\" .";
  send("POST", probe, triple + "\n", cancellation);
  const bool isSeen = isSeenByEndpoint(probe, cancellation);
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

bool GraphStore::isSeenByEndpoint(const std::string &graph, const runtime::Cancellation &cancellation) {
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  const Session::Query query{{"SELECT ?key WHERE { GRAPH <" + graph + "> { ?keys ?predicate ?key } }"},
                             graph};
  return session_.select(query, pool, {}, cancellation, traffic).size == 1;
}

ir::Error GraphStore::unsafeAddress(const std::string &finding) const {
  return client_.failure(finding + ". " + adviceFor(client_.address()));
}

void GraphStore::send(const std::string &method, const std::string &graph, std::string_view ntriples,
                      const runtime::Cancellation &cancellation) {
  // N-Triples is Turtle, which more stores know.
  const http::Request request{.method = method,
                              .parameters = parametersFor(graph),
                              .contentType = "text/turtle",
                              .body = ntriples,
                              .isRead = false,
                              .logsInFirst = ntriples.size() > bytesSentAtOnce};
  client_.send(request, cancellation, [&](http::Reply &reply) {
    if (isTooLarge(reply))
      throw RequestTooLarge(client_.refusal(reply));
    if (!reply.succeeded() && (method != "DELETE" || reply.status() != 404))
      throw client_.refusal(reply);
    // Reading to the end keeps the connection alive.
    reply.excerpt();
  });
}

} // namespace xrqc::stores::sparql

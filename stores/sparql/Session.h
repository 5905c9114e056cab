#pragma once

#include "backends/sparql/Generate.h"
#include "stores/sparql/Endpoint.h"
#include "stores/sparql/GraphStore.h"
#include "stores/sparql/JsonResults.h"

#include <llvm/ADT/StringSet.h>

#include <mutex>
#include <semaphore>
#include <set>

namespace xrqc::stores::sparql {

/// The most requests that are under way at once.
inline constexpr size_t parallelRequests = 4;

/// HTTP 413 or 414, in every form of request that the endpoint takes.
struct RequestTooLarge : ir::Error {
  explicit RequestTooLarge(const ir::Error &error) : ir::Error(error) {}
};

inline bool isTooLarge(const http::Reply &reply) {
  return reply.status() == 413 || reply.status() == 414;
}

/// The SPARQL protocol, with one endpoint. Safe to share between threads.
class Session {
public:
  explicit Session(const EndpointOptions &options);

  struct Query {
    backends::sparql::GeneratedQuery generated;
    /// A temporary graph that it reads.
    std::string namedGraph;
    /// Whether it sees all the graphs of the store, instead of the one of the options.
    bool readsAllGraphs = false;
    /// Whether it marks IRIs, and asks for CSV. If the reply cannot be read so, `select` throws NotOnlyIris.
    bool expectsIris = false;
  };

  struct NotOnlyIris {};

  /// Notes the patterns with many matches, and the predicates with many whose sampled objects are all IRIs.
  void noteStatistics(const ir::RdfCatalog &catalog);
  /// Whether the fetch is likely to yield many rows of IRIs alone. No answer rests on that.
  bool expectsIris(const ir::Plan &plan, const ir::FetchRdf &fetch);
  void stopExpectingIris() { irisFailed_ = true; }

  /// The rows of one reply. A reply that is partial for any reason but the row cap is an error.
  Rows select(const Query &query, runtime::ValuePool &pool, const BlankNaming &blanks,
              const runtime::Cancellation &cancellation, runtime::Traffic &traffic);

  /// Null without write access.
  GraphStore *graphStore() { return graphStore_ ? &*graphStore_ : nullptr; }

  /// Asks the endpoint, unless its dialect is given or an earlier reply has told it.
  void learnDialect(const runtime::Cancellation &cancellation);
  /// Standard until the dialect is known.
  backends::sparql::Target target() const;

  /// True on the first call alone.
  bool claimSearchForLeftovers() { return !hasSearched_.exchange(true); }

  const EndpointOptions &options() const { return options_; }
  /// Without credentials.
  const std::string &url() const { return reader_.address().url; }
  /// What messages call the endpoint.
  const std::string &name() const { return reader_.name(); }
  ir::Error failure(const std::string &what) const { return reader_.failure(what); }

private:
  Rows exchange(const http::Request &request, const Query &query, runtime::ValuePool &pool,
                const BlankNaming &blanks, const runtime::Cancellation &cancellation,
                runtime::Traffic &traffic);
  void checkHeaders(http::Reply &reply) const;
  void noteDialect(bool isVirtuoso);

  const EndpointOptions options_;
  http::Client reader_;
  std::optional<GraphStore> graphStore_;
  std::atomic<std::optional<ir::RdfDialect>> dialect_;
  std::atomic<bool> postsDirectly_ = false, hasSearched_ = false, irisFailed_ = false;
  std::mutex mutex_;
  llvm::StringSet<> iriPredicates_;
  std::set<ir::TripleShape> largeShapes_;
  std::counting_semaphore<parallelRequests> slots_{parallelRequests};
};

} // namespace xrqc::stores::sparql

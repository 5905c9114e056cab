#pragma once

#include "backends/sparql/Generate.h"
#include "stores/sparql/Courier.h"
#include "stores/sparql/Endpoint.h"
#include "stores/sparql/GraphStore.h"
#include "stores/sparql/Rows.h"

#include <llvm/ADT/StringSet.h>

#include <mutex>
#include <semaphore>

namespace xrqc::stores::sparql {

/// The most requests that are under way at once.
inline constexpr size_t parallelRequests = 4;

using backends::sparql::Trait;

/// The parameters default-graph-uri and named-graph-uri. Without a default graph, none is sent.
struct ProtocolDataset {
  std::vector<std::string> defaultGraphs, namedGraphs;
};

/// The SPARQL protocol, with one endpoint. Safe to share between threads.
class Session {
public:
  explicit Session(const EndpointOptions &options);

  struct Query {
    backends::sparql::GeneratedQuery generated;
    ProtocolDataset dataset;
    /// Whether it marks IRIs, and asks for CSV. If the reply cannot be read so, `select` throws NotOnlyIris.
    bool expectsIris = false;
    /// Whether the caller splits it after RequestTooLarge.
    bool isDivisible = false;
    /// Whether it asks for a fetch's rows, and not about them. `explain --analyze` shows the first such
    /// query.
    bool isForRows = false;
  };

  struct NotOnlyIris {};

  /// Notes the patterns' numbers of matches, and the predicates with many whose sampled objects are all IRIs.
  void noteStatistics(const ir::RdfCatalog &catalog);
  /// Whether the fetch is likely to yield many rows of IRIs alone. No answer rests on that.
  bool expectsIris(const ir::Plan &plan, const ir::FetchRdf &fetch);
  /// How many rows the statistics promise for the fetch without keys; 0 if they cannot tell.
  uint64_t countedRows(const ir::Plan &plan, const ir::FetchRdf &fetch);
  void stopExpectingIris() { irisFailed_ = true; }

  /// The rows of one reply. A reply that is partial for any reason but the row cap is an error.
  Rows select(const Query &query, runtime::ValuePool &pool, const BlankNaming &blanks,
              const runtime::Cancellation &cancellation, runtime::Traffic &traffic);

  Habits &habits() { return habits_; }
  /// Tells it that the credentials are meant for writing, so that reading without them needs no warning.
  void expectWrites() { hasWarnedOfCredentials_ = true; }

  /// Null without write access.
  GraphStore *graphStore() { return graphStore_ ? &*graphStore_ : nullptr; }

  /// Asks the endpoint, unless its dialect is given or an earlier reply has told it.
  void learnDialect(const runtime::Cancellation &cancellation);
  /// Those of a server that is Unknown, until the dialect is known.
  bool has(Trait trait) const { return ir::EndpointTraits(dialect()).has(trait); }
  ir::RdfDialect dialect() const { return dialect_.load().value_or(ir::RdfDialect::Unknown); }
  /// The plan's own, or else the graph of the options.
  ir::Dataset datasetOf(const ir::Plan &plan) const;
  backends::sparql::Target targetFor(const ir::Plan &plan) const;

  /// True on the first call alone.
  bool claimSearchForLeftovers() { return !hasSearched_.exchange(true); }

  const EndpointOptions &options() const { return options_; }
  /// Without credentials.
  const std::string &url() const { return reader_.address().url; }
  /// What messages call the endpoint.
  const std::string &name() const { return reader_.name(); }
  ir::Error failure(const std::string &what) const { return reader_.failure(what); }

private:
  Rows read(http::Reply &reply, const Query &query, runtime::ValuePool &pool, const BlankNaming &blanks,
            runtime::Traffic &traffic);
  void checkHeaders(http::Reply &reply) const;
  void noteDialect(ir::RdfDialect dialect);
  void warnOfWithheldCredentials();

  const EndpointOptions options_;
  http::Client reader_;
  Habits habits_;
  std::optional<GraphStore> graphStore_;
  std::atomic<std::optional<ir::RdfDialect>> dialect_;
  std::atomic<bool> hasWarnedOfCredentials_ = false, hasSearched_ = false, irisFailed_ = false;
  std::mutex mutex_;
  llvm::StringSet<> iriPredicates_;
  std::map<ir::TripleShape, uint64_t> matches_;
  std::counting_semaphore<parallelRequests> slots_{parallelRequests};
};

} // namespace xrqc::stores::sparql

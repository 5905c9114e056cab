#pragma once

#include "stores/http/Client.h"

#include <llvm/ADT/StringSet.h>

namespace xrqc::stores::sparql {

class Session;

inline constexpr llvm::StringLiteral temporaryGraphPrefix = "urn:xrqc:temporary:";

/// Every write to an endpoint, by the Graph Store Protocol. Safe to share between threads.
///
/// Some addresses ignore `?graph=`, and a PUT or DELETE there empties the repository. So the address must
/// first show that it keeps graphs apart, and only two kinds of graph are ever emptied: a temporary one that
/// this object has named, and the one that the user wants replaced.
class GraphStore {
public:
  GraphStore(Session &session, http::Address address);

  /// An empty name is the default graph's.
  void add(const std::string &graph, std::string_view ntriples, const runtime::Cancellation &cancellation);
  /// Makes these triples the whole content of the graph that the options name.
  void replace(std::string_view ntriples, const runtime::Cancellation &cancellation);

  /// The name of a graph that does not exist yet.
  std::string newTemporaryGraph();
  /// Does nothing if the graph was never written to.
  void removeTemporaryGraph(const std::string &graph, const runtime::Cancellation &cancellation);

private:
  void checkThatGraphsStayApart(const runtime::Cancellation &cancellation);
  /// Absent if the address does not tell.
  std::optional<bool> holdsTriples(const std::string &graph, const runtime::Cancellation &cancellation);
  bool isSeenByEndpoint(const std::string &graph, const runtime::Cancellation &cancellation);
  ir::Error unsafeAddress(const std::string &finding) const;
  void send(const std::string &method, const std::string &graph, std::string_view ntriples,
            const runtime::Cancellation &cancellation);

  Session &session_;
  http::Client client_;
  std::mutex mutex_;
  bool keepsGraphsApart_ = false;
  llvm::StringSet<> temporaryGraphs_;
};

} // namespace xrqc::stores::sparql

#pragma once

#include "stores/http/Client.h"

#include <llvm/ADT/StringSet.h>

namespace xrqc::stores::sparql {

class Session;

/// Every write to an endpoint, by the Graph Store Protocol. Safe to share between threads.
///
/// Some addresses ignore `?graph=`, and a PUT or DELETE there empties the repository. So the address must
/// first show that it keeps graphs apart, and only two kinds of graph are ever emptied: a temporary one that
/// this object has named, and one that the user wants replaced.
class GraphStore {
public:
  GraphStore(Session &session, http::Address address);

  /// An empty name is the default graph's.
  void add(const std::string &graph, std::string_view ntriples, const runtime::Cancellation &cancellation);
  /// Makes these triples the whole content of the graph. Only for a graph that the user wants replaced.
  void replace(const std::string &graph, std::string_view ntriples,
               const runtime::Cancellation &cancellation);
  /// Whether the endpoint's own default graph is the union of its named ones. Finds out with a temporary
  /// graph.
  bool unitesGraphs(const runtime::Cancellation &cancellation);

  /// The name of a graph that does not exist yet.
  std::string newTemporaryGraph();
  /// Does nothing if the graph was never written to.
  void removeTemporaryGraph(const std::string &graph, const runtime::Cancellation &cancellation);

private:
  void checkThatGraphsStayApart(const runtime::Cancellation &cancellation);
  /// Absent if the address does not tell.
  std::optional<bool> holdsTriples(const std::string &graph, const runtime::Cancellation &cancellation);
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

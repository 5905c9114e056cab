#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// A graph of keys that lasts as long as this object.
class TemporaryGraph {
public:
  /// The first one of a session also warns of the graphs that killed runs have left.
  TemporaryGraph(Session &session, const runtime::FetchContext &context);
  TemporaryGraph(const TemporaryGraph &) = delete;
  TemporaryGraph &operator=(const TemporaryGraph &) = delete;
  /// Removes the graph, also if the run is cancelled.
  ~TemporaryGraph();

  /// Moves the keys into the graph. Blank nodes cannot be written, so they get a block of their own.
  void store(std::vector<backends::sparql::KeyBlock> &blocks);

private:
  void warnOfLeftovers();

  Session &session_;
  const runtime::FetchContext &context_;
  const std::string name_;
  bool isWritten_ = false;
};

} // namespace xrqc::stores::sparql

#pragma once

#include "engine/LoadOptions.h"
#include "stores/http/Patience.h"

namespace xrqc::stores::sparql {

struct EndpointOptions {
  std::string address;
  /// The default graph; empty for the endpoint's own.
  std::string graph;
  /// Its Graph Store Protocol address; empty without write access.
  std::string writeAddress;
  /// Absent: told by the server's reply.
  std::optional<ir::RdfDialect> dialect;
  /// Whether `describe` reads the RDFS schema.
  bool entailment = true;
  runtime::Warn warn = [](const std::string &) {};
  /// Whether XRQC_RDF_TOKEN, XRQC_RDF_USER, XRQC_RDF_PASSWORD and .netrc are meant for it. They are not for
  /// an endpoint that a query names.
  bool usesEnvironment = true;
  /// Whether the dataset of a plan is meant for it. It is not for the endpoint of a SERVICE.
  bool followsDataset = true;
  /// Whether what the server has needed is kept in the cache for later runs.
  bool remembersHabits = true;
  http::Patience patience;
};

std::unique_ptr<runtime::RdfStore> open(const EndpointOptions &options);

/// Fills the graph with the stated triples of `source`, whose values belong to `pool`. Returns their number.
/// With `keepsGraphs`, each named graph of the source is written under its own name too.
uint64_t load(const EndpointOptions &options, runtime::RdfStore &source, runtime::ValuePool &pool,
              bool replace, const runtime::Cancellation &cancellation, bool keepsGraphs = false);

} // namespace xrqc::stores::sparql

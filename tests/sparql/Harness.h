#pragma once

#include "engine/Instance.h"
#include "ir/Error.h"
#include "stores/sparql/Endpoint.h"
#include "support/Servers.h"

#include <gtest/gtest.h>

namespace xrqc::testing {

/// Sorted rows, each with its terms apart by spaces. Every blank node is "_".
using Lines = std::vector<std::string>;

/// Declares ":" and the usual prefixes before the triples.
std::string turtle(const std::string &triples);
ir::Plan lowerQuery(const std::string &query);

/// The query after all the passes, for the store's catalog.
ir::Plan planQuery(const std::string &query, const ir::Catalog &catalog, std::string_view strategy = "auto");

/// The same triples, and a document, in the embedded store.
struct Files {
  explicit Files(const std::string &triples, const std::string &document = "<none/>");

  TemporaryFolder folder;
  std::unique_ptr<engine::Instance> instance;
};

/// Runs a query on the files, or with their RDF side replaced by `endpoint`.
Lines answerOf(const std::string &query, Files &files, runtime::RdfStore *endpoint = nullptr,
               std::string_view strategy = "auto", bool withStatistics = false);

/// One fetch of triple patterns, sent straight to a store.
struct Fetch {
  /// With the columns of the SELECT clause, and duplicates.
  explicit Fetch(const std::string &query);

  /// Binds the first column.
  Fetch &given(std::vector<ir::Term> terms);
  Lines from(runtime::RdfStore &store);

  ir::Plan plan;
  ir::FetchRdf fetch;
  std::optional<ir::TermRows> keys;
  runtime::ValuePool pool;
  runtime::Cancellation cancellation;
  runtime::Traffic traffic;
  /// The sink stops once it has this many rows.
  std::optional<size_t> enough;
  /// What the sink got.
  runtime::Table rows;
};

ir::Term exampleIri(const std::string &name);
std::vector<ir::Term> numberedIris(const std::string &name, int count);
/// `text` once for each number below `count`, with that number for each "#".
std::string repeated(const std::string &text, int count);

/// The message of the ir::Error that `work` must throw.
std::string failureOf(llvm::function_ref<void()> work, ir::Fault fault = ir::Fault::Store);

/// A Virtuoso that cuts its replies at `virtuosoRowCap`, or any other server.
SparqlServer &serverNamed(const std::string &name);
inline constexpr int virtuosoRowCap = 500;

/// A test that runs on both servers.
class OnEachServer : public ::testing::TestWithParam<std::string> {
protected:
  static SparqlServer &server() { return serverNamed(GetParam()); }
  static bool isVirtuoso() { return GetParam() == "virtuoso"; }

  /// Of a new graph with these triples.
  static stores::sparql::EndpointOptions optionsWith(const std::string &triples);
  static std::unique_ptr<runtime::RdfStore> storeWith(const std::string &triples) {
    return stores::sparql::open(optionsWith(triples));
  }
};

inline auto bothServers() {
  return ::testing::Values("virtuoso", "oxigraph");
}
/// Those that `scripts/test --all` adds. Their tests' names start with Maven/, and have a CTest entry of
/// their own.
inline auto mavenServers() {
  return ::testing::Values("fuseki", "rdf4j", "blazegraph");
}
inline std::string serverName(const ::testing::TestParamInfo<std::string> &each) {
  return each.param;
}

} // namespace xrqc::testing

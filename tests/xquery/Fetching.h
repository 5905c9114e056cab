#pragma once

#include "stores/DocumentStores.h"

#include <set>

namespace xrqc::testing {

inline const std::string corpusBase = "http://example.org/c/";

/// Each row is its fields with " | " between them, and without `corpusBase`.
using Rows = std::set<std::string>;

/// One fetch of all the tree patterns of a query, whose head gives the outputs.
struct XmlQuery {
  explicit XmlQuery(const std::string &text);

  /// Binds one output to these strings.
  XmlQuery &withKeys(size_t column, ir::Access access, const std::vector<std::string> &values,
                     uint32_t batchSize = 0);

  /// Hands the batches to the sink, and adds to `traffic`.
  void stream(runtime::XmlStore &store, runtime::RowSink sink, bool mayStopEarly = false);
  std::vector<std::vector<std::string>> fields(runtime::XmlStore &store);
  Rows rows(runtime::XmlStore &store);

  ir::Plan plan;
  ir::FetchXml fetch;
  std::optional<ir::TermRows> keys;
  runtime::ValuePool pool;
  runtime::Cancellation cancellation;
  runtime::Traffic traffic;
};

std::string showRow(const std::vector<std::string> &fields);

/// A warning fails the test. The cache is a folder that lasts as long as the test program.
std::unique_ptr<runtime::XmlStore> openStore(const std::string &address,
                                             const engine::NodeNaming &naming = {corpusBase, {}});

/// "STATUS message" of the ir::Error that the work ends in.
std::string failureOf(llvm::function_ref<void()> work);

} // namespace xrqc::testing

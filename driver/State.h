#pragma once

#include "driver/Enums.h"
#include "engine/Instance.h"
#include "frontend/Frontend.h"
#include "ir/Error.h"
#include "passes/Strategy.h"
#include "runtime/Executor.h"
#include "stores/support/LiveXmlStore.h"
#include "xrqc/Xrqc.h"

#include <mutex>

/// What the handles of the public API point to.
namespace xrqc {

struct StopSource::State {
  runtime::Cancellation cancellation;
  mutable runtime::MemoryBudget memory;
};

struct Query::State {
  frontend::QuerySource source;
  frontend::Options options;
  ir::Plan plan;
  std::vector<Diagnostic> warnings;
};

struct Sources::State {
  SourceOptions options;
  /// Null where that side is files.
  std::unique_ptr<stores::LiveXmlStore> liveXml;
  std::unique_ptr<runtime::RdfStore> liveRdf;

  bool hasXml() const { return !options.xml.empty() || !options.store.empty(); }
  bool hasRdf() const { return !options.rdf.empty() || !options.store.empty() || options.embeddedRdf; }

  /// The sides that are files. The first call reads them.
  engine::Instance &files(const runtime::Cancellation &cancellation);
  runtime::Stores stores(const runtime::Cancellation &cancellation);
  /// What evaluates XQueryFILTERs: the live store, or a private server for the files.
  runtime::XmlStore &xqueryEngine(const runtime::Cancellation &cancellation);

private:
  std::mutex mutex_;
  std::unique_ptr<engine::Instance> files_;
  std::unique_ptr<runtime::XmlStore> privateEngine_;
};

struct Plan::State {
  Query query;
  Sources sources;
  /// With a handler for warnings.
  CompileOptions options;
  passes::Strategy strategy;
  ir::Catalog catalog;
  ir::Plan plan;
};

namespace driver {

/// Runs the work of a public function, so that its failures are the API's.
template <typename Work>
auto withPublicErrors(Work work) {
  try {
    return work();
  } catch (const ir::Error &error) {
    throw Error(toPublic(error.fault()), error.what());
  }
}

inline void requireOfUsage(bool holds, const std::string &message) {
  if (!holds)
    throw ir::Error(ir::Fault::Usage, message);
}

Diagnostic publicDiagnostic(const frontend::Diagnostic &diagnostic);

/// Whether a source is a live store's address and not a path.
bool isAddress(std::string_view source);

/// Rejects options that contradict each other.
void checkSourceOptions(const SourceOptions &options);

/// The sources that are files.
engine::LoadOptions filesAmong(const SourceOptions &options);

Counts countsOf(const engine::Instance &instance);

void warnOfMissingSides(const Plan::State &plan);

/// All rows of a query that the library itself asks.
std::vector<std::vector<Term>> answerOf(const std::string &query, const Sources &sources,
                                        const StopSource &stop);

/// One run of a plan, with the pool that its values belong to.
class Run {
public:
  Run(const Plan::State &plan, const StopSource &stop);

  runtime::ValuePool &pool() { return pool_; }
  runtime::Profile execute(runtime::RowSink sink);

private:
  runtime::RdfStore &service(const std::string &address);

  const Plan::State &plan_;
  const runtime::Cancellation &cancellation_;
  runtime::MemoryBudget &memory_;
  runtime::ValuePool pool_;
  std::mutex mutex_;
  std::map<std::string, std::unique_ptr<runtime::RdfStore>> services_;
};

} // namespace driver
} // namespace xrqc

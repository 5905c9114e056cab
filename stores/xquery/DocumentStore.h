#pragma once

#include "backends/xquery/Generate.h"
#include "stores/support/LiveXmlStore.h"
#include "stores/xquery/Server.h"

/// What the clients of XQuery servers share. Each product has a folder below this one.
namespace xrqc::stores::xquery {

/// The documents of one database or collection.
class DocumentStore : public LiveXmlStore {
public:
  const Address &address() const { return server_->address(); }
  /// What a query on its documents is written for.
  backends::xquery::Target target(const runtime::Cancellation &cancellation) {
    return known(cancellation).target;
  }

  std::string name() const override { return address().shown; }
  std::string base(const runtime::Cancellation &cancellation) override;
  Holdings holdings(const runtime::Cancellation &cancellation) override;
  std::vector<engine::RdfElement> rdfElements(const runtime::Cancellation &cancellation) override;
  void fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context, runtime::RowSink sink) override;
  runtime::FilterReply filter(const runtime::FilterRequest &request,
                              const runtime::Cancellation &cancellation, runtime::Traffic &traffic) override;
  std::optional<runtime::FilterFault> checkFilter(const runtime::FilterRequest &request,
                                                  const runtime::Cancellation &cancellation) override;
  std::optional<std::string> filterText(const runtime::FilterRequest &request) override;
  std::optional<std::string> queryText(const ir::Plan &plan, const ir::FetchXml &fetch) override;

protected:
  /// What the server last said of the documents.
  struct State {
    backends::xquery::Target target;
    Spread spread;
  };

  /// `assumed` serves until the server has been asked. What `naming` leaves empty comes from the server.
  DocumentStore(std::shared_ptr<Server> server, engine::NodeNaming naming, backends::xquery::Target assumed);

  /// Asks the server, and returns what `remember` makes of its answer.
  virtual State refresh(const runtime::Cancellation &cancellation) = 0;
  State remember(State state);

  /// Keeps the keys of a -data strategy in a temporary collection while `use` runs, and returns its result.
  virtual bool withStoredKeys(const ir::TermRows &keys, const runtime::FetchContext &context,
                              llvm::function_ref<bool(const std::string &collection)> use) = 0;

private:
  State known(const runtime::Cancellation &cancellation);
  backends::xquery::Target lastTarget();
  backends::xquery::Target withNaming(backends::xquery::Target target) const;
  /// Without their extensions, two documents may have one URI.
  void requireDistinctUris(const runtime::Cancellation &cancellation);
  /// False once no more rows are wanted.
  bool stream(const ir::FetchXml &fetch, const std::string &query, const runtime::FetchContext &context,
              runtime::BatchWriter &writer);

  const std::shared_ptr<Server> server_;
  const engine::NodeNaming naming_;
  const backends::xquery::Target assumed_;
  /// A server numbers the nodes of each database anew, so this sets the identities of two shards apart.
  const std::string identityPrefix_;
  std::mutex mutex_;
  std::optional<State> state_;
  std::atomic<bool> hasDistinctUris_ = false;
};

} // namespace xrqc::stores::xquery

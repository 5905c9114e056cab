#pragma once

#include "backends/xquery/Generate.h"
#include "stores/basex/Address.h"
#include "stores/support/LiveXmlStore.h"

/// Servers that run XQuery: BaseX, over its own protocol or HTTP, and eXist-db.
namespace xrqc::stores::basex {

/// Whether it has one of the schemes in Address.h.
bool isXmlStoreAddress(std::string_view text);

/// The documents of one database or collection.
class DocumentStore : public LiveXmlStore {
public:
  virtual const Address &address() const = 0;
  /// What a query on its documents is written for.
  virtual backends::xquery::Target target(const runtime::Cancellation &cancellation) = 0;
};

/// What `naming` leaves empty comes from the database. Unless it is opened among shards, it warns if it is
/// one.
std::unique_ptr<DocumentStore> open(const std::string &address, const engine::NodeNaming &naming,
                                    runtime::Warn warn, bool isAmongShards = false);

/// Spreads the XML files over the databases, and returns their number. None changes before all are built.
uint64_t load(llvm::ArrayRef<std::string> addresses, const engine::LoadOptions &files, bool replace,
              const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::basex

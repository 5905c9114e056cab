#pragma once

#include "stores/xquery/DocumentStore.h"

namespace xrqc::stores {

/// Opens the documents at an address, whichever product serves them. What `naming` leaves empty comes from
/// the server. Unless the store is opened among shards, it warns if it is one.
std::unique_ptr<xquery::DocumentStore> openDocumentStore(const std::string &address,
                                                         const engine::NodeNaming &naming, runtime::Warn warn,
                                                         bool isAmongShards = false);

} // namespace xrqc::stores

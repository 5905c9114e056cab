#pragma once

#include "stores/xquery/DocumentStore.h"

namespace xrqc::stores::xquery::basex {

/// The documents of a database. Unless it is opened among shards, it warns if it is one.
std::unique_ptr<DocumentStore> open(Address address, const engine::NodeNaming &naming, runtime::Warn warn,
                                    bool isAmongShards);

} // namespace xrqc::stores::xquery::basex

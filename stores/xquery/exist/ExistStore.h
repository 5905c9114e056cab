#pragma once

#include "stores/xquery/DocumentStore.h"

namespace xrqc::stores::xquery::exist {

/// The documents of a collection in eXist-db, which is only read.
std::unique_ptr<DocumentStore> open(const Address &address, const engine::NodeNaming &naming,
                                    runtime::Warn warn);

} // namespace xrqc::stores::xquery::exist

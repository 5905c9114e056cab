#pragma once

#include "stores/support/LiveXmlStore.h"

namespace xrqc::stores::shards {

/// The documents of several stores as one collection. Its base is the first store's.
std::unique_ptr<LiveXmlStore> combine(std::vector<std::unique_ptr<LiveXmlStore>> shards, runtime::Warn warn);

} // namespace xrqc::stores::shards

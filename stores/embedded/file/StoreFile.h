#pragma once

#include "runtime/Cancellation.h"
#include "stores/embedded/StoreData.h"

/// The .xr format, which docs/store-format.md describes.
namespace xrqc::stores::embedded {

void writeStoreFile(const StoreData &data, const std::string &path,
                    const runtime::Cancellation &cancellation);

/// Reads only the header. The rest is checked when it is used.
StoreData mapStoreFile(const std::string &path);

} // namespace xrqc::stores::embedded

#pragma once

#include "engine/LoadOptions.h"
#include "engine/storage/StoreData.h"

namespace xrqc::engine {

/// In the order in which they are complete.
enum class StorePart : uint8_t { SettingsAndForest, DictionaryTagsAndTerms };

/// May read that part of the data. It is called for one part at a time, on a thread of its own, while loading
/// goes on.
using PartSink = std::function<void(StorePart, const StoreData &)>;

/// Reads all files, on all cores. The result does not depend on the order in which they finish. With
/// `takePart`, the data is meant for a store file: its sources are hashed, and its words may be indexed.
StoreData loadFiles(const LoadOptions &options, bool saturate, const runtime::Cancellation &cancellation,
                    const PartSink &takePart = nullptr);

} // namespace xrqc::engine

#pragma once

#include "engine/load/Input.h"
#include "engine/load/TaskGroup.h"
#include "engine/rdf/TripleBatch.h"

namespace xrqc::engine {

/// Reads a file as N-Quads with a statement a line, on all threads of the group that join in. Absent if the
/// file is in another syntax after all, or broken.
std::optional<TripleSource> readInChunks(Input &input, const BatchSink &sink, TaskGroup &tasks);

} // namespace xrqc::engine

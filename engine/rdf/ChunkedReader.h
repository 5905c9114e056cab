#pragma once

#include "stores/embedded/load/Input.h"
#include "stores/embedded/load/TaskGroup.h"
#include "stores/embedded/rdf/TripleBatch.h"

namespace xrqc::stores::embedded {

/// Reads a file as N-Quads with a statement a line, on all threads of the group that join in. Absent if the
/// file is in another syntax after all, or broken.
std::optional<TripleSource> readInChunks(Input &input, const BatchSink &sink, TaskGroup &tasks);

} // namespace xrqc::stores::embedded

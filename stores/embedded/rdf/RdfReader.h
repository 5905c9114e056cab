#pragma once

#include "stores/embedded/load/Input.h"
#include "stores/embedded/load/TaskGroup.h"
#include "stores/embedded/rdf/TripleBatch.h"
#include "stores/support/LoadOptions.h"

namespace xrqc::stores::embedded {

/// Reads a file in whichever syntax its content shows. A large N-Triples or N-Quads file also occupies the
/// group's other threads. A broken file is an ir::Error with its name, the line and the cause.
TripleSource readRdf(Input &input, const LoadOptions &options, const BatchSink &sink, TaskGroup &tasks);

/// The rdf:RDF elements that are not inside another, in document order.
std::vector<NodeId> findEmbeddedRdf(const Forest &forest);

/// Reads one of them, which is in that file.
TripleSource readEmbeddedRdf(const Forest &forest, NodeId element, const SourceFile &file,
                             const LoadOptions &options, const BatchSink &sink);

} // namespace xrqc::stores::embedded

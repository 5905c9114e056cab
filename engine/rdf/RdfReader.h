#pragma once

#include "engine/LoadOptions.h"
#include "engine/load/Input.h"
#include "engine/load/TaskGroup.h"
#include "engine/rdf/TripleBatch.h"

namespace xrqc::engine {

/// Reads a file in whichever syntax its content shows. A large N-Triples or N-Quads file also occupies the
/// group's other threads. A broken file is an ir::Error with its name, the line and the cause.
TripleSource readRdf(Input &input, const LoadOptions &options, const BatchSink &sink, TaskGroup &tasks);

/// The rdf:RDF elements that are not inside another, in document order.
std::vector<NodeId> findEmbeddedRdf(const Forest &forest);

/// Takes one of them out of its document, which is that file.
RdfElement extractEmbeddedRdf(const Forest &forest, NodeId element, const SourceFile &file);

TripleSource readEmbeddedRdf(RdfElement element, const LoadOptions &options, const BatchSink &sink);

} // namespace xrqc::engine

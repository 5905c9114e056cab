#pragma once

#include "engine/rdf/Graph.h"

namespace xrqc::engine {

/// Fills the graph's stated triples and its named graphs. The runs cover all the triples.
void indexQuads(Buffer<Triple> triples, llvm::ArrayRef<GraphRun> runs, Graph &graph);

} // namespace xrqc::engine

#pragma once

#include "engine/load/Input.h"
#include "engine/rdf/TripleBatch.h"

namespace xrqc::engine {

struct RdfXmlProblem {
  /// 0 if unknown.
  uint64_t line;
  std::string cause;
};

struct RdfXmlResult {
  TripleSource triples;
  /// The first thing that Raptor has passed over or guessed.
  std::optional<RdfXmlProblem> warning;
};

/// Our XML reader reads the input, and Raptor gets it written again, so that encodings, entities and limits
/// are the same as for all other XML. A fault of the XML is an ir::Error, and one of the RDF an
/// RdfXmlProblem.
RdfXmlResult parseRdfXml(Input &input, bool readDtds, const std::string &graph, const BatchSink &sink);

} // namespace xrqc::engine

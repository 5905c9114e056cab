#pragma once

#include "engine/Instance.h"

namespace xrqc::stores::xquery::triples {

/// A graph as the RDF/XML that docs/rdf-in-xml.md describes.
struct NormalForm {
  std::string xml;
  /// For each predicate, the number of its triples, subjects and objects.
  std::map<std::string, std::vector<int64_t>> predicates;
};

/// The instance must be saturated. A triple that RDF/XML cannot write is an ir::Error.
NormalForm normalFormOf(engine::Instance &instance, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::triples

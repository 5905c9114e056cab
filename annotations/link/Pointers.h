#pragma once

#include "annotations/link/Resolver.h"
#include "annotations/link/Vocabulary.h"

namespace xrqc::annotations {

/// A subject or an object that is meant for a node.
struct Pointer {
  enum class Kind { NodeUri, OtherIri, SpecificResource };

  TermId term;
  Kind kind;
  Resolution resolution;
};

/// By their terms.
std::vector<Pointer> findPointers(const Statements &statements, Resolver &resolver,
                                  const runtime::Cancellation &cancellation);

/// Its IRI or, for a blank node, the nearest IRI that leads to it.
std::string describePointer(const Statements &statements, const Pointer &pointer);

} // namespace xrqc::annotations

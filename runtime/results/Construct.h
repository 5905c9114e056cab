#pragma once

#include "runtime/Allowance.h"
#include "runtime/results/ResultWriter.h"

namespace xrqc::runtime {

/// What a CONSTRUCT or DESCRIBE query builds.
struct Constructed {
  /// The document trees.xml; empty if the template has no XML.
  std::string trees;
  /// The new nodes have IRIs that are relative to the folder of trees.xml.
  std::string triples;
};

/// Takes all the plan's rows, in their order. The format is Turtle or NTriples.
Constructed construct(const ir::Plan &plan, const Table &rows, ValuePool &pool, Format format,
                      Allowance &allowance);

} // namespace xrqc::runtime

#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// A loop over the documents that some node URIs lead into.
struct Dereferenced {
  Clauses clauses;
  /// The variables that it binds. `pairs` holds a [node, URI] for each node found in the document.
  std::string documentUri, pairs;
};

/// Texts that are not the URI of a node of this kind in the store lead nowhere. The hint names variables.
Dereferenced dereference(Module &module, const std::vector<std::string> &uris, ir::NodeKind kind,
                         const std::string &hint);

} // namespace xrqc::backends::xquery

#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// A loop over the documents that some node URIs lead into.
struct Dereferenced {
  Clauses clauses;
  /// The variables that it binds. `targets` holds a map of the "node" and its "uri" for each node found in
  /// the document.
  std::string document, documentUri, targets;
};

/// Texts that are not the URI of a node of this kind in the store lead nowhere. The hints say what to call
/// the URIs and their nodes.
Dereferenced dereference(Module &module, const std::vector<std::string> &uris, ir::NodeKind kind,
                         const std::string &urisHint, const std::string &nodesHint);

/// At least the documents that the URIs lead into.
Expr documentsHolding(Module &module, const std::vector<std::string> &uris);

} // namespace xrqc::backends::xquery

#pragma once

#include "annotations/link/DocumentNames.h"
#include "runtime/Cancellation.h"

#include <map>
#include <memory>

namespace xrqc::annotations {

/// Evaluates XPaths as editors write them. Every failure is an Unresolved.
class Paths {
public:
  Paths(const Corpus &corpus, const runtime::Cancellation &cancellation);
  ~Paths();

  /// The nodes within the scope that the path selects; may be empty. An element name without a prefix is in
  /// any namespace. If that selects nothing, names match in any case, and attributes in any namespace.
  Selections select(std::string_view path, NodeId scope, const Namespaces &namespaces = {});

  /// The same for a fragment identifier: an ID, an XPointer, a spelling like that of node URIs, or a path.
  Selections selectFragment(std::string_view fragment, NodeId scope);

private:
  struct Document;

  Document &documentOf(NodeId node);
  Selections selectXPointer(std::string_view pointer, NodeId scope);

  const Corpus &corpus_;
  const runtime::Cancellation &cancellation_;
  std::map<NodeId, std::unique_ptr<Document>> documents_;
  uint64_t copiedNodes_ = 0;
};

/// Whether the fragment is a path or an XPointer, so that its IRI is surely meant for a node.
bool looksLikePointer(std::string_view fragment);

} // namespace xrqc::annotations

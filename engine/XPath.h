#pragma once

#include "engine/xml/Forest.h"
#include "runtime/Cancellation.h"

#include <memory>

namespace xrqc::engine {

/// Why an expression selects no set of nodes.
struct BadXPath {
  std::string cause;
};

/// A copy of one document, on which libxml2 evaluates XPath 1.0.
class XPathDocument {
public:
  /// `id()` finds the elements with an ID, and with `htmlIds` also those with an attribute `id`.
  XPathDocument(const Forest &forest, NodeId document, bool htmlIds,
                const runtime::Cancellation &cancellation);
  ~XPathDocument();

  /// The prefix that expressions use for the namespace with this number in Forest::names.
  static std::string prefixOf(uint32_t namespaceUri) { return "n" + std::to_string(namespaceUri); }

  /// In document order. Throws a BadXPath.
  std::vector<NodeId> select(const std::string &expression, NodeId context);

private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

} // namespace xrqc::engine

#pragma once

#include "engine/Corpus.h"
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
  XPathDocument(const Corpus &corpus, NodeId document, bool htmlIds,
                const runtime::Cancellation &cancellation);
  ~XPathDocument();

  struct Name : UsedName {
    /// With the prefix that expressions must use for its namespace.
    std::string spelling;
  };
  /// The distinct names of the document.
  std::vector<Name> names() const;

  /// In document order. Throws a BadXPath.
  std::vector<NodeId> select(const std::string &expression, NodeId context);

private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

} // namespace xrqc::engine

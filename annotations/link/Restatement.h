#pragma once

#include "annotations/link/Pointers.h"

#include <set>

namespace xrqc::annotations {

/// Says again what a graph says of its pointers, with node URIs in their place, as lines of N-Triples.
class Restatement {
public:
  Restatement(const Statements &statements, const std::vector<Pointer> &pointers,
              llvm::function_ref<std::string(NodeId)> uriOf);

  /// The triples to load beside the graph. Another file cannot name its blank nodes, so those that a new
  /// triple needs are copied.
  void writeAdded(std::set<std::string> &lines) const;

  /// The triples to load in place of the graph.
  void writeAll(std::set<std::string> &lines) const;

private:
  /// A specific resource is its node only as an object: as a subject it has a source and selectors.
  const std::string *replacementAt(const Triple &triple, size_t place) const;
  std::string lineOf(const Triple &triple, bool replacesResources) const;
  bool isStatedAlready(const Triple &triple) const;

  struct Replacement {
    std::string uri;
    Pointer::Kind kind;
  };

  const Statements &statements_;
  std::map<TermId, Replacement> replacements_;
};

} // namespace xrqc::annotations

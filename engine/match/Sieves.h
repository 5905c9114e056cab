#pragma once

#include "engine/storage/StoreData.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/Support/MathExtras.h>

namespace xrqc::engine {

/// A set of numbers that may also let a few others pass, and so takes room for its members alone.
class NumberSieve {
public:
  /// The numbers lie in a range of `span`.
  NumberSieve(uint64_t members, uint64_t span)
      : bits_(llvm::NextPowerOf2(std::min({members * 32, span, uint64_t{1} << 30}))) {}

  void add(uint64_t number) { bits_.set(number & (bits_.size() - 1)); }
  bool passes(uint64_t number) const { return bits_[number & (bits_.size() - 1)]; }

private:
  llvm::BitVector bits_;
};

/// Passes the terms whose strings are these nodes' URIs, and few others.
class NodeSieve {
public:
  /// The nodes ascend.
  NodeSieve(const Graph &graph, llvm::ArrayRef<NodeId> nodes)
      : terms_(&graph.terms), nodes_(nodes.size(), nodes.empty() ? 0 : nodes.back() - nodes.front()) {
    if (nodes.empty())
      return;
    const Range all = {0, terms_->size()};
    range_ = {terms_->search(all, [&](StoredTerm term) { return term.string() < nodes.front(); }),
              terms_->search(all, [&](StoredTerm term) { return term.string() <= nodes.back(); })};
    for (const NodeId node : nodes)
      nodes_.add(node);
  }

  /// A first test, which reads nothing.
  bool mayPass(TermId term) const { return term - range_.first < range_.size(); }
  void prefetch(TermId term) const { terms_->prefetch(term); }
  bool passes(TermId term) const { return nodes_.passes((*terms_)[term].string()); }

private:
  const Column<StoredTerm> *terms_;
  Range range_;
  NumberSieve nodes_;
};

} // namespace xrqc::engine

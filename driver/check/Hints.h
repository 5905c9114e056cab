#pragma once

#include "driver/State.h"
#include "driver/link/Resolver.h"

namespace xrqc::checking {

/// Says what a query's names and IRIs may have been meant for, from what is at hand. Each hint is a sentence.
class Hints {
public:
  Hints(const Plan::State &plan, const runtime::Cancellation &cancellation);

  /// On the element and attribute names that no document has, and on IRIs that are no node's.
  std::vector<std::string> onPattern(const ir::TreePattern &pattern);
  /// On a predicate or class that no triple has, and on a literal that differs only in its language or type.
  std::vector<std::string> onPattern(const ir::TriplePattern &pattern);
  /// On values that should have been node URIs.
  std::vector<std::string> onPointers(llvm::ArrayRef<ir::Term> values);

private:
  std::optional<std::string> onName(const ir::NodeTest &test) const;
  std::string onMissingIri(const std::string &iri, const std::vector<std::string> &candidates) const;
  std::string shown(const ir::Term &term) const { return ir::formatTerm(term, plan_.plan.prefixes); }

  const Plan::State &plan_;
  const runtime::Cancellation &cancellation_;
  const stores::embedded::Instance &files_;
  std::optional<linking::Resolver> resolver_;
};

} // namespace xrqc::checking

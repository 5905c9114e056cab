#pragma once

#include "driver/State.h"
#include "driver/link/Resolver.h"
#include "driver/link/Statements.h"

#include <set>

namespace xrqc::checking {

/// Says what a query's names and IRIs may have been meant for, from what is at hand. Each hint is a sentence.
class Hints {
public:
  /// `livePaths` are those of a live XML store, as far as they are known.
  Hints(const Query &query, const Sources &sources, const ir::PathSummary &livePaths,
        const runtime::Cancellation &cancellation);

  /// On an element or attribute name that no document has.
  std::optional<std::string> onName(const ir::NodeTest &test);
  /// On a predicate or class that no triple has.
  std::optional<std::string> onNames(const ir::TriplePattern &pattern) const;
  /// On the element and attribute names that no document has, and on IRIs that are no node's.
  std::vector<std::string> onPattern(const ir::TreePattern &pattern);
  /// On a predicate or class that no triple has, and on a literal that differs only in its language or type.
  std::vector<std::string> onPattern(const ir::TriplePattern &pattern);
  /// On values that should have been node URIs.
  std::vector<std::string> onPointers(llvm::ArrayRef<ir::Term> values);

private:
  struct KnownName {
    bool isAttribute;
    std::string localName;
    /// Absent if the store does not tell.
    std::optional<std::string> namespaceUri;

    auto operator<=>(const KnownName &) const = default;
  };

  const std::set<KnownName> &knownNames();
  linking::Resolver &resolver();
  std::optional<std::string> onNodeUri(const std::string &uri);
  /// The first few distinct ones.
  std::vector<ir::Term> objectsOf(linking::TermId predicate) const;
  std::string onMissingIri(const std::string &iri, const std::vector<std::string> &candidates) const;
  std::string shown(const ir::Term &term) const { return ir::formatTerm(term, plan_.prefixes); }

  const ir::Plan &plan_;
  const Sources::State &sources_;
  const ir::PathSummary &livePaths_;
  const runtime::Cancellation &cancellation_;
  const engine::Instance &files_;
  std::optional<linking::Resolver> resolver_;
  std::optional<std::set<KnownName>> knownNames_;
};

/// A hint is no part of the answer, so running out of time or memory only ends the search.
void untilStopped(llvm::function_ref<void()> search);

} // namespace xrqc::checking

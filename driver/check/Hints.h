#pragma once

#include "annotations/link/Resolver.h"
#include "annotations/link/Vocabulary.h"
#include "driver/State.h"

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
  /// On the graphs that the triples are sought in: names that no graph has, and an empty list.
  std::vector<std::string> onGraphs(const ir::Triples &triples) const;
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
  annotations::Resolver &resolver();
  std::optional<std::string> onNodeUri(const std::string &uri);
  std::string onMissingIri(const std::string &iri, const std::vector<std::string> &candidates) const;
  std::string shown(const ir::Term &term) const { return ir::formatTerm(term, plan_.prefixes); }

  const ir::Plan &plan_;
  const Sources::State &sources_;
  const ir::PathSummary &livePaths_;
  const runtime::Cancellation &cancellation_;
  const engine::Instance &files_;
  const engine::Predicates predicates_;
  std::optional<annotations::Resolver> resolver_;
  std::optional<std::set<KnownName>> knownNames_;
};

annotations::Origin originOf(const SourceOptions &options, const engine::Instance &files);

/// A hint is no part of the answer, so running out of time or memory only ends the search.
void untilStopped(llvm::function_ref<void()> search);

} // namespace xrqc::checking

#pragma once

#include "engine/match/Twig.h"
#include "runtime/Cancellation.h"

namespace xrqc::engine {

/// The node of a twig at which matching starts, and from which it spreads along all edges.
struct Anchor {
  enum class Source : uint8_t {
    Nothing,  ///< the path summary shows that there is no match
    Constant, ///< the nodes with a URI that the pattern gives
    Keys,     ///< the nodes whose URIs are the keys of `variable`
    Words,    ///< `candidates`, which the index of words gives for a `contains text`
    Scan,     ///< all nodes on `paths`
  };

  Source source = Source::Nothing;
  TwigIndex node = 0;
  NodeId constant = noNode;
  unsigned variable = 0;
  /// Of a Scan: only attributes with `value` are looked up or, without that, those with a key of `variable`.
  bool looksUpValues = false;
  std::optional<std::string_view> value;
  /// Of a Scan: if this is Constant or Keys, all matches lie in the documents of the nodes that it names with
  /// `constant` or `variable`.
  Source documents = Source::Nothing;
  std::vector<NodeId> candidates;
  /// By path: whether a node on it can be part of a match. Empty if the summary was not read.
  llvm::BitVector paths;
};

/// Takes a URI if there is one, in time independent of the data. Else it estimates from the path summary
/// which start visits the fewest nodes, unless the index of words shows that a phrase is rarer still.
Anchor chooseAnchor(const Twig &twig, const Forest &forest, ir::Access access, size_t keyCount,
                    const runtime::Cancellation &cancellation);

} // namespace xrqc::engine

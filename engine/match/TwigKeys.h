#pragma once

#include "engine/match/NodeValues.h"
#include "engine/match/RowSet.h"
#include "runtime/Store.h"

#include <llvm/ADT/DenseSet.h>

namespace xrqc::engine {

/// The keys of one evaluation, as a set of values for each variable.
class TwigKeys {
public:
  /// None: everything passes.
  TwigKeys() = default;
  /// If `materialize`, the keys also become an indexed relation, which rows are joined with.
  TwigKeys(const runtime::Table &keys, const Twig &twig, const runtime::ValuePool &pool, bool materialize);

  /// Whether one of the binding's values for the node is a key.
  bool admits(const Forest &forest, NodeValues &values, const TwigBinding &binding, NodeId node) const;
  /// Whether the values of the twig's variables are in the relation, or else each in its set.
  bool joins(llvm::ArrayRef<runtime::StringId> values) const;
  /// In document order, the nodes whose URIs are keys of the variable.
  std::vector<NodeId> nodesOf(const Forest &forest, unsigned variable) const;
  /// The keys of a variable that is bound to a text.
  std::vector<std::string_view> textsOf(unsigned variable) const;
  /// The id of the text, if it is among those.
  std::optional<runtime::StringId> find(unsigned variable, std::string_view text) const;

private:
  struct KeySet {
    unsigned variable;
    llvm::DenseSet<runtime::StringId> strings;
    /// Present if the variable is bound to a text, which then is compared without being interned.
    StringTableBuilder texts;
    std::vector<runtime::StringId> idsOfTexts;
  };

  const KeySet *setOf(unsigned variable) const;

  std::vector<KeySet> sets_;
  std::optional<RowSet> relation_;
};

} // namespace xrqc::engine

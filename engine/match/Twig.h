#pragma once

#include "engine/xml/Forest.h"
#include "ir/Operators.h"

namespace xrqc::engine {

/// The number of a node of a Twig.
using TwigIndex = unsigned;

/// A node test, with its names as numbers of one forest.
struct ResolvedTest {
  /// A name that no document has.
  static constexpr uint32_t absentName = ~0U;

  std::optional<StoredKind> kind;
  std::optional<uint32_t> localName, namespaceUri;

  bool accepts(const PathRecord &path) const {
    return (kind ? path.kind == *kind : path.hasUri()) && (!localName || path.localName == *localName) &&
           (!namespaceUri || path.namespaceUri == *namespaceUri);
  }
  bool isImpossible() const { return localName == absentName || namespaceUri == absentName; }
  /// Of the list that has all its nodes, if there is one.
  std::optional<Label> listLabel() const {
    if (!localName || isImpossible() || (kind != StoredKind::Element && kind != StoredKind::Attribute))
      return std::nullopt;
    return labelOf(*kind, *localName);
  }
  /// Whether a node's position among the siblings that pass is the one in its URI.
  bool countsLikeUris() const {
    return kind == StoredKind::Text || (kind == StoredKind::Element && listLabel() && !namespaceUri);
  }
};

/// A way from one node of the twig to a neighbour, down its step or up against it.
struct TwigEdge {
  TwigIndex to;
  ir::Axis axis;
  bool upward;
};

/// A condition that is more than a branch.
struct TwigFormula {
  const ir::Condition *condition;
  /// Of a Path: its first step.
  TwigIndex branch;
  std::vector<TwigFormula> operands;
};

struct TwigConstant {
  ir::BindingKind kind;
  std::string_view text;
  /// Of a URI: the node that stands for it.
  NodeId node;
};

struct TwigBinding {
  ir::BindingKind kind;
  /// In Twig::variables.
  unsigned variable;
};

struct TwigNode {
  const ir::Step *step;
  std::optional<TwigIndex> parent;
  /// All of these must match: the next step, and the first steps of conditions.
  std::vector<TwigIndex> children;
  /// False under `not` and `or`.
  bool isRequired;
  ResolvedTest test;
  std::vector<TwigConstant> constants;
  std::vector<TwigFormula> formulas;
  /// Only those whose variable is an output, or occurs twice.
  std::vector<TwigBinding> bindings;
  /// A `ref` whose variable is of no use still has no solution without a token.
  bool needsToken = false;

  /// Whether its labelled path is all that it asks of a node.
  bool isPlain() const {
    return !step->position && constants.empty() && formulas.empty() && bindings.empty() && !needsToken;
  }
};

struct TwigVariable {
  ir::VarId id;
  ir::TermKind kind;
  unsigned occurrences;
  bool isKey;
};

/// A tree pattern as a tree of steps, in which conditions and the main path are branches alike. The start is
/// node 0, and a parent comes before its children. It points into the pattern.
struct Twig {
  std::vector<TwigNode> nodes;
  std::vector<TwigVariable> variables;

  Twig(const ir::TreePattern &pattern, const ir::Variables &outputs, const ir::Variables &keys,
       const Forest &forest);

  std::optional<unsigned> numberOf(ir::VarId variable) const;
  llvm::SmallVector<TwigEdge, 4> edgesOf(TwigIndex node) const;

private:
  TwigIndex addPath(llvm::ArrayRef<ir::Step> path, std::optional<TwigIndex> parent, bool isRequired,
                    const Forest &forest);
  TwigFormula makeFormula(const ir::Condition &condition, TwigIndex owner, const Forest &forest);
};

} // namespace xrqc::engine

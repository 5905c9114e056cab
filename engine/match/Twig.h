#pragma once

#include "engine/match/ResolvedTest.h"
#include "ir/Operators.h"
#include "ir/Words.h"

namespace xrqc::engine {

/// The number of a node of a Twig.
using TwigIndex = unsigned;

/// A way from one node of the twig to a neighbour: along its step, or back against it.
struct TwigEdge {
  TwigIndex to;
  /// The one that is travelled. Going back, it is the inverse of the step's.
  ir::Axis axis;
  bool isBackward;
};

/// Whether the axis holds neither ancestors nor descendants of the context node, nor that node.
bool leadsSideways(ir::Axis axis);

/// A condition that is more than a branch.
struct TwigFormula {
  const ir::Condition *condition;
  /// Of a Path or a Count: its first step, if it has one.
  std::optional<TwigIndex> branch;
  std::vector<TwigFormula> operands;
  /// Of `contains text`.
  std::optional<ir::Phrase> phrase;
  /// Whether it works through a whole string value, character by character.
  bool isSlow = false;
};

struct TwigSelection {
  std::vector<TwigFormula> formulas;
  /// Absent for the last.
  std::optional<uint64_t> position;
};

/// What a binding reads of a node.
struct TwigReading {
  ir::BindingKind kind;
  std::vector<ResolvedTest> without;
};

struct TwigConstant : TwigReading {
  std::string_view text;
  /// Of a URI: the node that stands for it.
  NodeId node;
};

struct TwigBinding : TwigReading {
  /// In Twig::variables.
  unsigned variable;
};

struct TwigNode {
  const ir::Step *step;
  std::optional<TwigIndex> parent;
  /// All of these must match: the next step, and the first steps of conditions.
  std::vector<TwigIndex> children;
  /// False under `not`, `or` and `count`, and before a position.
  bool isRequired;
  ResolvedTest test;
  /// The one of the children that goes on with its path.
  std::optional<TwigIndex> next;
  /// All its positions.
  std::vector<TwigSelection> selections;
  /// Whether all steps from the start to it can be travelled backwards, so that matching can begin here.
  bool mayAnchor = false;
  std::vector<TwigConstant> constants;
  std::vector<TwigFormula> formulas;
  /// Only those whose variable is an output, or occurs twice.
  std::vector<TwigBinding> bindings;
  /// A pointer whose variable is of no use still has no solution without a token.
  bool needsToken = false;

  /// Whether its labelled path is all that it asks of a node.
  bool isPlain() const {
    return selections.empty() && constants.empty() && formulas.empty() && bindings.empty() && !needsToken;
  }
  /// Whether a node passes its positions or not, from whichever context it was reached.
  bool hasOwnPositions() const;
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
  TwigEdge edgeTo(TwigIndex node) const { return {node, nodes[node].step->axis, false}; }
  /// Whether positions leave at most one node at the edge's end.
  bool selectsOne(const TwigEdge &edge) const {
    return !edge.isBackward && edge.axis != ir::Axis::Descendant && !nodes[edge.to].selections.empty();
  }
  llvm::SmallVector<TwigEdge, 4> edgesOf(TwigIndex node) const;

private:
  TwigIndex addPath(llvm::ArrayRef<ir::Step> path, std::optional<TwigIndex> parent, bool isRequired,
                    const Forest &forest);
  void addBindings(TwigNode &node, const Forest &forest) const;
  void addSelections(TwigIndex index, const Forest &forest);
  TwigFormula makeFormula(const ir::Condition &condition, TwigIndex owner, const Forest &forest);
};

} // namespace xrqc::engine

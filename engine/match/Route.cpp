#include "engine/match/Route.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {
namespace {

class RoutePlanner {
public:
  RoutePlanner(const Twig &twig, const Anchor &anchor)
      : twig_(twig), anchor_(anchor), route_(twig.nodes.size()) {}

  Route plan() && {
    planStop(anchor_.node, anchor_.node, false);
    return std::move(route_);
  }

private:
  static bool mayLeadToOneNodeTwice(const TwigEdge &edge) {
    return edge.axis != ir::Axis::Child && edge.axis != ir::Axis::Self;
  }

  void planStop(TwigIndex index, TwigIndex cameFrom, bool mayRepeat) {
    const TwigNode &node = twig_.nodes[index];
    RouteStop &stop = route_[index];
    for (const TwigBinding &binding : node.bindings)
      addVariable(stop.variables, binding.variable);
    llvm::SmallVector<TwigEdge, 4> joins;
    for (const TwigEdge &edge : twig_.edgesOf(index)) {
      if (edge.to == cameFrom || (edge.isBackward && isImplied(edge)))
        continue;
      planStop(edge.to, index, mayLeadToOneNodeTwice(edge));
      if (route_[edge.to].variables.empty())
        stop.checks.push_back(edge);
      else
        joins.push_back(edge);
    }
    for (const TwigFormula &formula : node.formulas)
      planFormula(formula, index);
    for (const TwigSelection &selection : node.selections)
      for (const TwigFormula &formula : selection.formulas)
        planFormula(formula, index);
    orderJoins(stop, std::move(joins));

    // Where nothing but parents' names follows, checking again is quicker than looking up.
    const bool isCostly = !node.formulas.empty() || !node.constants.empty() ||
                          llvm::any_of(stop.checks, [](const TwigEdge &edge) {
                            return !edge.isBackward || edge.axis != ir::Axis::Parent;
                          });
    const bool isLeaf = node.children.empty() &&
                        (node.test.kind == StoredKind::Attribute || node.test.kind == StoredKind::Text) &&
                        llvm::all_of(node.formulas, [](const TwigFormula &each) {
                          return each.condition->kind == ir::Condition::Kind::Value;
                        });
    stop.isMemoized = mayRepeat && isCostly && !isLeaf;
  }

  void planFormula(const TwigFormula &formula, TwigIndex owner) {
    if (formula.branch)
      planStop(*formula.branch, owner, mayLeadToOneNodeTwice(twig_.edgeTo(*formula.branch)));
    for (const TwigFormula &operand : formula.operands)
      planFormula(operand, owner);
  }

  /// Whether every node that matching brings here has such ancestors.
  bool isImplied(const TwigEdge &edge) const {
    auto asksOnlyForPath = [&](TwigIndex index) {
      return twig_.nodes[index].isPlain() && twig_.nodes[index].children.size() == 1;
    };
    if (edge.to == 0 && edge.axis == ir::Axis::Ancestor)
      return asksOnlyForPath(0);
    if (anchor_.paths.empty() || !ir::leadsDown(ir::inverseOf(edge.axis)))
      return false;
    // The anchor's path vouches for what lies above it, and above its parents, but not above an ancestor that
    // is yet to be chosen.
    for (TwigIndex below = anchor_.node; twig_.nodes[below].parent != edge.to;
         below = *twig_.nodes[below].parent)
      if (twig_.nodes[below].step->axis != ir::Axis::Child)
        return false;
    for (std::optional<TwigIndex> index = edge.to; index; index = twig_.nodes[*index].parent)
      if (!asksOnlyForPath(*index) || (*index != 0 && !ir::leadsDown(twig_.nodes[*index].step->axis)))
        return false;
    return true;
  }

  /// Prefers edges that share a variable with what is bound, so that a join comes before a product. The edge
  /// back comes last: many nodes share what lies beyond it, which is best probed with all variables bound.
  void orderJoins(RouteStop &stop, llvm::SmallVector<TwigEdge, 4> joins) const {
    while (!joins.empty()) {
      auto *next = llvm::find_if(joins, [&](const TwigEdge &edge) {
        return !edge.isBackward && llvm::any_of(route_[edge.to].variables, [&](unsigned variable) {
          return llvm::is_contained(stop.variables, variable);
        });
      });
      if (next == joins.end())
        next = joins.begin();
      stop.joins.push_back(*next);
      for (const unsigned variable : route_[next->to].variables)
        addVariable(stop.variables, variable);
      joins.erase(next);
    }
  }

  static void addVariable(llvm::SmallVectorImpl<unsigned> &variables, unsigned variable) {
    if (!llvm::is_contained(variables, variable))
      variables.push_back(variable);
  }

  const Twig &twig_;
  const Anchor &anchor_;
  Route route_;
};

} // namespace

Route planRoute(const Twig &twig, const Anchor &anchor) {
  return RoutePlanner(twig, anchor).plan();
}

} // namespace xrqc::engine

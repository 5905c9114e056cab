#pragma once

#include "property/Naive.h"

namespace xrqc::property {

/// What a query may use. A query without navigation is what most passes and strategies act on, and not every
/// store has graphs or a service beside it.
struct Features {
  bool navigation = false; ///< Axes, positions, places, words and pointers.
  bool graphs = false;     ///< GRAPH and the choice of a dataset.
  bool service = false;
};

/// One thing that a tree pattern can bind.
struct Fact {
  const Node *node;
  std::string kind;
  Term term;
};
/// By kind.
using Facts = std::map<std::string, std::vector<Fact>>;

Facts factsOf(const Instance &instance);
/// The type of year or time that the term spells, if any.
const char *momentTypeOf(Term term);
Dataset randomDataset(const Instance &instance, Random &random);

/// Queries drawn blindly match nothing. So each pattern generalises a piece of the instance, and takes its
/// variables from a *witness*: one solution of the query so far.
class QueryGenerator {
public:
  QueryGenerator(Naive &naive, const Facts &facts, const Features &features, Random &random)
      : naive_(&naive), facts_(facts), features_(features), random_(random) {}

  /// A conjunctive query has no operator but the join. Throws Unsuitable now and then: just try again.
  Query query(bool conjunctive);

private:
  static std::vector<Variable> scopeOf(const Group &group);
  std::vector<Variable> withoutPlaces(std::vector<Variable> variables) const;
  /// Prefers a place.
  Variable sortKeyIn(const std::vector<Variable> &scope);
  bool isInService() const { return naive_ == &naive_->remote(); }
  bool navigates(int chance) { return features_.navigation && random_.percent(chance); }
  Variable fresh();
  std::optional<Variable> witnessing(Term term);
  Operand variableFor(Term term, int reuseChance);
  Operand operandFor(Term term, int constantChance);
  /// Prefers an item for which `meets` holds, so that the new pattern joins.
  template <class T, class Predicate>
  const T &pickMeeting(const std::vector<T> &items, Predicate meets) {
    if (items.empty())
      throw Unsuitable{};
    const T *item = &random_.pick(items);
    for (int tries = 0; tries < 150 && !meets(*item); ++tries)
      item = &random_.pick(items);
    return *item;
  }

  // RandomPatterns.cpp
  TriplePattern triplePattern();
  Path path(Term property, int depth);
  PathPattern pathPattern();
  Group groupIn(Naive &graph, const std::function<Group()> &make);
  Nested graphPattern(const std::function<Group()> &make);
  Nested servicePattern(const std::function<Group()> &make, bool mayNeedEndpoint);
  Pattern rdfLeaf();

  // RandomTrees.cpp
  const Node &nearby(const Node &node);
  NodeTest testFor(const Node &node);
  std::vector<NodeTest> testsFor(const Node &node);
  void addSelection(Step &step, const Node &context, const Node &node, int depth);
  Step stepAlongAnAxis(const Node &from, const Node &to, int depth, bool mayBind);
  Steps stepsDown(const Node &from, const Node &to, int depth, bool mayBind);
  Steps stepsBetween(const Node &from, const Node &to, int depth, bool mayBind);
  void addBinding(Step &step, const Node &node, const std::string &kind, bool mayBind);
  void decorate(Step &step, const Node &node, int depth, bool mayBind);
  Condition textCondition(const Steps &path, const std::string &value);
  Condition condition(const Node &node, int depth, bool mayBind);
  TreePattern treePattern();

  // RandomExpressions.cpp
  Variable variableIn(const std::vector<Variable> &scope);
  Expression scalar(Variable variable);
  Expression comparison(Variable variable, const std::vector<Variable> &scope);
  Expression predicate(const std::vector<Variable> &scope, int depth);
  Aggregate aggregate(const std::vector<Variable> &scope, bool isOutermost);

  // RandomTemplates.cpp
  TemplateNode templateElement(const std::vector<Variable> &scope, int depth, std::vector<Variable> &named);
  Query constructFrom(const Group &where);
  Query describeFrom(const Group &where);

  // RandomQuery.cpp
  Values values(const std::vector<Variable> &scope, const Rows &rows);
  Group correlated(Group group, const std::vector<Variable> &outer);
  Pattern leaf(bool prefersTree);
  Pattern operatorOver(const Group &sofar, int depth);
  void grow(Group &group, int depth, const std::function<Pattern()> &propose);
  Group group(int leaves, int operators, int depth);
  Query selectFrom(const Group &where, bool plain, bool isOutermost);

  Naive *naive_; ///< Of the active graph.
  const Facts &facts_;
  const Features features_;
  Random &random_;
  bool seeksMoments_ = false; ///< Years and times are too rare for a query to meet them by chance.
  Row witness_;
  Variable variablesUsed_ = 0;
  std::array<bool, kMostVariables> mayBePlace_{};
};

inline Expression variableExpression(Variable variable) {
  return {.operand = {.variable = variable}};
}
inline Expression constantExpression(Term term) {
  return {.operand = {term}};
}

} // namespace xrqc::property

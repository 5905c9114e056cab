#pragma once

#include "property/Naive.h"

namespace xrqc::property {

/// Queries drawn blindly match nothing. So each pattern generalises a piece of the instance, and takes its
/// variables from a *witness*: one solution of the query so far.
class QueryGenerator {
public:
  QueryGenerator(Naive &naive, Random &random);

  /// A conjunctive query has triple and tree patterns only. Throws Unsuitable now and then: just try again.
  Query query(bool conjunctive);

private:
  /// One thing that a tree pattern can bind.
  struct Fact {
    const Node *node;
    std::string kind;
    Term text;
  };

  Variable fresh();
  std::optional<Variable> witnessing(Term term);
  Operand variableFor(Term term, int reuseChance);
  Operand operandFor(Term term, int constantChance);
  /// Prefers an item for which `meets` holds, so that the new pattern joins.
  template <class T, class Predicate>
  const T &pickMeeting(const std::vector<T> &items, Predicate meets) {
    const T *item = &random_.pick(items);
    for (int tries = 0; tries < 150 && !meets(*item); ++tries)
      item = &random_.pick(items);
    return *item;
  }

  // RandomPatterns.cpp
  TriplePattern triplePattern();
  Path path(Term property, int depth);
  PathPattern pathPattern();
  Step stepTo(const Node &node, Step::Axis axis);
  Steps stepsBetween(const Node &from, const Node &to, int depth, bool mayBind);
  void decorate(Step &step, const Node &node, int depth, bool mayBind);
  Condition condition(const Node &node, int depth, bool mayBind);
  TreePattern treePattern();

  // RandomQuery.cpp
  Expression scalar(Variable variable);
  Expression comparison(Variable variable, const std::vector<Variable> &scope);
  Expression predicate(const std::vector<Variable> &scope, int depth);
  Values values(const std::vector<Variable> &scope, const Rows &rows);
  Group correlated(Group group, const std::vector<Variable> &outer);
  Pattern leaf();
  Pattern operatorOver(const Group &sofar, int depth);
  void grow(Group &group, int depth, const std::function<Pattern()> &propose);
  Group group(int leaves, int operators, int depth);
  Query selectFrom(const Group &where, bool plain);

  Naive &naive_;
  Random &random_;
  std::map<std::string, std::vector<Fact>> facts_;
  Row witness_;
  Variable variablesUsed_ = 0;
};

} // namespace xrqc::property

#pragma once

#include "frontend/lowering/Context.h"

/// From the AST to the IR. These functions go on after an error, to find more; the plan is then of no use.
namespace xrqc::frontend {

/// The operands of a join, as they are collected. All triple patterns among them make one fetch, in the
/// graph that is in force.
class JoinInputs {
public:
  explicit JoinInputs(LoweringContext &context) : context_(context), plan_(context.plan) {}

  void add(ir::OpId input);
  void add(ir::TriplePattern triple);
  /// The join of what was added, which is then forgotten. Under `GRAPH ?g`, each of its rows names a graph.
  ir::OpId take();

private:
  LoweringContext &context_;
  ir::Plan &plan_;
  std::vector<ir::OpId> inputs_;
  std::vector<ir::TriplePattern> triples_;
  /// Where among the inputs the triples go.
  size_t triplesIndex_ = 0;
};

/// Fills in the plan from a Select, an Ask, a Construct or a Describe.
void lowerQuery(const Node &query, LoweringContext &context);
ir::OpId lowerSubquery(const Node &select, LoweringContext &context);

/// Whether the property path matches without taking a step.
bool mayBeEmpty(const Node &path);

/// The group binds the parameters that it mentions, and those among `alsoMentioned`.
ir::OpId lowerGroup(const Node &group, LoweringContext &context, const Names &alsoMentioned = {});
ir::OpId lowerValues(const Node &values, LoweringContext &context);
ir::OpId lowerGraph(const Node &graph, LoweringContext &context);
ir::OpId lowerService(const Node &service, LoweringContext &context);
ir::Expression lowerXQuery(const Node &xquery, LoweringContext &context);

/// A fetch from the graph that is in force. With no pattern, it lists the named graphs that this can be.
ir::OpId addGraphFetch(std::vector<ir::TriplePattern> patterns, LoweringContext &context);
/// MINUS and grouping, which under `GRAPH ?g` take each graph on its own.
ir::OpId addMinus(ir::OpId left, ir::OpId right, Range place, LoweringContext &context);
ir::OpId addGrouping(ir::Group group, Range place, LoweringContext &context);

/// Adds what matches a predicate or a property path between two ends.
void lowerPath(const ir::TermOrVariable &subject, const Node &path, const ir::TermOrVariable &object,
               JoinInputs &inputs, LoweringContext &context);

/// Aggregates are appended to the list, and the expression reads their results.
ir::Expression lowerExpression(const Node &expression, LoweringContext &context,
                               std::vector<ir::Aggregate> *aggregates = nullptr);
ir::Aggregate lowerAggregate(const Node &aggregate, ir::VarId result, LoweringContext &context);

ir::SortKey lowerSortKey(const Node &key, LoweringContext &context,
                         std::vector<ir::Aggregate> *aggregates = nullptr);

ir::TreePattern lowerTreePattern(const Node &tree, LoweringContext &context);

/// Fills in the plan's template, and returns the variables that it reads from the solutions.
ir::Variables lowerTemplate(const Node &body, LoweringContext &context);

/// Makes the plan a Construct of what describes the resources, which are IRIs and variables of the solutions.
void lowerDescription(const Node &describe, ir::OpId solutions, LoweringContext &context);

} // namespace xrqc::frontend

#include "frontend/lowering/Lowering.h"
#include "ir/Analysis.h"

#include <set>

namespace xrqc::frontend {
namespace {

/// The clauses around a WHERE, as in SPARQL 1.1, sections 18.2.4 and 18.2.5.
class ClauseLowering {
public:
  ClauseLowering(const Node &query, LoweringContext &context)
      : query_(query), context_(context), plan_(context.plan), mentioned_(mentionedOutsideGroups(query)) {
    if (query.find(Syntax::Projection))
      mentioned_.set_union(selectedBy(query));
  }

  /// Everything up to the projection.
  ir::OpId orderedSolutions() {
    rows_ = lowerGroup(*query_.find(Syntax::Group), context_, mentioned_);
    lowerExpressions();
    if (isGrouped(query_))
      group();
    filter(having_);
    if (const Node *values = query_.find(Syntax::Values)) {
      JoinInputs inputs(context_);
      inputs.add(rows_);
      inputs.add(lowerValues(*values, context_));
      rows_ = inputs.take();
    }
    for (auto &[variable, expression] : columns_)
      extend(variable, std::move(expression));
    filter(havingOfColumns_);
    return sortKeys_.empty() || query_.kind == Syntax::Ask
               ? rows_
               : plan_.add(ir::Order{rows_, std::move(sortKeys_)});
  }

private:
  /// Comes before grouping, which needs the aggregates of all clauses.
  void lowerExpressions() {
    Names aliases;
    for (const Node &column : query_.childrenOf(Syntax::Projection)) {
      if (column.kind != Syntax::Alias)
        continue;
      aliases.insert(column[1].text);
      const ir::VarId variable = context_.variable(column[1]);
      if (column[0].kind == Syntax::Aggregate)
        aggregates_.push_back(lowerAggregate(column[0], variable, context_));
      else
        columns_.emplace_back(variable, lowerExpression(column[0], context_, &aggregates_));
    }
    for (const Node &condition : query_.childrenOf(Syntax::Having)) {
      const bool readsColumn =
          llvm::any_of(mentionedBy(condition), [&](auto name) { return aliases.contains(name); });
      (readsColumn ? havingOfColumns_ : having_)
          .push_back(lowerExpression(condition, context_, &aggregates_));
    }
    for (const Node &key : query_.childrenOf(Syntax::OrderBy))
      sortKeys_.push_back(lowerSortKey(key, context_, &aggregates_));
  }

  void group() {
    ir::Variables keys;
    for (const Node &key : query_.childrenOf(Syntax::GroupBy)) {
      const Node *named = variableNamedBy(key);
      const ir::VarId variable =
          named ? context_.variable(*named) : context_.hiddenVariable("key", key.range);
      if (key.kind != Syntax::Variable)
        extend(variable, lowerExpression(named ? key[0] : key, context_));
      keys.insert(variable);
    }
    rows_ = addGrouping({rows_, keys, std::move(aggregates_)}, query_.range, context_);
    for (const auto &[name, term] : context_.parameters)
      if (mentioned_.contains(name) && !keys.contains(context_.variable(name, query_.range)))
        extend(context_.variable(name, query_.range), {term});
  }

  void extend(ir::VarId variable, ir::Expression expression) {
    rows_ = plan_.add(ir::Extend{rows_, variable, std::move(expression)});
  }

  void filter(std::vector<ir::Expression> &conditions) {
    for (ir::Expression &condition : conditions)
      rows_ = plan_.add(ir::Filter{rows_, std::move(condition)});
  }

  const Node &query_;
  LoweringContext &context_;
  ir::Plan &plan_;
  Names mentioned_;
  ir::OpId rows_;
  std::vector<ir::Aggregate> aggregates_;
  std::vector<std::pair<ir::VarId, ir::Expression>> columns_;
  /// A condition of HAVING that names a computed column waits for it.
  std::vector<ir::Expression> having_, havingOfColumns_;
  std::vector<ir::SortKey> sortKeys_;
};

ir::Variables columnsOf(const Node &select, LoweringContext &context) {
  ir::Variables columns;
  for (llvm::StringRef name : selectedBy(select))
    columns.insert(context.variable(name, select[0].range));
  return columns;
}

ir::OpId sliced(ir::OpId rows, const Node &query, LoweringContext &context) {
  ir::Slice slice{.input = rows, .graph = context.graphVariable()};
  if (const Node *offset = query.find(Syntax::Offset))
    slice.offset = context.count(*offset);
  if (const Node *limit = query.find(Syntax::Limit))
    slice.limit = context.count(*limit);
  if (query.kind == Syntax::Ask)
    slice.limit = std::min<uint64_t>(slice.limit.value_or(1), 1);
  return slice.offset || slice.limit ? context.plan.add(slice) : rows;
}

ir::Variables orderingVariables(const ir::Plan &plan, ir::OpId rows) {
  ir::Variables variables;
  if (const auto *order = plan.getIf<ir::Order>(rows))
    for (const ir::SortKey &key : order->keys)
      variables.set_union(ir::variablesOf(plan, key.expression));
  return ir::intersect(variables, ir::outputsOf(plan, rows));
}

/// FROM alone leaves no named graph, and FROM NAMED alone an empty default graph.
ir::Dataset datasetOf(const Node &query, LoweringContext &context) {
  if (!query.find(Syntax::From))
    return {};
  std::set<std::string> merged, named;
  for (const Node &clause : query.children)
    if (clause.kind == Syntax::From)
      (clause.text.empty() ? merged : named).insert(context.constant(clause[0]).text);
  return {{{merged.begin(), merged.end()}}, {{named.begin(), named.end()}}};
}

/// A place has no spelling: `SELECT *` leaves it out, and it is an error to ask for one.
void withholdPlaces(const Node &query, LoweringContext &context) {
  ir::Plan &plan = context.plan;
  ir::markPlaces(plan);
  auto refuse = [&](const Node &node) {
    if (node.kind == Syntax::Variable && plan[context.variable(node)].mayBePlace)
      context.diagnostics.error(
          {node.range, quote("?" + node.text) + " is a place, which has no spelling",
           "sort, compare or group by it, or list it in {each …}; {uri ?u} names the node"});
    return node.kind != Syntax::Each;
  };
  if (query.kind == Syntax::Construct)
    walk(query[0], refuse);
  if (query.kind != Syntax::Select)
    return;
  for (const Node &column : query[0].children)
    if (const Node *variable = variableNamedBy(column))
      refuse(*variable);
  plan.head.remove_if([&](ir::VarId column) { return plan[column].mayBePlace; });
}

bool keepsDuplicates(const Node &select, const Options &options) {
  return select[0].text == "ALL" ||
         (options.keepDuplicates && select[0].text.empty() && select.text != "rule");
}

} // namespace

void lowerQuery(const Node &query, LoweringContext &context) {
  ir::Plan &plan = context.plan;
  // The head comes first, so that no other variable takes one of its names.
  if (query.kind == Syntax::Select)
    plan.head = columnsOf(query, context);
  if (query.kind == Syntax::Construct)
    plan.head = lowerTemplate(query[0], context);
  ir::OpId rows = ClauseLowering(query, context).orderedSolutions();
  plan.dataset = datasetOf(query, context);
  if (context.options.dataset.isSpecified())
    plan.dataset = context.options.dataset;
  withholdPlaces(query, context);
  if (query.kind == Syntax::Describe) {
    // The modifiers take the solutions as a subquery's do.
    const ir::OpId solutions = plan.add(ir::Project{rows, columnsOf(query, context)});
    return lowerDescription(query, sliced(solutions, query, context), context);
  }
  if (query.kind == Syntax::Select) {
    rows = plan.add(ir::Project{rows, plan.head});
    if (!keepsDuplicates(query, context.options))
      rows = plan.add(ir::Distinct{rows});
  } else if (query.kind == Syntax::Construct) {
    plan.form = ir::QueryForm::Construct;
    plan.head.set_union(orderingVariables(plan, rows));
    rows = plan.add(ir::Project{rows, plan.head});
  } else {
    plan.form = ir::QueryForm::Ask;
  }
  plan.root = sliced(rows, query, context);
}

ir::OpId lowerSubquery(const Node &select, LoweringContext &context) {
  ir::Variables columns = columnsOf(select, context);
  if (const std::optional<ir::VarId> graph = context.graphVariable())
    columns.insert(*graph);
  context.enterSubquery(selectedBy(select));
  ir::OpId rows =
      context.plan.add(ir::Project{ClauseLowering(select, context).orderedSolutions(), std::move(columns)});
  context.leaveSubquery();
  if (select[0].text == "DISTINCT")
    rows = context.plan.add(ir::Distinct{rows});
  return sliced(rows, select, context);
}

} // namespace xrqc::frontend

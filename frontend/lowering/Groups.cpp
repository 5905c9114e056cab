#include "frontend/lowering/Lowering.h"
#include "ir/Analysis.h"

#include <llvm/Support/SaveAndRestore.h>

namespace xrqc::frontend {
namespace {

/// A group before its filters apply.
struct UnfilteredGroup {
  ir::OpId rows;
  std::vector<ir::Expression> filters;
};

/// SPARQL 1.1, section 18.2.2.6.
class GroupLowering {
public:
  GroupLowering(const Node &group, LoweringContext &context)
      : group_(group), context_(context), plan_(context.plan), inputs_(context) {}

  UnfilteredGroup lower(const Names &alsoMentioned) && {
    if (!context_.parameters.empty())
      bindParameters(alsoMentioned);
    const llvm::SaveAndRestore<Names> rows(context_.inRows);
    if (group_.find(Syntax::Filter) || group_.find(Syntax::Bind))
      context_.inRows.set_union(boundBy(group_));
    for (const Node &element : group_.children)
      add(element);
    // An XQuery costs the most, so it gets what the other filters leave.
    std::stable_partition(filters_.begin(), filters_.end(),
                          [](const ir::Expression &each) { return ir::xqueriesOf(each).empty(); });
    return {inputs_.take(), std::move(filters_)};
  }

private:
  void bindParameters(const Names &alsoMentioned) {
    const Names mentioned = mentionedOutsideGroups(group_);
    for (const auto &[name, term] : context_.parameters) {
      if (mentioned.contains(name) || alsoMentioned.contains(name))
        inputs_.add(
            plan_.add(ir::Values{{ir::variablesOf(context_.variable(name, group_.range)), {{term}}}}));
    }
  }

  void add(const Node &element) {
    switch (element.kind) {
    case Syntax::Triple: {
      const ir::TermOrVariable subject = end(element[0], element[1]);
      lowerPath(subject, element[1], end(element[2], element[1]), inputs_, context_);
      break;
    }
    case Syntax::Filter:
      filters_.push_back(element[0].kind == Syntax::XQuery ? lowerXQuery(element[0], context_)
                                                           : lowerExpression(element[0], context_));
      break;
    default:
      inputs_.add(operatorOf(element));
    }
  }

  /// OPTIONAL, MINUS and BIND take what came before them as their input.
  ir::OpId operatorOf(const Node &element) {
    switch (element.kind) {
    case Syntax::Tree:
      return ir::addFetch(plan_, std::vector{lowerTreePattern(element, context_)});
    case Syntax::Union: {
      ir::Union branches;
      for (const Node &branch : element.children)
        branches.inputs.push_back(lowerGroup(branch, context_));
      return plan_.add(std::move(branches));
    }
    case Syntax::Optional:
      return optional(element[0]);
    case Syntax::Minus: {
      const ir::OpId left = inputs_.take();
      return addMinus(left, subtrahend(element[0]), element.range, context_);
    }
    case Syntax::Graph:
      return lowerGraph(element, context_);
    case Syntax::Bind:
      return plan_.add(
          ir::Extend{inputs_.take(), context_.variable(element[1]), lowerExpression(element[0], context_)});
    case Syntax::Values:
      return lowerValues(element, context_);
    case Syntax::Service:
      return lowerService(element, context_);
    case Syntax::Select:
      return lowerSubquery(element, context_);
    default:
      return lowerGroup(element, context_);
    }
  }

  ir::OpId optional(const Node &group) {
    ir::LeftJoin join{.left = inputs_.take()};
    UnfilteredGroup right = GroupLowering(group, context_).lower({});
    join.right = right.rows;
    if (right.filters.size() == 1)
      join.condition = std::move(right.filters.front());
    else if (!right.filters.empty())
      join.condition = {ir::Call{ir::Function::And, std::move(right.filters)}};
    return plan_.add(std::move(join));
  }

  /// A parameter that only expressions read is no value that the two sides share.
  ir::OpId subtrahend(const Node &group) {
    const ir::OpId rows = lowerGroup(group, context_);
    const ir::Variables all = ir::outputsOf(plan_, rows);
    ir::Variables compared = all;
    compared.remove_if([&](ir::VarId variable) {
      return llvm::any_of(context_.parameters,
                          [&](const auto &parameter) {
                            return context_.variable(parameter.first, group.range) == variable;
                          }) &&
             llvm::none_of(ir::postOrder(plan_, rows), [&](ir::OpId id) {
               return !plan_.getIf<ir::Values>(id) && ir::inputsOf(plan_[id]).empty() &&
                      ir::outputsOf(plan_, id).contains(variable);
             });
    });
    return compared.size() == all.size() ? rows : plan_.add(ir::Project{rows, std::move(compared)});
  }

  ir::TermOrVariable end(const Node &term, const Node &path) {
    // A path of length zero matches a constant that is in no triple, but not such a value of a variable.
    if (term.kind == Syntax::Variable && mayBeEmpty(path) && context_.parameters.count(term.text))
      return context_.parameters.lookup(term.text);
    if (term.kind == Syntax::Variable)
      return context_.variable(term);
    if (term.kind == Syntax::Blank)
      return context_.blank(term, group_);
    return context_.constant(term);
  }

  const Node &group_;
  LoweringContext &context_;
  ir::Plan &plan_;
  JoinInputs inputs_;
  std::vector<ir::Expression> filters_;
};

} // namespace

void JoinInputs::add(ir::OpId input) {
  if (const auto *join = plan_.getIf<ir::Join>(input))
    llvm::append_range(inputs_, join->inputs);
  else
    inputs_.push_back(input);
}

void JoinInputs::add(ir::TriplePattern triple) {
  if (triples_.empty())
    triplesIndex_ = inputs_.size();
  triples_.push_back(std::move(triple));
}

ir::OpId JoinInputs::take() {
  std::vector<ir::OpId> inputs = std::exchange(inputs_, {});
  if (!triples_.empty())
    inputs.insert(inputs.begin() + triplesIndex_, addGraphFetch(std::exchange(triples_, {}), context_));
  if (const std::optional<ir::VarId> graph = context_.graphVariable())
    if (llvm::none_of(inputs,
                      [&](ir::OpId input) { return ir::certainlyBound(plan_, input).contains(*graph); }))
      inputs.push_back(addGraphFetch({}, context_));
  if (inputs.empty())
    return plan_.add(ir::Values{{.rows = std::vector<std::vector<ir::Term>>(1)}});
  return inputs.size() == 1 ? inputs.front() : plan_.add(ir::Join{std::move(inputs)});
}

ir::OpId lowerGroup(const Node &group, LoweringContext &context, const Names &alsoMentioned) {
  auto [rows, filters] = GroupLowering(group, context).lower(alsoMentioned);
  for (ir::Expression &condition : filters)
    rows = context.plan.add(ir::Filter{rows, std::move(condition)});
  return rows;
}

ir::OpId lowerValues(const Node &values, LoweringContext &context) {
  ir::TermRows table;
  for (const Node &variable : values[0].children)
    if (!table.variables.insert(context.variable(variable)))
      context.diagnostics.error({variable.range, quote("?" + variable.text) + " is listed twice"});
  const size_t width = values[0].children.size();
  for (const Node &row : llvm::drop_begin(values.children)) {
    if (row.children.size() != width)
      context.diagnostics.error({row.range,
                                 "this row has the wrong number of values: " +
                                     std::to_string(row.children.size()) + ", not " + std::to_string(width),
                                 "give one for each variable; UNDEF leaves a variable unbound"});
    std::vector<ir::Term> &terms = table.rows.emplace_back();
    for (const Node &cell : row.children)
      terms.push_back(context.constant(cell));
  }
  return context.plan.add(ir::Values{std::move(table)});
}

} // namespace xrqc::frontend

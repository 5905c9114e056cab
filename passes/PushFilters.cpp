// Splits filters at `&&`, and moves each part down to the lowest operator that settles its variables.
//
//   filter ?x > 1 (join(fetch {?a :p ?x}, fetch {//b {uri ?a}}))
//     =>   join(filter ?x > 1 (fetch {?a :p ?x}), fetch {//b {uri ?a}})

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

class FilterMover {
public:
  FilterMover(ir::Plan &plan, ir::Expression condition)
      : plan_(plan), condition_(std::move(condition)), read_(ir::variablesOf(plan, condition_)) {}

  bool mayMove(const ir::Variables &outer) const {
    // An XQuery costs more than the joins that it could spare rows, and they spare it documents.
    return !ir::isVolatile(condition_) && ir::xqueriesOf(condition_).empty() && !ir::overlap(read_, outer);
  }

  /// Whether joining `input` with the others changes none of the values that the condition reads. Being bound
  /// is not enough: an RDF term replaces the value from XML that it joins.
  bool isSettledIn(ir::OpId input, llvm::ArrayRef<ir::OpId> others) const {
    return llvm::all_of(read_, [&](ir::VarId variable) {
      const Origin own = originOf(plan_, input, variable).weakest;
      return llvm::all_of(others, [&](ir::OpId other) {
        return other == input || own <= originOf(plan_, other, variable).strongest;
      });
    });
  }

  /// Filters the rows of `id`, as far down as the answer allows.
  void sinkInto(ir::OpId id) {
    const llvm::SmallVector<ir::OpId, 2> targets = targetsBelow(id);
    for (ir::OpId target : targets)
      sinkInto(target);
    if (targets.empty())
      placeOn(id);
  }

  void placeOn(ir::OpId id) { plan_[id] = ir::Filter{moveAside(plan_, id), condition_}; }

private:
  llvm::SmallVector<ir::OpId, 2> targetsBelow(ir::OpId id) const {
    const ir::Operator &op = plan_[id];
    llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(op);
    if (std::holds_alternative<ir::Join>(op)) {
      for (ir::OpId input : inputs)
        if (ir::overlap(read_, ir::outputsOf(plan_, input)) && isSettledIn(input, inputs))
          return {input};
    }
    if (std::holds_alternative<ir::Minus>(op) ||
        (std::holds_alternative<ir::LeftJoin>(op) && isSettledIn(inputs.front(), inputs)))
      return {inputs.front()};
    const auto *extend = std::get_if<ir::Extend>(&op);
    // An EXISTS pattern cannot stand in several branches at once.
    const bool mayCopy = ir::existsPatternsOf(condition_).empty();
    if ((extend && !read_.contains(extend->variable)) || (std::holds_alternative<ir::Union>(op) && mayCopy))
      return inputs;
    if (std::holds_alternative<ir::Filter>(op) && !targetsBelow(inputs.front()).empty())
      return inputs;
    return {};
  }

  ir::Plan &plan_;
  ir::Expression condition_;
  ir::Variables read_;
};

void pushFilter(ir::Plan &plan, ir::OpId id, const ir::Variables &outer) {
  ir::Filter filter = std::move(*plan.getIf<ir::Filter>(id));
  replaceOperator(plan, id, filter.input);
  for (ir::Expression &conjunct : conjunctsOf(std::move(filter.condition))) {
    FilterMover mover(plan, std::move(conjunct));
    if (mover.mayMove(outer))
      mover.sinkInto(id);
    else
      mover.placeOn(id);
  }
}

void pushOptionalCondition(ir::Plan &plan, ir::LeftJoin &join, const ir::Variables &outer) {
  std::vector<ir::Expression> kept;
  for (ir::Expression &conjunct : conjunctsOf(std::move(*join.condition))) {
    FilterMover mover(plan, conjunct);
    if (mover.mayMove(outer) && mover.isSettledIn(join.right, join.left))
      mover.sinkInto(join.right);
    else
      kept.push_back(std::move(conjunct));
  }
  if (kept.empty())
    join.condition.reset();
  else
    join.condition = kept.size() == 1 ? kept.front() : ir::Expression{ir::Call{ir::Function::And, kept}};
}

} // namespace

ir::Plan pushFilters(ir::Plan plan, const PassContext &) {
  forEachOperator(plan, [&](ir::OpId id, const ir::Variables &outer) {
    if (plan.getIf<ir::Filter>(id))
      pushFilter(plan, id, outer);
    else if (auto *join = plan.getIf<ir::LeftJoin>(id); join && join->condition)
      pushOptionalCondition(plan, *join, outer);
  });
  return plan;
}

} // namespace xrqc::passes

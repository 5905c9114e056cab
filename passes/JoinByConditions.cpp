// Where only filters relate the inputs of a join, pairs the inputs two at a time, each pair right under the
// equalities and ranges between them. The runtime finds such a join's rows by those, and forms no product.
// A BIND, OPTIONAL or MINUS in between moves onto the input that it reads.
//
//   filter ?x = ?k (extend ?k := LCASE(?y) (join(fetch {?a :p ?x}, fetch {?b :q ?y})))
//     =>   filter ?x = ?k (join(fetch {?a :p ?x}, extend ?k := LCASE(?y) (fetch {?b :q ?y})))

#include "ir/JoinConditions.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/cost/CostModel.h"

#include <llvm/ADT/DenseSet.h>

namespace xrqc::passes {
namespace {

/// Whether it treats each row of its first input on its own.
bool worksRowByRow(const ir::Operator &op) {
  return std::holds_alternative<ir::Filter>(op) || std::holds_alternative<ir::Extend>(op) ||
         std::holds_alternative<ir::LeftJoin>(op) || std::holds_alternative<ir::Minus>(op);
}

/// Rearranges one join, and the chain of row-by-row operators above it.
class FactorPairing {
public:
  FactorPairing(ir::Plan &plan, CostModel &model) : plan_(plan), model_(model) {}

  /// The chain is given from the top. Absent if no condition joins anything.
  std::optional<ir::OpId> rearrange(llvm::ArrayRef<ir::OpId> chain, ir::OpId join) {
    findFactors(join);
    if (factors_.size() < 2)
      return std::nullopt;
    ir::Variables available = ir::outputsOf(plan_, join);
    for (ir::OpId id : llvm::reverse(chain)) {
      if (const auto *filter = plan_.getIf<ir::Filter>(id))
        for (ir::Expression &conjunct : conjunctsOf(filter->condition))
          addStage(ir::Filter{filter->input, std::move(conjunct)}, available);
      else
        addStage(plan_[id], available);
    }
    const size_t before = factors_.size();
    while (factors_.size() > 1 && (joinBestPair() || sinkOneStage())) {
    }
    if (factors_.size() == before)
      return std::nullopt;
    ir::OpId rows = joinOf(factors_);
    for (Stage &stage : stages_)
      rows = addOver(rows, std::move(stage.op));
    return rows;
  }

private:
  /// An operator of the chain that has no place yet.
  struct Stage {
    ir::Operator op;
    /// All that it reads or binds; those of them that its input has; those whose values it may change.
    ir::Variables touched, needed, written;
    bool isFixed = false;
  };

  ir::OpId joinOf(std::vector<ir::OpId> inputs) {
    return inputs.size() == 1 ? inputs.front() : plan_.add(ir::Join{std::move(inputs)});
  }

  void findFactors(ir::OpId join) {
    for (std::vector<ir::OpId> &group : connectedGroups(plan_, joinedInputs(plan_, join))) {
      factors_.push_back(joinOf(std::move(group)));
      outputs_.push_back(ir::outputsOf(plan_, factors_.back()));
    }
  }

  void addStage(ir::Operator op, ir::Variables &available) {
    Stage stage{std::move(op)};
    for (const ir::Expression *expression : ir::expressionsOf(stage.op)) {
      stage.touched.set_union(ir::variablesOf(plan_, *expression));
      stage.isFixed |= ir::isVolatile(*expression) || !ir::xqueriesOf(*expression).empty();
    }
    if (const auto *extend = std::get_if<ir::Extend>(&stage.op))
      stage.written.insert(extend->variable);
    if (const auto *optional = std::get_if<ir::LeftJoin>(&stage.op))
      stage.written = ir::outputsOf(plan_, optional->right);
    if (const auto *minus = std::get_if<ir::Minus>(&stage.op))
      stage.touched.set_union(ir::outputsOf(plan_, minus->right));
    stage.touched.set_union(stage.written);
    stage.needed = ir::intersect(stage.touched, available);
    available.set_union(stage.written);
    stages_.push_back(std::move(stage));
  }

  ir::OpId addOver(ir::OpId input, ir::Operator op) {
    bool isFirst = true;
    ir::forEachInput(op, [&](ir::OpId &each) { each = std::exchange(isFirst, false) ? input : each; });
    return plan_.add(std::move(op));
  }

  /// The factors that the stage reads, if it may run before the stages below it; else none.
  llvm::SmallVector<size_t, 2> factorsOf(size_t index) const {
    const Stage &stage = stages_[index];
    llvm::SmallVector<size_t, 2> found;
    if (stage.isFixed || std::any_of(stages_.data(), &stage, [&](const Stage &below) {
          return ir::overlap(below.touched, stage.written) || ir::overlap(below.written, stage.touched);
        }))
      return found;
    for (size_t factor = 0; factor < factors_.size(); ++factor)
      if (ir::overlap(stage.needed, outputs_[factor]))
        found.push_back(factor);
    return found;
  }

  bool sinkOneStage() {
    for (size_t index = 0; index < stages_.size(); ++index) {
      const llvm::SmallVector<size_t, 2> read = factorsOf(index);
      if (read.size() != 1)
        continue;
      factors_[read[0]] = addOver(factors_[read[0]], std::move(stages_[index].op));
      outputs_[read[0]].set_union(stages_[index].written);
      stages_.erase(stages_.begin() + index);
      return true;
    }
    return false;
  }

  /// Equalities come before ranges, and small pairs before large ones.
  bool joinBestPair() {
    struct Link {
      std::vector<size_t> stages;
      bool lacksEquality = true;
    };
    std::map<std::pair<size_t, size_t>, Link> links;
    for (size_t index = 0; index < stages_.size(); ++index) {
      const auto *filter = std::get_if<ir::Filter>(&stages_[index].op);
      const auto read = filter ? factorsOf(index) : llvm::SmallVector<size_t, 2>();
      if (read.size() != 2)
        continue;
      const auto comparisons =
          ir::comparisonsBetween(filter->condition, outputs_[read[0]], outputs_[read[1]]);
      if (comparisons.empty())
        continue;
      Link &link = links[{read[0], read[1]}];
      link.stages.push_back(index);
      link.lacksEquality &= !ir::hasEquality(comparisons);
    }
    if (links.empty())
      return false;
    auto rank = [&](const auto &entry) {
      return std::pair(entry.second.lacksEquality, model_.cardinality(factors_[entry.first.first]).rows *
                                                       model_.cardinality(factors_[entry.first.second]).rows);
    };
    const auto &[pair, link] =
        *std::min_element(links.begin(), links.end(),
                          [&](const auto &one, const auto &other) { return rank(one) < rank(other); });
    joinPair(pair.first, pair.second, link.stages);
    return true;
  }

  void joinPair(size_t first, size_t second, llvm::ArrayRef<size_t> filters) {
    std::vector<ir::Expression> conjuncts;
    for (size_t index : filters)
      conjuncts.push_back(std::move(std::get<ir::Filter>(stages_[index].op).condition));
    for (size_t index : llvm::reverse(filters))
      stages_.erase(stages_.begin() + index);
    const ir::OpId pairs = joinOf({factors_[first], factors_[second]});
    factors_[first] = plan_.add(
        ir::Filter{pairs, conjuncts.size() == 1 ? conjuncts.front()
                                                : ir::Expression{ir::Call{ir::Function::And, conjuncts}}});
    outputs_[first].set_union(outputs_[second]);
    factors_.erase(factors_.begin() + second);
    outputs_.erase(outputs_.begin() + second);
  }

  ir::Plan &plan_;
  CostModel &model_;
  /// They share no variable.
  std::vector<ir::OpId> factors_;
  std::vector<ir::Variables> outputs_;
  /// From the bottom.
  std::vector<Stage> stages_;
};

} // namespace

ir::Plan joinByConditions(ir::Plan plan, const PassContext &context) {
  std::optional<CostModel> model;
  llvm::DenseSet<ir::OpId> seen;
  const std::vector<ir::OpId> operators = ir::postOrder(plan, plan.root);
  for (ir::OpId top : llvm::reverse(operators)) {
    std::vector<ir::OpId> chain;
    ir::OpId below = top;
    for (; worksRowByRow(plan[below]) && seen.insert(below).second; below = ir::inputsOf(plan[below]).front())
      chain.push_back(below);
    if (!plan.getIf<ir::Join>(below) ||
        llvm::none_of(chain, [&](ir::OpId id) { return plan.getIf<ir::Filter>(id); }))
      continue;
    if (!model)
      model.emplace(plan, context.catalog);
    if (const std::optional<ir::OpId> paired = FactorPairing(plan, *model).rearrange(chain, below))
      replaceOperator(plan, top, *paired);
  }
  return plan;
}

} // namespace xrqc::passes

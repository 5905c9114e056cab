#include "ir/Verifier.h"

#include "ir/Analysis.h"
#include "ir/JoinConditions.h"
#include "ir/Printer.h"

namespace xrqc::ir {
namespace {

/// A broken invariant, or null.
using Problem = const char *;

bool hasVariable(const Condition &condition) {
  return !variablesOf(TreePattern{{Step{.conditions = {condition}}}}).empty();
}

Problem checkStep(const Step &step) {
  const bool countsSiblings = step.axis == Axis::Child || step.axis == Axis::Descendant;
  if (step.position && (!countsSiblings || !step.selections.empty()))
    return "a position is not among its step's selections";
  if (step.test.kind == NodeKind::Attribute && !countsSiblings)
    return "an attribute test has an axis";
  for (const Selection &selection : step.selections)
    if (llvm::any_of(selection.conditions, hasVariable))
      return "a variable stands before a position";
  for (const Binding &binding : step.bindings)
    if (!binding.without.empty() && binding.kind != BindingKind::Val && binding.kind != BindingKind::Norm)
      return "a binding that reads no text leaves something out";
  for (const Condition &condition : step.conditions) {
    if (condition.kind == Condition::Kind::And)
      return "a conjunction is not split into conditions";
    if (!condition.operands.empty() && hasVariable(condition))
      return "a variable stands under 'not' or 'or'";
    if (condition.kind == Condition::Kind::Count && hasVariable(condition))
      return "a variable stands under 'count'";
  }
  return nullptr;
}

Problem checkTreePattern(const TreePattern &pattern) {
  if (pattern.steps.empty() || pattern.steps.front().axis != Axis::Self)
    return "a tree pattern has no start";
  Problem problem = nullptr;
  forEachStep(pattern, [&](llvm::ArrayRef<const Step *> chain) {
    problem = problem ? problem : checkStep(*chain.back());
  });
  return problem;
}

Problem checkArities(const Expression &expression) {
  Problem problem = nullptr;
  forEachSubexpression(expression, [&](const Expression &part) {
    if (const auto *call = std::get_if<Call>(&part.node)) {
      const FunctionInfo &info = infoOf(call->function);
      if (call->arguments.size() < info.fewestArguments || call->arguments.size() > info.mostArguments)
        problem = "a call has the wrong number of arguments";
    }
  });
  return problem;
}

class Verifier {
public:
  explicit Verifier(const Plan &plan) : plan_(plan), seen_(plan.operatorCount()) {}

  std::optional<std::string> check(OpId id, bool insideFetch) {
    if (id.index >= seen_.size() || seen_[id.index])
      return "an operator is missing, or is used twice";
    seen_[id.index] = true;
    const Operator &op = plan_[id];
    llvm::SmallVector<OpId, 2> below = inputsOf(op);
    below.append(existsPatternsOf(op));
    const auto *fetch = std::get_if<FetchRdf>(&op);
    if (fetch)
      below.push_back(fetch->body);
    if (const auto *service = std::get_if<Service>(&op))
      below.push_back(service->body);
    for (OpId each : below)
      if (auto problem = check(each, insideFetch || fetch))
        return problem;

    Problem problem = std::visit([&](const auto &node) { return checkOperator(node); }, op);
    problem = problem ? problem : checkJoinKeys(id);
    if ((fetch || std::holds_alternative<FetchXml>(op) || std::holds_alternative<Service>(op)) && insideFetch)
      problem = "a fetch stands inside a fetch";
    if (std::holds_alternative<Triples>(op) && !insideFetch)
      problem = "triple patterns stand outside a fetch";
    for (const Expression *expression : expressionsOf(op))
      problem = problem ? problem : checkArities(*expression);
    if (problem)
      return std::string(problem) + ", at '" + formatOperator(plan_, id) + "'";
    return std::nullopt;
  }

private:
  Problem checkFetch(const Variables &outputs, const KeyInput &keys, const Variables &available) const {
    if (llvm::any_of(keys.variables, [&](VarId key) { return plan_[key].mayBePlace; }))
      return "a place is a key";
    if (!isSubset(outputs, available))
      return "a fetch yields a variable that it does not bind";
    return isSubset(keys.variables, outputs) ? nullptr : "a key is not among its fetch's outputs";
  }

  Problem checkOperator(const FetchXml &fetch) const {
    for (const TreePattern &pattern : fetch.patterns)
      if (Problem problem = checkTreePattern(pattern))
        return problem;
    if (fetch.patterns.empty())
      return "a fetch has no pattern";
    return checkFetch(fetch.outputs, fetch.keys, variablesOf(fetch.patterns));
  }

  Problem checkOperator(const FetchRdf &fetch) const {
    if (fetch.keys.access == Access::ByPath)
      return "RDF is accessed by path";
    return checkFetch(fetch.outputs, fetch.keys, outputsOf(plan_, fetch.body));
  }

  Problem checkOperator(const Values &values) const {
    auto fits = [&](const std::vector<Term> &row) { return row.size() == values.table.variables.size(); };
    return llvm::all_of(values.table.rows, fits) ? nullptr : "a row has the wrong width";
  }

  Problem checkOperator(const Extend &extend) const {
    return outputsOf(plan_, extend.input).contains(extend.variable) ? "a bound variable is bound again"
                                                                    : nullptr;
  }

  Problem checkOperator(const Triples &triples) const {
    return triples.graph && triples.statedOnly ? "a named graph is marked as the default graph" : nullptr;
  }

  Problem checkOperator(const Slice &slice) const {
    return slice.graph && !outputsOf(plan_, slice.input).contains(*slice.graph) ? "a slice lacks its graph"
                                                                                : nullptr;
  }

  Problem checkOperator(const Closure &closure) const {
    if (closure.graph && !outputsOf(plan_, closure.step).contains(*closure.graph))
      return "a path's step does not bind its graph";
    return isSubset(unite(variablesOf(closure.from), variablesOf(closure.to)), outputsOf(plan_, closure.step))
               ? nullptr
               : "a path's step does not bind its ends";
  }

  Problem checkOperator(const Prune &prune) const {
    Variables read = prune.sameDocument;
    for (const PathGuard &guard : prune.paths) {
      read.insert(guard.variable);
      read.insert(guard.ancestor.value_or(guard.variable));
    }
    return isSubset(read, outputsOf(plan_, prune.input)) ? nullptr : "a guard reads a variable that it lacks";
  }

  /// The left side gives a key by its own variable, or by an equality.
  Problem checkJoinKeys(OpId id) const {
    auto check = [&](const auto &join) -> Problem {
      if constexpr (requires { join.method; }) {
        const Variables left = outputsOf(plan_, join.left), right = outputsOf(plan_, join.right);
        Variables given = intersect(left, right);
        if (isSubset(join.method.keys, given))
          return nullptr;
        const auto conditions = expressionsOf(plan_[id]);
        for (const JoinComparison &comparison : conditions.empty()
                                                    ? comparisonsOfJoin(plan_, id)
                                                    : comparisonsBetween(*conditions[0], left, right))
          if (const std::optional<VarId> variable = comparison.keyVariable())
            given.insert(*variable);
        if (!isSubset(join.method.keys, given))
          return "a join's key is not on both sides";
      }
      return nullptr;
    };
    return std::visit(check, plan_[id]);
  }

  template <typename Node>
  Problem checkOperator(const Node &node) const {
    if constexpr (requires { node.method; }) {
      if (node.method.keys.empty() && (node.method.kind == JoinMethod::Kind::Bind || node.method.breakEven))
        return "a bind join has no key";
    }
    return nullptr;
  }

  const Plan &plan_;
  std::vector<bool> seen_;
};

} // namespace

std::optional<std::string> verify(const Plan &plan) {
  if (auto problem = Verifier(plan).check(plan.root, false))
    return problem;
  if (!isSubset(plan.head, outputsOf(plan, plan.root)))
    return "the root does not yield the head's variables";
  return std::nullopt;
}

} // namespace xrqc::ir

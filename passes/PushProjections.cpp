// Narrows each fetch to the variables that something above it reads, so that an unused URI or content is
// never computed. Under SELECT ALL, an aggregate or a subquery's LIMIT, a fetch keeps what tells its
// solutions apart.
//
//   project ?v (fetch.xml {//a {uri ?u, val ?v}})   =>   project ?v (fetch.xml {//a {val ?v}})

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

/// What the operators above need of one operator's rows.
struct Demand {
  ir::Variables variables;
  /// Whether it matters how often a row occurs.
  bool multiplicity = true;
  /// Substituted by an enclosing EXISTS, and so needed at every depth.
  ir::Variables outer;
};

bool countsDuplicates(const ir::Aggregate &aggregate) {
  using enum ir::Aggregate::Kind;
  return !aggregate.distinct && aggregate.kind != Min && aggregate.kind != Max && aggregate.kind != Sample;
}

/// The variables whose values can tell two solutions of the same end node apart, and that node's identity.
ir::Variables distinguishingVariables(const ir::FetchXml &fetch) {
  ir::Variables variables;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.chain.back() != &pattern.steps.back() || ir::bindsTokens(site.kind) ||
          site.kind == ir::BindingKind::Identity)
        variables.insert(site.variable);
  return variables;
}

void dropUnusedBindings(ir::FetchXml &fetch) {
  llvm::DenseMap<ir::VarId, unsigned> sites;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      ++sites[site.variable];
  for (ir::TreePattern &pattern : fetch.patterns)
    ir::forEachStep(pattern, [&](ir::Step &step) {
      // A pointer stays, since it demands at least one token.
      llvm::erase_if(step.bindings, [&](const ir::Binding &binding) {
        const auto *variable = std::get_if<ir::VarId>(&binding.target);
        return variable && !ir::bindsTokens(binding.kind) && sites[*variable] == 1 &&
               !fetch.outputs.contains(*variable);
      });
    });
}

class ProjectionPusher {
public:
  explicit ProjectionPusher(ir::Plan &plan) : plan_(plan) {}

  void narrow(ir::OpId id, Demand demand) {
    demand.variables.set_union(demand.outer);
    while (const auto *extend = plan_.getIf<ir::Extend>(id)) {
      if (demand.variables.contains(extend->variable))
        break;
      replaceOperator(plan_, id, extend->input);
    }
    std::visit([&](auto &op) { adjust(op, demand); }, plan_[id]);

    const llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(plan_[id]);
    ir::Variables available;
    for (ir::OpId input : inputs) {
      const ir::Variables outputs = ir::outputsOf(plan_, input);
      if (!plan_.getIf<ir::Union>(id))
        demand.variables.set_union(ir::intersect(available, outputs));
      available.set_union(outputs);
    }
    for (const ir::Expression *expression : ir::expressionsOf(plan_[id])) {
      demand.variables.set_union(ir::variablesOf(plan_, *expression));
      demand.multiplicity |= ir::isVolatile(*expression);
    }
    for (ir::OpId pattern : ir::existsPatternsOf(plan_[id]))
      narrow(pattern, {{}, false, ir::unite(demand.outer, available)});
    if (const auto *minus = plan_.getIf<ir::Minus>(id)) {
      narrow(minus->right, {ir::outputsOf(plan_, minus->left), false, demand.outer});
      narrow(minus->left, demand);
      return;
    }
    for (ir::OpId input : inputs)
      narrow(input, demand);
  }

private:
  // Each `adjust` narrows one operator, and turns the demand on it into the demand on its inputs.

  static void adjust(ir::FetchXml &fetch, Demand &demand) {
    if (demand.multiplicity)
      demand.variables.set_union(distinguishingVariables(fetch));
    fetch.outputs = ir::intersect(fetch.outputs, demand.variables);
    dropUnusedBindings(fetch);
  }

  static void adjust(ir::FetchRdf &fetch, Demand &demand) {
    if (fetch.distinct && demand.multiplicity)
      return;
    fetch.outputs = ir::intersect(fetch.outputs, demand.variables);
    fetch.distinct = !demand.multiplicity;
  }

  void adjust(ir::Project &project, Demand &demand) const {
    // The columns break an ORDER BY's ties, and so decide which rows a LIMIT keeps.
    if (!plan_.getIf<ir::Order>(project.input))
      project.variables = ir::intersect(project.variables, demand.variables);
    demand.variables = project.variables;
  }

  void adjust(ir::Distinct &distinct, Demand &demand) const {
    demand.variables = ir::outputsOf(plan_, distinct.input);
    demand.multiplicity = false;
  }

  static void adjust(ir::Slice &slice, Demand &demand) {
    demand.multiplicity = slice.offset != 0 || slice.limit != 1U;
    if (slice.graph)
      demand.variables.insert(*slice.graph);
  }

  void adjust(ir::Group &group, Demand &demand) const {
    demand.variables = group.keys;
    demand.multiplicity = llvm::any_of(group.aggregates, countsDuplicates);
    if (llvm::any_of(group.aggregates,
                     [](const ir::Aggregate &each) { return each.distinct && !each.argument; }))
      for (ir::VarId variable : ir::outputsOf(plan_, group.input))
        if (!plan_[variable].hidden)
          demand.variables.insert(variable);
  }

  static void adjust(ir::Closure &closure, Demand &demand) {
    demand = {ir::unite(ir::variablesOf(closure.from), ir::variablesOf(closure.to)), false, {}};
    if (closure.graph)
      demand.variables.insert(*closure.graph);
  }

  template <typename Other>
  static void adjust(Other &, Demand &) {}

  ir::Plan &plan_;
};

bool makesBlankNodes(const ir::ConstructTemplate &construct) {
  return llvm::any_of(construct.triples, [](const ir::TriplePattern &triple) {
    return llvm::any_of(ir::shapeOf(triple),
                        [](const ir::Term &term) { return term.kind == ir::TermKind::Blank; });
  });
}

} // namespace

ir::Plan pushProjections(ir::Plan plan, const PassContext &) {
  const bool showsDuplicates = plan.form == ir::QueryForm::Select || makesBlankNodes(plan.construct);
  ProjectionPusher(plan).narrow(plan.root, {plan.head, showsDuplicates, {}});
  return plan;
}

} // namespace xrqc::passes

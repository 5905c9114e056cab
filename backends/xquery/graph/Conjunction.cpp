#include "backends/xquery/graph/Conjunction.h"

#include "backends/xquery/graph/TermTests.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Analysis.h"

namespace xrqc::backends::xquery {
namespace {

void addConjuncts(std::vector<ir::Expression> &conjuncts, const ir::Expression &condition) {
  const auto *call = std::get_if<ir::Call>(&condition.node);
  if (!call || call->function != ir::Function::And) {
    conjuncts.push_back(condition);
    return;
  }
  for (const ir::Expression &argument : call->arguments)
    addConjuncts(conjuncts, argument);
}

bool addParameters(Conjunction &conjunction, const ir::TermRows &table) {
  for (size_t column = 0; table.rows.size() == 1 && column < table.variables.size(); ++column) {
    const ir::Term &term = table.rows[0][column];
    if ((term.kind != ir::TermKind::Iri && term.kind != ir::TermKind::Literal) ||
        !isXmlText(encodeTerm(term)) || !conjunction.parameters.emplace(table.variables[column], term).second)
      return false;
  }
  return table.rows.size() == 1;
}

bool addPatterns(Conjunction &conjunction, const ir::Plan &plan, ir::OpId id) {
  if (const auto *join = plan.getIf<ir::Join>(id))
    return llvm::all_of(join->inputs, [&](ir::OpId input) { return addPatterns(conjunction, plan, input); });
  conjunction.outputs.set_union(ir::outputsOf(plan, id));
  if (const auto *values = plan.getIf<ir::Values>(id))
    return addParameters(conjunction, values->table);
  if (const auto *fetch = plan.getIf<ir::FetchXml>(id)) {
    llvm::append_range(conjunction.trees, fetch->patterns);
    return true;
  }
  const auto *fetch = plan.getIf<ir::FetchRdf>(id);
  const auto *triples = plan.getIf<ir::Triples>(fetch ? fetch->body : id);
  if (!triples || (fetch && !ir::isSubset(ir::variablesOf(triples->patterns), fetch->outputs)))
    return false;
  if (triples->graph || (!conjunction.triples.empty() && conjunction.statedOnly != triples->statedOnly))
    return false;
  conjunction.statedOnly = triples->statedOnly;
  llvm::append_range(conjunction.triples, triples->patterns);
  return true;
}

template <typename... Kinds>
bool isAnyOf(const ir::Operator &op) {
  return (std::holds_alternative<Kinds>(op) || ...);
}

/// Whether the operator works on the rows of its one input alone.
bool asksNoStore(const ir::Operator &op) {
  auto hasXQuery = [](const ir::Expression *each) { return !ir::xqueriesOf(*each).empty(); };
  return isAnyOf<ir::Slice, ir::Distinct, ir::Project, ir::Order, ir::Filter, ir::Extend, ir::Group>(op) &&
         ir::existsPatternsOf(op).empty() && llvm::none_of(ir::expressionsOf(op), hasXQuery);
}

/// The variables that these operators, from the root down, need of the rows below. Absent if it matters how
/// often a row comes.
std::optional<ir::Variables> neededAsSet(const ir::Plan &plan, llvm::ArrayRef<ir::OpId> above) {
  const auto *limit = plan.getIf<ir::Slice>(plan.root);
  if (plan.form == ir::QueryForm::Select && !plan.getIf<ir::Distinct>(limit ? limit->input : plan.root))
    return std::nullopt;
  ir::Variables needed = plan.head;
  for (ir::OpId id : above) {
    const auto *slice = plan.getIf<ir::Slice>(id);
    if (plan.getIf<ir::Group>(id) || (slice && id != plan.root) ||
        (slice && slice->offset > 0 && plan.form == ir::QueryForm::Ask) ||
        (plan.getIf<ir::Distinct>(id) && plan.form == ir::QueryForm::Construct))
      return std::nullopt;
    for (const ir::Expression *expression : ir::expressionsOf(plan[id])) {
      if (ir::isVolatile(*expression))
        return std::nullopt;
      needed.set_union(ir::variablesOf(plan, *expression));
    }
  }
  return plan.form == ir::QueryForm::Construct ? std::nullopt : std::optional(needed);
}

} // namespace

ir::Variables Conjunction::rdfVariables() const {
  ir::Variables variables = ir::variablesOf(triples);
  for (const auto &[variable, term] : parameters)
    variables.insert(variable);
  return variables;
}

bool Conjunction::bindsPlaces() const {
  return llvm::any_of(trees, [](const ir::TreePattern &tree) {
    return llvm::any_of(ir::bindingSites(tree),
                        [](const ir::BindingSite &site) { return site.kind == ir::BindingKind::Order; });
  });
}

ir::TermKind Conjunction::xmlKindOf(ir::VarId variable) const {
  if (rdfVariables().contains(variable) || !ir::variablesOf(trees).contains(variable))
    return ir::TermKind::Unbound;
  ir::FetchXml fetch{trees};
  fetch.outputs.insert(variable);
  return outputKinds(fetch).front();
}

std::optional<Conjunction> conjunctionOf(const ir::Plan &plan, ir::OpId id) {
  Conjunction conjunction;
  for (const ir::Filter *each = nullptr; (each = plan.getIf<ir::Filter>(id)); id = each->input)
    addConjuncts(conjunction.filters, each->condition);
  return addPatterns(conjunction, plan, id) ? std::optional(std::move(conjunction)) : std::nullopt;
}

std::optional<ir::Plan> asOneFetch(ir::Plan lowered, bool mayHaveTrees) {
  std::vector<ir::OpId> above;
  ir::OpId core = lowered.root;
  for (; asksNoStore(lowered[core]); core = ir::inputsOf(lowered[core]).front())
    above.push_back(core);
  // The loop stops at a filter that asks a store.
  std::optional<Conjunction> conjunction =
      lowered.getIf<ir::Filter>(core) ? std::nullopt : conjunctionOf(lowered, core);
  if (!conjunction || conjunction->triples.empty() || conjunction->bindsPlaces() ||
      lowered.dataset.isSpecified() || (!mayHaveTrees && !conjunction->trees.empty()))
    return std::nullopt;
  for (; !above.empty() && lowered.getIf<ir::Filter>(above.back()); above.pop_back())
    addConjuncts(conjunction->filters, lowered.getIf<ir::Filter>(above.back())->condition);
  if (above.empty())
    return std::nullopt;

  const ir::OpId parent = above.back(), fetch = lowered.add(ir::FetchRdf{core});
  ir::OpId top = fetch;
  for (const ir::Expression &condition : conjunction->filters) {
    if (canTest(lowered, *conjunction, condition))
      core = lowered.add(ir::Filter{core, condition});
    else
      above.push_back(top = lowered.add(ir::Filter{top, condition}));
  }
  ir::forEachInput(lowered[parent], [&](ir::OpId &input) { input = top; });
  const std::optional<ir::Variables> needed = neededAsSet(lowered, above);
  lowered[fetch] =
      ir::FetchRdf{core, needed ? ir::intersect(conjunction->outputs, *needed) : conjunction->outputs};
  return lowered;
}

} // namespace xrqc::backends::xquery

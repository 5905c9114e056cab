// Rewrites each triple pattern that the RDFS schema bears on, so that an endpoint which holds only the
// stated triples gives the entailed matches, each once.
//
// With `:Cat rdfs:subClassOf :Pet . :owner rdfs:domain :Pet`:
//
//   {?x a :Pet}
//     =>   distinct(project ?x (union(join(values ?c (:Cat) (:Pet), {?x a ?c}), {?x :owner ?y})))

#include "ir/EndpointTraits.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Derivations.h"

namespace xrqc::passes {
namespace {

/// Derivations that differ in their constants alone: one branch of the union, with a VALUES block.
using Family = std::vector<const rdf::Derivation *>;

std::vector<Family> familiesOf(const std::set<rdf::Derivation> &derivations) {
  static const ir::Term anyConstant;
  std::map<rdf::Derivation, Family> byForm;
  for (const rdf::Derivation &derivation : derivations) {
    rdf::Derivation form = derivation;
    auto blankOut = [](rdf::Atom &atom) {
      for (rdf::Slot &slot : atom)
        slot.term = slot.term ? &anyConstant : nullptr;
    };
    blankOut(form.head);
    llvm::for_each(form.body, blankOut);
    byForm[std::move(form)].push_back(&derivation);
  }
  const auto families = llvm::make_second_range(byForm);
  return {families.begin(), families.end()};
}

/// Builds the branch of one family.
class BranchBuilder {
public:
  BranchBuilder(ir::Plan &plan, const Family &family) : plan_(plan), family_(family) {
    listed_.rows.resize(family.size());
  }

  ir::OpId build(const ir::TriplePattern &pattern) {
    const rdf::Derivation &form = *family_.front();
    const std::array places = {&pattern.subject, &pattern.predicate, &pattern.object};
    for (size_t at = 0; at < places.size(); ++at) {
      const auto *variable = std::get_if<ir::VarId>(places[at]);
      if (variable && form.head[at].term)
        addColumn(*variable, [&](const rdf::Derivation &each) { return each.head[at]; });
      else if (variable)
        variables_[form.head[at].variable] = *variable;
    }
    ir::Triples triples;
    for (size_t atom = 0; atom < form.body.size(); ++atom)
      triples.patterns.push_back({place(atom, 0), place(atom, 1), place(atom, 2)});

    ir::OpId branch = plan_.add(std::move(triples));
    if (!listed_.variables.empty())
      branch = plan_.add(ir::Join{{plan_.add(ir::Values{std::move(listed_)}), branch}});
    auto test = [&](ir::Function function, const rdf::Slot &slot) {
      return ir::Expression{ir::Call{function, {{variables_.at(slot.variable)}}}};
    };
    for (const rdf::Slot &slot : form.notLiterals)
      branch =
          plan_.add(ir::Filter{branch, {ir::Call{ir::Function::Not, {test(ir::Function::IsLiteral, slot)}}}});
    for (const rdf::Slot &slot : form.iris)
      branch = plan_.add(ir::Filter{branch, test(ir::Function::IsIri, slot)});
    return branch;
  }

private:
  void addColumn(ir::VarId variable, llvm::function_ref<rdf::Slot(const rdf::Derivation &)> slotOf) {
    if (listed_.variables.insert(variable))
      for (size_t row = 0; row < family_.size(); ++row)
        listed_.rows[row].push_back(*slotOf(*family_[row]).term);
  }

  ir::TermOrVariable place(size_t atom, size_t at) {
    const rdf::Slot &slot = family_.front()->body[atom][at];
    if (!slot.term) {
      if (!variables_.contains(slot.variable))
        variables_[slot.variable] = plan_.addVariable("any", true);
      return variables_[slot.variable];
    }
    if (llvm::all_of(family_, [&](const rdf::Derivation *each) { return each->body[atom][at] == slot; }))
      return *slot.term;
    const ir::VarId variable = plan_.addVariable(at == 1 ? "property" : "class", true);
    addColumn(variable, [&](const rdf::Derivation &each) { return each.body[atom][at]; });
    return variable;
  }

  ir::Plan &plan_;
  const Family &family_;
  ir::TermRows listed_;
  std::map<unsigned, ir::VarId> variables_;
};

class Reformulator {
public:
  Reformulator(ir::Plan &plan, const ir::RdfCatalog &catalog)
      : plan_(plan), schema_(catalog.schema),
        mostListed_(ir::EndpointTraits(catalog.dialect).has(ir::EndpointTrait::TakesOnlyShortLists) ? 300
                                                                                                    : 2000) {}

  void rewrite(ir::OpId id) {
    ir::Triples untouched;
    std::vector<ir::OpId> parts;
    for (const ir::TriplePattern &pattern : std::get<ir::Triples>(plan_[id]).patterns) {
      if (const std::optional<ir::OpId> entailed = entailedMatches(pattern))
        parts.push_back(*entailed);
      else
        untouched.patterns.push_back(pattern);
    }
    if (parts.empty())
      return;
    if (!untouched.patterns.empty())
      parts.insert(parts.begin(), plan_.add(std::move(untouched)));
    replaceOperator(plan_, id, parts.size() == 1 ? parts[0] : plan_.add(ir::Join{parts}));
  }

private:
  std::optional<ir::OpId> entailedMatches(const ir::TriplePattern &pattern) {
    // Servers overflow their stacks on some hundred branches, and their compilers on some dozen joins.
    constexpr size_t mostBranches = 100, mostJoins = 24;
    std::set<rdf::Derivation> derivations = rdf::derivationsOf(pattern, schema_, rdf::SchemaUse::Listed);
    if (derivations.empty())
      return std::nullopt;
    if (derivations.size() > mostListed_)
      derivations = rdf::derivationsOf(pattern, schema_, rdf::SchemaUse::Joined);
    const std::vector<Family> families = familiesOf(derivations);
    if (families.size() > mostBranches ||
        llvm::any_of(derivations, [](const rdf::Derivation &each) { return each.body.size() > mostJoins; }))
      rdf::refuseEntailment("its hierarchies are too large to list and too deep to join");

    std::vector<ir::OpId> branches;
    branches.reserve(families.size());
    for (const Family &family : families)
      branches.push_back(BranchBuilder(plan_, family).build(pattern));
    const ir::OpId all = branches.size() == 1 ? branches[0] : plan_.add(ir::Union{branches});
    // A triple that is entailed in several ways still matches once.
    return plan_.add(ir::Distinct{plan_.add(ir::Project{all, ir::variablesOf(pattern)})});
  }

  ir::Plan &plan_;
  const ir::RdfsSchema schema_;
  const size_t mostListed_;
};

} // namespace

ir::Plan reformulateRdfs(ir::Plan plan, const PassContext &context) {
  if (context.catalog.rdf.schema.empty())
    return plan;
  Reformulator reformulator(plan, context.catalog.rdf);
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
      for (ir::OpId part : ir::postOrder(plan, fetch->body))
        if (const auto *triples = plan.getIf<ir::Triples>(part); triples && triples->isEntailed())
          reformulator.rewrite(part);
  return plan;
}

} // namespace xrqc::passes

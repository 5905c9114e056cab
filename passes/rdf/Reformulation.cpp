#include "passes/rdf/Reformulation.h"

#include "ir/Analysis.h"
#include "ir/EndpointTraits.h"

namespace xrqc::passes::rdf {
namespace {

/// Derivations that differ in their constants alone: one branch of the union, with a VALUES block.
using Family = std::vector<const Derivation *>;

std::vector<Family> familiesOf(const std::set<Derivation> &derivations) {
  static const ir::Term anyConstant;
  std::map<Derivation, Family> byForm;
  for (const Derivation &derivation : derivations) {
    Derivation form = derivation;
    auto blankOut = [](Atom &atom) {
      for (Slot &slot : atom)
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

  ir::OpId build(const ir::TriplePattern &pattern, JoinedBy joiner) {
    const Derivation &form = *family_.front();
    const std::array places = {&pattern.subject, &pattern.predicate, &pattern.object};
    for (size_t at = 0; at < places.size(); ++at) {
      const auto *variable = std::get_if<ir::VarId>(places[at]);
      if (variable && form.head[at].term)
        addColumn(*variable, [&](const Derivation &each) { return each.head[at]; });
      else if (variable)
        variables_[form.head[at].variable] = *variable;
    }
    ir::Triples triples;
    for (size_t atom = 0; atom < form.body.size(); ++atom)
      triples.patterns.push_back({place(atom, 0), place(atom, 1), place(atom, 2)});

    const bool isLocal = joiner == JoinedBy::Runtime;
    triples.statedOnly = isLocal;
    ir::OpId branch = isLocal ? ir::addFetch(plan_, std::move(triples)) : plan_.add(std::move(triples));
    if (!listed_.variables.empty()) {
      const ir::OpId list = plan_.add(ir::Values{std::move(listed_)});
      // A bare block of values could be pushed into the fetch, where it cannot be cut into batches.
      branch = plan_.add(ir::Join{{isLocal ? plan_.add(ir::Distinct{list}) : list, branch}});
    }
    auto test = [&](ir::Function function, const Slot &slot) {
      return ir::Expression{ir::Call{function, {{variables_.at(slot.variable)}}}};
    };
    for (const Slot &slot : form.notLiterals)
      branch =
          plan_.add(ir::Filter{branch, {ir::Call{ir::Function::Not, {test(ir::Function::IsLiteral, slot)}}}});
    for (const Slot &slot : form.iris)
      branch = plan_.add(ir::Filter{branch, test(ir::Function::IsIri, slot)});
    return branch;
  }

private:
  void addColumn(ir::VarId variable, llvm::function_ref<Slot(const Derivation &)> slotOf) {
    if (listed_.variables.insert(variable))
      for (size_t row = 0; row < family_.size(); ++row)
        listed_.rows[row].push_back(*slotOf(*family_[row]).term);
  }

  ir::TermOrVariable place(size_t atom, size_t at) {
    const Slot &slot = family_.front()->body[atom][at];
    if (!slot.term) {
      if (!variables_.contains(slot.variable))
        variables_[slot.variable] = plan_.addVariable("any", true);
      return variables_[slot.variable];
    }
    if (llvm::all_of(family_, [&](const Derivation *each) { return each->body[atom][at] == slot; }))
      return *slot.term;
    const ir::VarId variable = plan_.addVariable(at == 1 ? "property" : "class", true);
    addColumn(variable, [&](const Derivation &each) { return each.body[atom][at]; });
    return variable;
  }

  ir::Plan &plan_;
  const Family &family_;
  ir::TermRows listed_;
  std::map<unsigned, ir::VarId> variables_;
};

/// Of the entries of lists and the triple patterns in one query.
size_t mostEntries(const ir::RdfCatalog &catalog) {
  const size_t ofProduct =
      ir::EndpointTraits(catalog.dialect).has(ir::EndpointTrait::TakesOnlyShortLists) ? 300 : 2000;
  // An endpoint that takes few keys takes only short queries, and an entry may have several terms.
  const bool takesFewKeys = catalog.batchLimit < ir::RdfCatalog().batchLimit;
  return takesFewKeys ? std::min<size_t>(ofProduct, catalog.batchLimit / 2) : ofProduct;
}

bool fitsOneRequest(const std::set<Derivation> &derivations, const ir::RdfCatalog &catalog) {
  // Servers overflow their stacks on some hundred branches.
  constexpr size_t mostBranches = 100;
  if (derivations.size() > mostEntries(catalog))
    return false;
  const std::vector<Family> families = familiesOf(derivations);
  size_t entries = derivations.size();
  for (const Family &family : families)
    entries += family.front()->body.size() - 1;
  return families.size() <= mostBranches && entries <= mostEntries(catalog);
}

} // namespace

Reformulation reformulationOf(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema,
                              const ir::RdfCatalog &catalog) {
  std::set<Derivation> listed = derivationsOf(pattern, schema, SchemaUse::Listed);
  if (fitsOneRequest(listed, catalog))
    return {std::move(listed)};
  // In a union of joins, such an endpoint forgets that two places must be equal, as in ?a a ?a.
  if (ir::EndpointTraits(catalog.dialect).has(ir::EndpointTrait::MishandlesNesting) &&
      ir::variablesOf(pattern).size() < static_cast<size_t>(llvm::count(ir::shapeOf(pattern), ir::Term())))
    return {std::move(listed), false};
  try {
    if (std::set<Derivation> joined = derivationsOf(pattern, schema, SchemaUse::Joined);
        fitsOneRequest(joined, catalog))
      return {std::move(joined)};
  } catch (const TooDeepToJoin &) {
    // The lists can go in batches.
  }
  return {std::move(listed), false};
}

ir::OpId addEntailedMatches(ir::Plan &plan, const ir::TriplePattern &pattern,
                            const std::set<Derivation> &derivations, JoinedBy joiner) {
  std::vector<ir::OpId> branches;
  for (const Family &family : familiesOf(derivations))
    branches.push_back(BranchBuilder(plan, family).build(pattern, joiner));
  const ir::OpId all = branches.size() == 1 ? branches[0] : plan.add(ir::Union{branches});
  // A triple that is entailed in several ways still matches once.
  return plan.add(ir::Distinct{plan.add(ir::Project{all, ir::variablesOf(pattern)})});
}

} // namespace xrqc::passes::rdf

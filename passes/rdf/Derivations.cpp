#include "ir/Error.h"
#include "passes/rdf/Rules.h"

namespace xrqc::passes::rdf {
namespace {

template <typename Map>
void mapSlots(Derivation &derivation, Map map) {
  llvm::transform(derivation.head, derivation.head.begin(), map);
  for (Atom &atom : derivation.body)
    llvm::transform(atom, atom.begin(), map);
  for (std::set<Slot> *conditions : {&derivation.notLiterals, &derivation.iris})
    for (const Slot &slot : std::exchange(*conditions, {}))
      conditions->insert(map(slot));
}

bool unify(Derivation &derivation, Slot left, Slot right) {
  if (left.term)
    std::swap(left, right);
  if (!left.term)
    mapSlots(derivation, [&](const Slot &slot) { return slot == left ? right : slot; });
  return !left.term || left == right;
}

bool fitTo(Derivation &derivation, const ir::TriplePattern &pattern) {
  const std::array places = {&pattern.subject, &pattern.predicate, &pattern.object};
  for (size_t at = 0; at < places.size(); ++at) {
    if (const auto *term = std::get_if<ir::Term>(places[at]);
        term && !unify(derivation, derivation.head[at], {term}))
      return false;
    for (size_t before = 0; before < at; ++before)
      if (*places[before] == *places[at] && !unify(derivation, derivation.head[before], derivation.head[at]))
        return false;
  }
  return true;
}

/// Drops the conditions that are sure to hold. False if the derivation can never apply.
bool settleConditions(Derivation &derivation) {
  auto isLiteral = [](const Slot &slot) { return slot.term && slot.term->kind == ir::TermKind::Literal; };
  if (llvm::any_of(derivation.notLiterals, isLiteral) || llvm::any_of(derivation.iris, isLiteral))
    return false;
  for (const Atom &atom : derivation.body) {
    if (isLiteral(atom[0]) || isLiteral(atom[1]))
      return false;
    derivation.notLiterals.erase(atom[0]);
    derivation.iris.erase(atom[1]);
  }
  for (std::set<Slot> *conditions : {&derivation.notLiterals, &derivation.iris})
    std::erase_if(*conditions, [](const Slot &slot) { return slot.term != nullptr; });
  return true;
}

/// Numbers the variables in order of appearance, so that derivations of one form are equal.
void renumber(Derivation &derivation) {
  llvm::SmallVector<unsigned> seen;
  mapSlots(derivation, [&](const Slot &slot) {
    if (slot.term)
      return slot;
    if (!llvm::is_contained(seen, slot.variable))
      seen.push_back(slot.variable);
    return Slot{.variable = static_cast<unsigned>(llvm::find(seen, slot.variable) - seen.begin())};
  });
}

bool isStated(const Derivation &derivation) {
  return llvm::is_contained(derivation.body, derivation.head);
}

/// Whether a derivation that asks less of the stated triple has the same head.
bool isNeedless(const Derivation &derivation, const std::set<Derivation> &all) {
  Derivation wider{.head = derivation.head, .body = {derivation.body[0]}};
  if (wider.body[0][2].term || !llvm::is_contained(wider.head, wider.body[0][2]))
    wider.body[0][2] = {.variable = ~0U};
  renumber(wider);
  return wider != derivation && all.contains(wider);
}

} // namespace

void refuseEntailment(const std::string &cause) {
  throw ir::Error(ir::Fault::Store, "the endpoint's RDFS schema cannot be written into the query: " + cause +
                                        "; '--entailment none' matches the stated triples alone");
}

std::set<Derivation> derivationsOf(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema,
                                   SchemaUse use) {
  std::set<Derivation> fitting;
  for (Derivation rule : rulesFor(pattern, schema, use)) {
    if (fitTo(rule, pattern) && settleConditions(rule)) {
      renumber(rule);
      fitting.insert(std::move(rule));
    }
  }
  if (llvm::all_of(fitting, isStated))
    return {};
  // The most general derivation of stated triples covers those that name a variable's value.
  const ir::TripleShape shape = ir::shapeOf(pattern);
  auto isNarrowed = [&](const Derivation &each) {
    return isStated(each) &&
           (each.body.size() > 1 || llvm::any_of(llvm::zip(shape, each.head), [](const auto &pair) {
              return std::get<0>(pair).kind == ir::TermKind::Unbound && std::get<1>(pair).term;
            }));
  };
  std::set<Derivation> needed;
  for (const Derivation &each : fitting)
    if (!isNarrowed(each) && !isNeedless(each, fitting))
      needed.insert(each);
  return needed;
}

bool isEntailed(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema) {
  return !derivationsOf(pattern, schema, SchemaUse::Listed).empty();
}

ir::Variables listedVariables(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema) {
  const std::array places = {&pattern.subject, &pattern.predicate, &pattern.object};
  ir::Variables found;
  for (const Derivation &derivation : derivationsOf(pattern, schema, SchemaUse::Listed))
    for (size_t at = 0; at < places.size(); ++at)
      if (const auto *variable = std::get_if<ir::VarId>(places[at]); variable && derivation.head[at].term)
        found.insert(*variable);
  return found;
}

} // namespace xrqc::passes::rdf

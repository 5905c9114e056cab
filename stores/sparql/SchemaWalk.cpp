#include "stores/sparql/SchemaWalk.h"

namespace xrqc::stores::sparql {
namespace {

bool isBlankTerm(const ir::Term &term) {
  return term.kind == ir::TermKind::Blank;
}

} // namespace

void SchemaWalk::ascendFrom(std::vector<ir::Term> terms) {
  if (llvm::any_of(terms, isBlankTerm)) {
    readBlankNodes();
    llvm::erase_if(terms, isBlankTerm);
    llvm::copy_if(llvm::make_first_range(upwards_.triples), std::back_inserter(terms), isBlankTerm);
  }
  walk(TripleEnd::Subject, std::move(terms));
}

std::set<ir::Term> SchemaWalk::above(const ir::Term &term) const {
  std::set<ir::Term> found;
  for (std::vector<const ir::Term *> pending = {&term}; !pending.empty();) {
    const ir::Term &from = *pending.back();
    pending.pop_back();
    for (auto triple = walked_.lower_bound({from}); triple != walked_.end() && triple->front() == from;
         ++triple)
      if (found.insert(triple->back()).second)
        pending.push_back(&triple->back());
  }
  return found;
}

void SchemaWalk::walk(TripleEnd near, std::vector<ir::Term> level) {
  Side &side = sideOf(near);
  while (!level.empty()) {
    std::set<ir::Term> fresh;
    for (ir::Term &term : std::exchange(level, {}))
      if (side.visited.insert(term).second)
        fresh.insert(std::move(term));
    readLevel(near, fresh);
    for (const ir::Term &term : fresh) {
      auto entry = side.triples.extract(term);
      if (!entry)
        continue;
      for (ir::TripleShape &triple : entry.mapped()) {
        level.push_back(termAt(triple, opposite(near)));
        walked_.insert(std::move(triple));
      }
    }
  }
}

/// No request can name a blank node. Most are dead ends, as OWL's restrictions are, and then their labels do
/// not matter.
void SchemaWalk::readLevel(TripleEnd near, const std::set<ir::Term> &level) {
  constexpr unsigned mostRounds = 100;
  std::vector<ir::Term> named;
  llvm::copy_if(level, std::back_inserter(named), std::not_fn(isBlankTerm));
  if (!named.empty() && ++rounds_ > mostRounds)
    throw TooManyRounds();
  std::vector<ir::TripleShape> triples = source_->touching(predicates_, near, named);
  llvm::erase_if(triples, [&](const ir::TripleShape &each) {
    return isBlankTerm(termAt(each, near)) || !level.contains(termAt(each, near));
  });
  if (!hasAllBlankNodes_ && goesOnPastBlankNode(near, triples))
    readBlankNodes();
  for (const ir::TripleShape &triple : triples)
    if (!hasAllBlankNodes_ || llvm::none_of(triple, isBlankTerm))
      sideOf(near).triples[termAt(triple, near)].push_back(triple);
}

bool SchemaWalk::goesOnPastBlankNode(TripleEnd near, llvm::ArrayRef<ir::TripleShape> triples) {
  std::map<ir::Term, std::vector<ir::Term>> byPredicate;
  for (const ir::TripleShape &triple : triples)
    if (isBlankTerm(termAt(triple, opposite(near))))
      byPredicate[triple[1]].push_back(termAt(triple, near));
  return llvm::any_of(byPredicate, [&](const auto &each) {
    return llvm::any_of(source_->predicatesPastBlankNodes(each.first, near, each.second),
                        [&](const ir::Term &next) { return llvm::is_contained(predicates_, next); });
  });
}

void SchemaWalk::readBlankNodes() {
  if (std::exchange(hasAllBlankNodes_, true))
    return;
  for (const ir::TripleShape &triple : source_->withBlankNodes(predicates_))
    for (TripleEnd near : {TripleEnd::Subject, TripleEnd::Object})
      sideOf(near).triples[termAt(triple, near)].push_back(triple);
}

} // namespace xrqc::stores::sparql

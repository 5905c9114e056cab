#include "ir/RdfsSchema.h"

#include "ir/Vocabulary.h"

#include <set>

namespace xrqc::ir {
namespace {

/// SubProperty comes first, since it tells which triples belong to the others.
constexpr std::array allRelations = {RdfsSchema::Relation::SubProperty, RdfsSchema::Relation::SubClass,
                                     RdfsSchema::Relation::Domain, RdfsSchema::Relation::Range};

} // namespace

RdfsSchema::RdfsSchema(llvm::ArrayRef<TripleShape> triples) {
  for (Relation relation : allRelations) {
    std::set<Term> known;
    // A triple of a subproperty of subPropertyOf can bring in one more such subproperty.
    for (size_t before = 1; before != known.size();) {
      before = known.size();
      for (const Term &predicate : below(predicateOf(relation), Relation::SubProperty))
        if (known.insert(predicate).second)
          for (const TripleShape &triple : triples)
            if (triple[1] == predicate)
              edges_[static_cast<size_t>(relation)][triple[2]].push_back(&triple);
    }
  }
}

Term RdfsSchema::predicateOf(Relation relation) {
  constexpr std::array iris = {vocabulary::subClassOf, vocabulary::subPropertyOf, vocabulary::domain,
                               vocabulary::range};
  return Term::iri(iris[static_cast<size_t>(relation)]);
}

std::vector<Term> RdfsSchema::predicates() const {
  std::set<Term> all;
  for (Relation relation : allRelations)
    for (Term &predicate : below(predicateOf(relation), Relation::SubProperty))
      if (predicate.kind == TermKind::Iri)
        all.insert(std::move(predicate));
  return {all.begin(), all.end()};
}

std::vector<RdfsSchema::Reached> RdfsSchema::pathsTo(const Term &top, Relation relation) const {
  std::vector<Reached> reached;
  std::set<std::reference_wrapper<const Term>, std::less<Term>> seen;
  auto stepDown = [&](const Term &from, const Path &rest) {
    const auto found = edges(relation).find(from);
    if (found == edges(relation).end())
      return;
    for (const TripleShape *edge : found->second) {
      if (seen.insert(edge->front()).second) {
        reached.push_back({&edge->front(), {edge}});
        reached.back().path.append(rest);
      }
    }
  };
  stepDown(top, {});
  // The path is copied, since the list grows meanwhile.
  for (size_t next = 0; next < reached.size(); ++next)
    stepDown(*reached[next].start, Path(reached[next].path));
  return reached;
}

std::vector<Term> RdfsSchema::below(const Term &top, Relation relation) const {
  std::vector<Term> terms = {top};
  for (const Reached &each : pathsTo(top, relation))
    if (*each.start != top)
      terms.push_back(*each.start);
  return terms;
}

} // namespace xrqc::ir

#include "engine/Predicates.h"

#include "engine/match/GraphView.h"

namespace xrqc::engine {

std::vector<std::string> Predicates::all() const {
  std::vector<std::string> iris;
  const GraphView view(data_, entailed_);
  for (const PredicateRecord &record : view.predicates.records.all())
    iris.push_back(data_.term(record.predicate).text);
  return iris;
}

bool Predicates::has(const ir::Term &predicate) const {
  return GraphView(data_, entailed_).count({ir::VarId(), predicate, ir::VarId()}) > 0;
}

bool Predicates::hasObject(const ir::Term &predicate, const ir::Term &object) const {
  return GraphView(data_, entailed_).count({ir::VarId(), predicate, object}) > 0;
}

std::vector<ir::Term> Predicates::objectsOf(const ir::Term &predicate, size_t most) const {
  const std::optional<TermId> known = data_.findTerm(predicate);
  if (!known)
    return {};
  std::vector<ir::Term> objects;
  const GraphView view(data_, entailed_);
  for (const TripleSet *triples : view.sets) {
    const size_t end = objects.size() + most;
    for (Range rest = triples->withPrefix(Pos, {*known}, 1); !rest.empty() && objects.size() < end;) {
      const Triple &triple = triples->orders[Pos][rest.first];
      objects.push_back(data_.term(triple[1]));
      rest.first = triples->withPrefix(Pos, triple, 2).last;
    }
  }
  return objects;
}

} // namespace xrqc::engine

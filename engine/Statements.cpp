#include "engine/Statements.h"

#include "engine/rdf/TripleIndexing.h"
#include "engine/storage/StoreData.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {
namespace {

std::vector<Triple> triplesStartingWith(const TripleSet &triples, Order order, TermId first) {
  const Range range = triples.withPrefix(order, {first, 0, 0}, 1);
  std::vector<Triple> found = triples.orders[order].slice(range.first, range.last);
  for (Triple &triple : found)
    std::rotate(triple.begin(), triple.end() - order, triple.end());
  return found;
}

} // namespace

Statements::Statements(const StoreData &data) : data_(&data) {}

Statements::Statements(const std::vector<std::array<ir::Term, 3>> &triples) {
  for (const auto &triple : triples)
    llvm::append_range(terms_, triple);
  std::sort(terms_.begin(), terms_.end());
  terms_.erase(std::unique(terms_.begin(), terms_.end()), terms_.end());
  auto idOf = [&](const ir::Term &term) {
    return static_cast<TermId>(llvm::lower_bound(terms_, term) - terms_.begin());
  };
  Buffer<Triple> numbered;
  for (const auto &[subject, predicate, object] : triples)
    numbered.push({idOf(subject), idOf(predicate), idOf(object)});
  ownTriples_ = std::make_shared<TripleSet>(indexTriples(std::move(numbered), terms_.size()));
}

const TripleSet &Statements::triples() const {
  return data_ ? data_->graph.stated : *ownTriples_;
}

size_t Statements::termCount() const {
  return data_ ? data_->graph.terms.size() : terms_.size();
}

llvm::ArrayRef<Triple> Statements::all() const {
  return checked(triples().orders[Spo].all());
}

llvm::ArrayRef<Triple> Statements::checked(llvm::ArrayRef<Triple> found) const {
  for (const Triple &triple : found)
    triples().orders[Spo].require(std::max({triple[0], triple[1], triple[2]}) < termCount());
  return found;
}

ir::TermKind Statements::kindOf(TermId id) const {
  return data_ ? data_->graph.valueOf(id).kind() : terms_[id].kind;
}

ir::Term Statements::term(TermId id) const {
  return data_ ? data_->term(id) : terms_[id];
}

std::optional<TermId> Statements::findIri(std::string_view iri) const {
  const ir::Term term = ir::Term::iri(iri);
  if (data_)
    return data_->findTerm(term);
  const auto found = llvm::lower_bound(terms_, term);
  return found != terms_.end() && *found == term ? std::optional<TermId>(found - terms_.begin())
                                                 : std::nullopt;
}

llvm::ArrayRef<Triple> Statements::withSubject(TermId subject) const {
  const Range range = triples().withPrefix(Spo, {subject, 0, 0}, 1);
  return checked(triples().orders[Spo].slice(range.first, range.last));
}

std::vector<Triple> Statements::withObject(TermId object) const {
  return checked(triplesStartingWith(triples(), Osp, object));
}

std::vector<Triple> Statements::withPredicate(std::string_view iri) const {
  const std::optional<TermId> predicate = findIri(iri);
  if (!predicate)
    return {};
  return checked(triplesStartingWith(triples(), Pos, *predicate));
}

std::vector<TermId> Statements::objects(TermId subject, std::string_view predicate) const {
  std::vector<TermId> found;
  if (const std::optional<TermId> wanted = findIri(predicate))
    for (const Triple &triple : withSubject(subject))
      if (triple[1] == *wanted)
        found.push_back(triple[2]);
  return found;
}

} // namespace xrqc::engine

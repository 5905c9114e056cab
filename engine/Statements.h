#pragma once

#include "engine/StoreData.h"

namespace xrqc::linking {

using engine::TermId;
using engine::Triple;

namespace oa {

inline constexpr std::string_view prefix = "http://www.w3.org/ns/oa#";

inline std::string iri(std::string_view name) {
  return std::string(prefix).append(name);
}

} // namespace oa

/// Stated triples with numbered terms, whether of the embedded store or from JSON-LD. All triples that it
/// gives are in the order subject, predicate, object.
class Statements {
public:
  explicit Statements(const engine::StoreData &data);
  explicit Statements(const std::vector<std::array<ir::Term, 3>> &triples);

  size_t termCount() const { return data_ ? data_->graph.terms.size() : terms_.size(); }
  ir::Term term(TermId id) const;
  ir::TermKind kindOf(TermId id) const;
  std::optional<TermId> findIri(std::string_view iri) const;

  llvm::ArrayRef<Triple> all() const { return checked(triples().orders[engine::Spo].all()); }
  llvm::ArrayRef<Triple> withSubject(TermId subject) const;
  std::vector<Triple> withObject(TermId object) const;
  std::vector<Triple> withPredicate(std::string_view iri) const;
  std::vector<TermId> objects(TermId subject, std::string_view predicate) const;

private:
  const engine::TripleSet &triples() const { return data_ ? data_->graph.stated : ownTriples_; }
  /// Callers index arrays by the terms, which in a store file may be any numbers.
  llvm::ArrayRef<Triple> checked(llvm::ArrayRef<Triple> found) const;

  const engine::StoreData *data_ = nullptr;
  /// Sorted.
  std::vector<ir::Term> terms_;
  engine::TripleSet ownTriples_;
};

} // namespace xrqc::linking

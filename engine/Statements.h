#pragma once

#include "engine/Triple.h"
#include "ir/Term.h"

#include <llvm/ADT/ArrayRef.h>

#include <memory>
#include <optional>
#include <vector>

namespace xrqc::engine {

struct StoreData;
struct TripleSet;

/// Stated triples with numbered terms: those of an instance, or those of a list.
class Statements {
public:
  explicit Statements(const StoreData &data);
  explicit Statements(const std::vector<std::array<ir::Term, 3>> &triples);

  size_t termCount() const;
  ir::Term term(TermId id) const;
  ir::TermKind kindOf(TermId id) const;
  std::optional<TermId> findIri(std::string_view iri) const;

  /// These two are sorted.
  llvm::ArrayRef<Triple> all() const;
  llvm::ArrayRef<Triple> withSubject(TermId subject) const;
  std::vector<Triple> withObject(TermId object) const;
  std::vector<Triple> withPredicate(std::string_view iri) const;
  std::vector<TermId> objects(TermId subject, std::string_view predicate) const;

private:
  const TripleSet &triples() const;
  /// Callers index arrays by the terms, which in a store file may be any numbers.
  llvm::ArrayRef<Triple> checked(llvm::ArrayRef<Triple> found) const;

  const StoreData *data_ = nullptr;
  /// Sorted.
  std::vector<ir::Term> terms_;
  std::shared_ptr<const TripleSet> ownTriples_;
};

} // namespace xrqc::engine

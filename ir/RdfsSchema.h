#pragma once

#include "ir/Catalog.h"

namespace xrqc::ir {

/// Stated schema triples as a graph. It refers to the triples that it is made from.
class RdfsSchema {
public:
  enum class Relation : uint8_t { SubClass, SubProperty, Domain, Range };

  /// Stated triples, each of which starts where the one before it ends.
  using Path = llvm::SmallVector<const TripleShape *, 2>;

  struct Reached {
    const Term *start;
    /// A shortest one from `start` up to the term that was asked for.
    Path path;
  };

  explicit RdfsSchema(llvm::ArrayRef<TripleShape> triples);

  static Term predicateOf(Relation relation);

  /// The predicates whose triples are schema: those of the four relations, and their subproperties.
  std::vector<Term> predicates() const;

  /// The stated triples of the relation, by their object.
  const std::map<Term, Path> &edges(Relation relation) const { return edges_[static_cast<size_t>(relation)]; }

  /// The terms that lead to `top` in one or more steps. It is among them if it lies on a cycle.
  std::vector<Reached> pathsTo(const Term &top, Relation relation) const;
  /// The term itself, and then the others that lead to it.
  std::vector<Term> below(const Term &top, Relation relation) const;

private:
  std::array<std::map<Term, Path>, 4> edges_;
};

} // namespace xrqc::ir

#pragma once

#include "stores/sparql/SchemaSource.h"

#include <set>

namespace xrqc::stores::sparql {

/// Gathers the schema triples that lie below or above some terms, with one round of requests for each level.
/// It follows all four relations alike, so the way down from a class also leads to the properties that have
/// it as their domain or range, and on to their subproperties.
class SchemaWalk {
public:
  /// Thrown after so many rounds that reading the whole schema is likely to be quicker.
  struct TooManyRounds {};

  SchemaWalk(SchemaSource &source, std::vector<ir::Term> predicates)
      : source_(&source), predicates_(std::move(predicates)) {}

  void descendFrom(std::vector<ir::Term> terms) { walk(TripleEnd::Object, std::move(terms)); }
  /// A blank node from another reply may be any, so it stands for all of them.
  void ascendFrom(std::vector<ir::Term> terms);

  const std::vector<ir::Term> &predicates() const { return predicates_; }
  /// Sorted.
  std::vector<ir::TripleShape> triples() const { return {walked_.begin(), walked_.end()}; }
  /// The terms that the triples so far lead up to from this one, in one or more steps.
  std::set<ir::Term> above(const ir::Term &term) const;

private:
  /// The walk in one direction.
  struct Side {
    std::set<ir::Term> visited;
    /// The triples that have been read, by their near end.
    std::map<ir::Term, std::vector<ir::TripleShape>> triples;
  };

  Side &sideOf(TripleEnd near) { return near == TripleEnd::Subject ? upwards_ : downwards_; }
  void walk(TripleEnd near, std::vector<ir::Term> level);
  void readLevel(TripleEnd near, const std::set<ir::Term> &level);
  bool goesOnPastBlankNode(TripleEnd near, llvm::ArrayRef<ir::TripleShape> triples);
  void readBlankNodes();

  SchemaSource *source_;
  std::vector<ir::Term> predicates_;
  Side upwards_, downwards_;
  std::set<ir::TripleShape> walked_;
  /// Whether both sides hold every triple that has a blank node, with the labels of one reply.
  bool hasAllBlankNodes_ = false;
  unsigned rounds_ = 0;
};

} // namespace xrqc::stores::sparql

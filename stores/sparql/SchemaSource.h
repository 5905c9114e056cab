#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// The subject or the object, as an index into a triple.
enum class TripleEnd : uint8_t { Subject = 0, Object = 2 };

inline TripleEnd opposite(TripleEnd end) {
  return end == TripleEnd::Subject ? TripleEnd::Object : TripleEnd::Subject;
}

inline const ir::Term &termAt(const ir::TripleShape &triple, TripleEnd end) {
  return triple[static_cast<size_t>(end)];
}

/// The requests by which a schema is read. The blank nodes of one call can be compared, and differ from those
/// of any other call.
class SchemaSource {
public:
  using Triples = std::vector<ir::TripleShape>;
  using Terms = llvm::ArrayRef<ir::Term>;

  SchemaSource(Session &session, const ir::Dataset &dataset, const runtime::Cancellation &cancellation)
      : session_(session), dataset_(dataset), cancellation_(cancellation) {}

  Triples all(Terms predicates);
  /// Absent unless one reply holds them, and they are fewer than `limit`.
  std::optional<Triples> allIfFew(Terms predicates, uint64_t limit);
  Triples withBlankNodes(Terms predicates);
  /// At least those that have one of the terms at that end.
  Triples touching(Terms predicates, TripleEnd end, Terms terms);

  /// Of all the triples that have the term at that end.
  std::vector<ir::Term> predicatesAt(TripleEnd end, const ir::Term &term);
  /// Of the triples that go on, in the same direction, from the blank nodes that `predicate` links the terms
  /// to.
  std::vector<ir::Term> predicatesPastBlankNodes(const ir::Term &predicate, TripleEnd end, Terms terms);

private:
  struct Question;

  ir::TermRows rowsOf(Question &question, ir::OpId body, const ir::Variables &outputs);
  Triples triplesOf(ir::TermRows rows);

  Session &session_;
  const ir::Dataset &dataset_;
  const runtime::Cancellation &cancellation_;
  unsigned calls_ = 0;
};

} // namespace xrqc::stores::sparql

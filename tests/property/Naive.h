#pragma once

// The language's semantics, written down as directly as possible: bottom up, with nested loops.

#include "property/Query.h"

#include <functional>
#include <map>

namespace xrqc::property {

/// Thrown where the language leaves the answer open, or where it is too large to be worth checking.
struct Unsuitable {};

struct Value {
  /// Where one variable has several, the first of these wins.
  enum Origin { Rdf, NodeUri, Untyped, Content };

  Term term = nullptr; ///< As it is printed; null if unbound.
  Origin origin = Rdf;
};

struct Row {
  Value of[kMostVariables];
};
using Rows = std::vector<Row>;

Rows join(const Rows &left, const Rows &right);
/// The solution that gives the operand this value, if there is one.
Rows unify(const Operand &operand, const Value &value);
Rows distinct(const Rows &rows);

Rows matchTree(const TreePattern &tree, const Instance &instance);
std::vector<Triple> closure(const std::vector<Triple> &stated);
Rows matchTriple(const TriplePattern &pattern, const std::vector<Triple> &graph);
Rows matchPath(const PathPattern &pattern, const std::vector<Triple> &graph);

std::optional<double> spelledNumber(const std::string &text);
/// The order of ORDER BY, MIN and MAX: negative, zero or positive.
int sortOrder(const Value &a, const Value &b);
Value aggregateOf(const Aggregate &aggregate, std::vector<Value> values);

class Naive {
public:
  Naive(const Instance &instance, bool entailment);

  const Instance &instance() const { return instance_; }
  const std::vector<Triple> &graph() const { return graph_; }

  Rows solutions(const Group &group, const Row &given = {});
  /// Of a whole query, so without duplicates.
  Rows answer(Query query);

private:
  /// Comparing unlike literals with = is an error in SPARQL, which lets an engine say "false" instead.
  enum Truth { False, True, Error, FalseOrError };

  const Rows &alone(const std::shared_ptr<const Pattern> &pattern);
  Rows leftJoin(const Rows &left, const Group &optional);
  Rows filtered(Rows rows, const Group &group);
  Rows grouped(const Rows &rows, const Query &query);
  Rows select(const Query &query);

  Value evaluate(const Expression &expression, const Row &row);
  Truth test(const Expression &expression, const Row &row);
  static Truth compare(const std::string &op, const Value &a, const Value &b);
  static Truth either(Truth a, Truth b);

  const Instance &instance_;
  std::vector<Triple> graph_;
  std::map<std::shared_ptr<const Pattern>, Rows> known_;
};

/// Applies one of = != < <= > >=.
template <class T>
bool holds(const std::string &op, const T &a, const T &b) {
  return a == b ? op != "!=" && op.ends_with('=') : op == "!=" || op[0] == (a < b ? '<' : '>');
}

} // namespace xrqc::property

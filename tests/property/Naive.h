#pragma once

// The language's semantics, written down as directly as possible: bottom up, with nested loops.

#include "property/Query.h"
#include "property/Text.h"

#include <algorithm>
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
/// One group of the rows for each distinct binding of the variables.
std::vector<Rows> groupsOf(const Rows &rows, const std::vector<Variable> &variables);

/// The nodes that the step keeps before its bindings and its last conditions.
std::vector<const Node *> selectedBy(const Step &step, const Node &context);
Rows matchTree(const TreePattern &tree, const Instance &instance);
std::vector<Triple> closure(const std::vector<Triple> &stated);
Rows matchTriple(const TriplePattern &pattern, const std::vector<Triple> &graph);
Rows matchPath(const PathPattern &pattern, const std::vector<Triple> &graph);

/// The order of ORDER BY, MIN and MAX: negative, zero or positive.
int sortOrder(const Value &a, const Value &b);
Value aggregateOf(const Aggregate &aggregate, std::vector<Value> values);

/// The rows of SELECT and ASK, or the triples and trees of CONSTRUCT and DESCRIBE.
struct Answer {
  Rows rows;
  std::vector<Triple> triples;
  std::vector<std::string> trees;

  bool empty() const { return rows.empty() && triples.empty() && trees.empty(); }
};

/// Says which of two rows comes first: negative, zero or positive.
using RowOrder = std::function<int(const Row &, const Row &)>;
Answer construct(const Query &query, Rows solutions, const RowOrder &order);
std::vector<Triple> describe(const Query &query, const Rows &solutions, const std::vector<Triple> &stated);

/// Evaluates over one active graph. Each named graph, and the graph behind SERVICE, has a Naive of its own.
class Naive {
public:
  Naive(const Instance &instance, const Dataset &dataset, bool entailment);
  Naive(const Naive &) = delete;
  Naive &operator=(const Naive &) = delete;

  const Instance &instance() const { return instance_; }
  const std::vector<Triple> &graph() const { return graph_; }
  const std::vector<std::pair<Term, std::shared_ptr<Naive>>> &namedGraphs() const {
    return outermost_.named_;
  }
  bool isOutermost() const { return &outermost_ == this; }
  Naive &remote() const { return *outermost_.remote_; }

  Rows solutions(const Group &group, const Row &given = {});
  Answer answer(Query query);

private:
  /// Comparing unlike literals with = is an error in SPARQL, which lets an engine say "false" instead.
  enum Truth { False, True, Error, FalseOrError };

  Naive(const Naive &outermost, const std::vector<Triple> &stated);

  Rows inGraphs(const Nested &nested) const;
  const Rows &alone(const std::shared_ptr<const Pattern> &pattern);
  Rows leftJoin(const Rows &left, const Group &optional);
  Rows filtered(Rows rows, const Group &group);
  int compareBy(const std::vector<OrderKey> &keys, const Row &a, const Row &b);
  Value aggregated(const Aggregate &aggregate, Rows members);
  Rows grouped(const Rows &rows, const Query &query);
  Rows select(const Query &query);

  Value evaluate(const Expression &expression, const Row &row);
  Truth test(const Expression &expression, const Row &row);
  static Truth compare(const std::string &op, const Value &a, const Value &b);
  static Truth either(Truth a, Truth b);

  const Instance &instance_;
  const Naive &outermost_;
  std::vector<Triple> stated_, graph_;
  std::vector<std::pair<Term, std::shared_ptr<Naive>>> named_;
  std::shared_ptr<Naive> remote_;
  std::map<std::shared_ptr<const Pattern>, Rows> known_;
};

template <class T>
void addOnce(std::vector<T> &items, const T &item) {
  if (std::find(items.begin(), items.end(), item) == items.end())
    items.push_back(item);
}

/// Applies one of = != < <= > >=.
template <class T>
bool holds(const std::string &op, const T &a, const T &b) {
  return a == b ? op != "!=" && op.ends_with('=') : op == "!=" || op[0] == (a < b ? '<' : '>');
}

} // namespace xrqc::property

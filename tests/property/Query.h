#pragma once

#include "property/Instance.h"

#include <memory>
#include <optional>
#include <set>
#include <variant>

namespace xrqc::property {

using Variable = int;
constexpr Variable kMostVariables = 20;

/// A constant, or else a variable.
struct Operand {
  Term constant = nullptr;
  Variable variable = -1;
};

struct Condition;

struct Step {
  enum Axis { Self, Child, Descendant } axis = Self;
  std::optional<Node::Kind> kind;
  std::optional<std::string> space; ///< Any, if absent.
  std::string local;                ///< Any, if empty.
  int position = 0;
  std::vector<std::pair<std::string, Operand>> binds;
  std::vector<Condition> conditions;

  bool accepts(const Node &node) const {
    return (!kind || kind == node.kind) && (!space || space == node.space) &&
           (local.empty() || local == node.local);
  }
};
using Steps = std::vector<Step>;

/// `op` is and, or, not over `parts`; or a comparison, contains, starts-with or nothing over `path`.
struct Condition {
  std::string op;
  Steps path;
  Operand operand;
  std::vector<Condition> parts;
};

/// The first step is the start: a document, or a node of any kind.
struct TreePattern {
  std::optional<Operand> start;
  Steps steps;
};

using TriplePattern = std::array<Operand, 3>;

/// `op` is one of / | ^ * + ? over `parts`; or ! or a space over `property`.
struct Path {
  char op = ' ';
  Term property = nullptr;
  std::vector<Path> parts;
};

struct PathPattern {
  Operand subject;
  Path path;
  Operand object;
};

struct Pattern;
using Group = std::vector<std::shared_ptr<const Pattern>>;

/// `op` is spelled as in SPARQL, and is empty for a bare operand.
struct Expression {
  std::string op;
  std::vector<Expression> arguments;
  Operand operand;
  Group group; ///< Of EXISTS.
};

/// `keyword` is OPTIONAL, MINUS or UNION. A union of one is a nested group.
struct Nested {
  std::string keyword;
  std::vector<Group> groups;
};

struct Bind {
  Expression expression;
  Variable variable;
};

struct Values {
  std::vector<Variable> variables;
  std::vector<std::vector<Term>> rows;
};

/// So that the result has one spelling, AVG is rounded down and GROUP_CONCAT gives only its length.
struct Aggregate {
  std::string function;
  bool distinct = false;
  std::optional<Expression> argument;
  Variable variable;
};

struct OrderKey {
  Expression expression;
  bool descending = false;
};

/// With aggregates, `head` is also what it groups by. With neither, it is ASK.
struct Query {
  Group where;
  std::vector<Variable> head;
  std::vector<Aggregate> aggregates;
  int leastGroupSize = 0;
  bool distinct = false;
  std::vector<OrderKey> order;
  int offset = 0;
  std::optional<int> limit;

  std::vector<Variable> columns() const;
};

/// A bare expression is a FILTER, and a query is a subquery.
struct Pattern {
  std::variant<TriplePattern, PathPattern, TreePattern, Nested, Expression, Bind, Values, Query> form;

  template <class Form>
  const Form *as() const {
    return std::get_if<Form>(&form);
  }
};

inline Group operator+(Group group, const Pattern &pattern) {
  group.push_back(std::make_shared<const Pattern>(pattern));
  return group;
}

std::set<Variable> variablesInScope(const Group &group);
std::string toText(const Query &query);

/// The queries that lack one part of this one.
std::vector<Query> simplifications(const Query &query);

} // namespace xrqc::property

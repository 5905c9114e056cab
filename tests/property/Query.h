#pragma once

#include "property/Axes.h"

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

struct Binding {
  std::string kind;
  Operand operand;
  std::vector<NodeTest> without;
};

/// Conditions, and then a position among the nodes that pass them.
struct Selection {
  static constexpr int kLast = -1;

  std::vector<Condition> conditions;
  int position = 0; ///< None, if 0.
};

struct Step {
  /// The start or `.`; `/test`; `//test`; `/axis::test`; `/..`
  enum Form { Here, Slash, DoubleSlash, WithAxis, Dots } form = Here;
  Axis axis = Axis::Self;      ///< Of the last two forms.
  std::vector<NodeTest> tests; ///< Alternatives.
  std::vector<Selection> selections;
  std::vector<Binding> binds;
  std::vector<Condition> conditions;
};
using Steps = std::vector<Step>;

/// `op` is and, or, not over `parts`. Or it is over `path`: a comparison, the name of a function of two
/// strings, "contains text" or nothing.
struct Condition {
  /// What is compared: the value, the value under normalize-space, or the number of nodes.
  enum Subject { Value, Normalized, Count };

  std::string op;
  Steps path;
  Operand operand;
  std::vector<Condition> parts;
  Subject subject = Value;
  bool ignoresCase = false; ///< Of matches.
};

/// The first step is the start.
struct TreePattern {
  std::optional<Operand> start;
  Steps steps;
  bool startsAtDocument = false;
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

/// `keyword` is OPTIONAL, MINUS, UNION, GRAPH or SERVICE. A union of one is a nested group.
struct Nested {
  std::string keyword;
  std::vector<Group> groups;
  Operand graph;
  /// Whether a SERVICE gets a filter that always holds, with a function that only its endpoint knows.
  bool needsEndpoint = false;
};

struct Bind {
  Expression expression;
  Variable variable;
};

struct Values {
  std::vector<Variable> variables;
  std::vector<std::vector<Term>> rows;
};

struct OrderKey {
  Expression expression;
  bool descending = false;
};

/// So that the result has one spelling, AVG is rounded down, and GROUP_CONCAT without `order` gives only its
/// length.
struct Aggregate {
  std::string function;
  bool distinct = false;
  std::optional<Expression> argument;
  Variable variable;
  std::vector<OrderKey> order;
  bool separatorFirst = false;
};

/// Part of a constructed tree: an element if it has a name, else `inserted`, which may be a constant text.
struct TemplateNode {
  std::string name;
  Operand inserted;
  std::optional<Variable> attribute; ///< The value of its only attribute.
  std::optional<Variable> uri;
  std::vector<Variable> each;
  std::vector<TemplateNode> children;
};

struct Query {
  enum Form { Select, Ask, Construct, Describe };
  /// How the outer query keeps duplicates: not, by SELECT ALL, or by `--duplicates keep`.
  enum Duplicates { Dropped, KeptByKeyword, KeptByOption };

  Group where;
  /// With aggregates, also what it groups by. Of CONSTRUCT, the variables that the template takes.
  std::vector<Variable> head;
  std::vector<Aggregate> aggregates;
  int leastGroupSize = 0;
  bool distinct = false;
  std::vector<OrderKey> order;
  int offset = 0;
  std::optional<int> limit;

  Form form = Select;
  Duplicates duplicates = Dropped;
  bool star = false;        ///< Whether `head` is spelled `*`.
  Term described = nullptr; ///< Beside the values of `head`.
  std::vector<TriplePattern> newTriples;
  std::vector<TemplateNode> newTrees;

  std::vector<Variable> columns() const;
};

/// With both lists empty, it is the store's own.
struct Dataset {
  std::vector<Term> merged, named;
  bool byOptions = false; ///< Else by FROM and FROM NAMED.

  bool isChosen() const { return !merged.empty() || !named.empty(); }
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

std::string nameOf(Variable variable);
std::set<Variable> variablesInScope(const Group &group);
std::string toText(const Query &query, const Dataset &dataset, const std::string &serviceAddress);

/// The queries that lack one part of this one.
std::vector<Query> simplifications(const Query &query);

} // namespace xrqc::property

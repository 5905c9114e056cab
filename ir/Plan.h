#pragma once

#include "ir/Operators.h"
#include "ir/Template.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace xrqc::ir {

enum class QueryForm : uint8_t { Select, Ask, Construct };

struct Variable {
  /// Without "?". Unique in its plan, and a legal SPARQL variable name.
  std::string name;
  /// Made by the compiler: `SELECT *` and `COUNT(DISTINCT *)` do not see it.
  bool hidden = false;
  /// Whether it can hold a place. Such a variable is never a key of a fetch, so no store is sent a place.
  bool mayBePlace = false;
};

/// The graphs that a query sees, by their IRIs. It does not reach into a Service.
struct Dataset {
  /// The default graph is their merge; an empty list makes it empty. Absent: the store's own default.
  std::optional<std::vector<std::string>> defaultGraphs;
  /// Those that GRAPH ranges over. Absent: all that the store has.
  std::optional<std::vector<std::string>> namedGraphs;

  bool isSpecified() const { return defaultGraphs || namedGraphs; }
  bool operator==(const Dataset &) const = default;
};

/// What the optimizer expects of an operator, with everything below it.
struct Estimate {
  double rows = 0;
  double milliseconds = 0;
};

/// A query, from lowering to execution. The operators form a tree under `root`; others are left-overs of
/// passes.
class Plan {
public:
  QueryForm form = QueryForm::Select;
  /// A DESCRIBE is a Construct of one triple pattern, whose solutions are the triples to give.
  bool describes = false;
  /// Select: Slice?(Distinct?(Project(Order?(…)))), over `head`. Ask: Slice(…) with limit 1.
  /// Construct: Slice?(Project(Order?(…))), over `head`, the template's variables and the ordering's.
  OpId root;
  /// The columns of the answer, in order.
  Variables head;
  ConstructTemplate construct;
  Dataset dataset;
  /// What IRI() resolves against.
  std::string base;
  /// The query's own and the predeclared ones, for readable output.
  std::vector<Prefix> prefixes;
  llvm::DenseMap<OpId, Estimate> estimates;

  /// A taken name gets a number appended.
  VarId addVariable(std::string_view name, bool hidden = false);
  Variable &operator[](VarId id) { return variables_[id.index]; }
  const Variable &operator[](VarId id) const { return variables_[id.index]; }
  size_t variableCount() const { return variables_.size(); }

  /// References to operators stay valid when more are added.
  OpId add(Operator op);
  Operator &operator[](OpId id) { return operators_[id.index]; }
  const Operator &operator[](OpId id) const { return operators_[id.index]; }
  size_t operatorCount() const { return operators_.size(); }

  template <typename Kind>
  Kind *getIf(OpId id) {
    return std::get_if<Kind>(&(*this)[id]);
  }
  template <typename Kind>
  const Kind *getIf(OpId id) const {
    return std::get_if<Kind>(&(*this)[id]);
  }

private:
  std::vector<Variable> variables_;
  std::deque<Operator> operators_;
};

} // namespace xrqc::ir

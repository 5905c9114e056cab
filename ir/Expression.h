#pragma once

#include "ir/Term.h"

#include <memory>
#include <optional>

namespace xrqc::ir {

enum class Function : uint8_t {
#define XRQC_FUNCTION(name, ...) name,
#include "ir/Functions.def"
};

struct FunctionInfo {
  enum class Notation : uint8_t { Operator, Keyword, Cast };

  Function function;
  std::string_view spelling;
  Notation notation;
  unsigned fewestArguments, mostArguments;
};

llvm::ArrayRef<FunctionInfo> allFunctions();
const FunctionInfo &infoOf(Function function);

struct Expression;
struct XQuery;

/// `In` and `NotIn` take the tested value first.
struct Call {
  Function function;
  std::vector<Expression> arguments;
  /// Of `XQueryFilter`, whose arguments are variables. It is a whole condition, or an operand of an `And`
  /// that is one.
  std::shared_ptr<const XQuery> xquery;
};

/// NOT EXISTS is `Not` around this.
struct Exists {
  OpId pattern;
  /// With more distinct keys than this, the pattern's fetches get none.
  std::optional<uint64_t> breakEven;
};

struct Expression {
  std::variant<VarId, Term, Call, Exists> node;
};

struct SortKey {
  Expression expression;
  bool descending = false;
};

struct Aggregate {
  enum class Kind : uint8_t { Count, Sum, Avg, Min, Max, Sample, GroupConcat };

  Kind kind = Kind::Count;
  bool distinct = false;
  /// Absent in COUNT(*).
  std::optional<Expression> argument;
  std::string separator = " ";
  VarId result;
  /// Of GROUP_CONCAT: the values are sorted by these, as ORDER BY sorts, and then by themselves. Under
  /// DISTINCT a value stands at its first place.
  std::vector<SortKey> order;
};

std::string_view spellingOf(Aggregate::Kind kind);

/// Visits the expression and everything in it, outermost first, but not the patterns under EXISTS.
void forEachSubexpression(const Expression &expression, llvm::function_ref<void(const Expression &)> visit);
void forEachSubexpression(Expression &expression, llvm::function_ref<void(Expression &)> visit);

/// The XQueryFILTERs in the expression.
llvm::SmallVector<const XQuery *, 1> xqueriesOf(const Expression &expression);

/// Whether two evaluations on one solution can differ: RAND, UUID, STRUUID, BNODE.
bool isVolatile(const Expression &expression);

} // namespace xrqc::ir

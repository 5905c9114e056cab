#include "runtime/expressions/Evaluator.h"

#include "ir/Error.h"
#include "ir/Iri.h"
#include "runtime/expressions/Comparison.h"
#include "runtime/expressions/DateTime.h"
#include "runtime/expressions/FailedCast.h"
#include "runtime/expressions/FreshTerms.h"
#include "runtime/expressions/Library.h"
#include "runtime/expressions/Number.h"
#include "runtime/expressions/Regex.h"

namespace xrqc::runtime::expressions {

/// What all the expressions of a run share.
struct RunContext {
  const ir::Plan &plan;
  ValuePool &pool;
  Allowance &allowance;
  FreshBlankNodes blankNodes{plan, pool};
  std::string now = currentDateTime();
  /// The thread that sets the flag writes the text.
  std::atomic<bool> hasFailedCast = false;
  std::string failedCast;

  void noteFailedCast(std::string description) {
    if (!description.empty() && !hasFailedCast.exchange(true))
      failedCast = std::move(description);
  }
};

namespace {

using ir::Function;

/// An expression whose variables, constants and functions have been looked up for one table.
struct BoundExpression {
  enum class Kind : uint8_t { Constant, Column, Exists, Call };

  Kind kind = Kind::Constant;
  Operand constant;
  llvm::ArrayRef<Value> column;
  const std::vector<bool> *exists = nullptr;
  Function function = {};
  /// Null for the functions that the evaluation knows itself.
  LibraryFunction implementation = nullptr;
  std::vector<BoundExpression> arguments;
};

LibraryFunction findLibraryFunction(Function function) {
  for (auto find : {findTermFunction, findStringFunction, findValueFunction})
    if (const LibraryFunction implementation = find(function))
      return implementation;
  return nullptr;
}

/// A malformed pattern in the query would fail every row, and so pass for an empty answer.
void checkConstantRegex(const BoundExpression &call) {
  if (call.function != Function::Regex && call.function != Function::Replace)
    return;
  const size_t flagsAt = call.function == Function::Regex ? 2 : 3;
  const Operand &pattern = call.arguments[1].constant;
  const Operand flags =
      flagsAt < call.arguments.size() ? call.arguments[flagsAt].constant : Operand{Type::String};
  if (!pattern.isSimpleString() || !flags.isSimpleString())
    return;
  if (const std::string &fault = Regex::cached(pattern.text, flags.text).fault(); !fault.empty())
    throw ir::Error(ir::Fault::Query,
                    "bad regular expression " + ir::quoteString(pattern.text) + ": " + fault);
}

std::optional<bool> negation(std::optional<bool> truth) {
  return truth ? std::optional(!*truth) : std::nullopt;
}

/// The front end counts on this: no function gives a place.
Operand withoutPlace(const Operand &operand) {
  return operand.type == Type::Place ? Operand() : operand;
}

/// Evaluates one expression on the rows of one table.
class Evaluation {
public:
  Evaluation(RunContext &run, const ir::Expression &expression, const Table &rows,
             const ExistsResults &exists)
      : run_(run), constants_(run.pool, run.allowance), workspace_(run.pool, run.allowance),
        root_(bind(expression, rows, exists)),
        firstSolution_(run.blankNodes.nextSolutions(expression, rows.size())) {}

  Value valueAt(size_t row) {
    moveTo(row);
    if (root_.kind == Kind::Column)
      return root_.column[row];
    return intern(evaluateRoot(), run_.pool);
  }

  bool holdsAt(size_t row) {
    moveTo(row);
    return effectiveBooleanValue(evaluateRoot()).value_or(false);
  }

private:
  using Kind = BoundExpression::Kind;

  BoundExpression bind(const ir::Expression &expression, const Table &rows, const ExistsResults &exists) {
    if (const auto *variable = std::get_if<ir::VarId>(&expression.node)) {
      const std::optional<size_t> column = rows.columnOf(*variable);
      return column ? BoundExpression{.kind = Kind::Column, .column = rows.column(*column)}
                    : BoundExpression();
    }
    if (const auto *term = std::get_if<ir::Term>(&expression.node))
      return {.constant = constants_.read(run_.pool.intern(*term))};
    if (const auto *pattern = std::get_if<ir::Exists>(&expression.node)) {
      assert(exists.count(pattern->pattern) && "the caller evaluates every EXISTS pattern");
      return {.kind = Kind::Exists, .exists = &exists.find(pattern->pattern)->second};
    }
    const auto &call = std::get<ir::Call>(expression.node);
    BoundExpression bound{
        .kind = Kind::Call, .function = call.function, .implementation = findLibraryFunction(call.function)};
    bound.arguments.reserve(call.arguments.size());
    for (const ir::Expression &argument : call.arguments)
      bound.arguments.push_back(bind(argument, rows, exists));
    checkConstantRegex(bound);
    return bound;
  }

  void moveTo(size_t row) {
    if (row % 16 == 0) {
      run_.allowance.check();
      workspace_.clear();
    }
    row_ = row;
  }

  /// The value of a variable or a constant, without reading its text; else unbound.
  Value peek(const BoundExpression &expression) const {
    return expression.kind == Kind::Column ? expression.column[row_] : expression.constant.value;
  }

  /// A failed cast counts only if its error comes out, and is not caught by `||` or COALESCE.
  Operand evaluateRoot() {
    failedCast_.clear();
    const Operand result = evaluate(root_);
    if (result.isError())
      run_.noteFailedCast(std::move(failedCast_));
    return result;
  }

  void noteError(Function function, llvm::ArrayRef<Operand> arguments) {
    if (!run_.hasFailedCast)
      failedCast_ = describeFailedCast(function, arguments);
  }

  std::optional<bool> compareOperands(Function comparison, const Operand &left, const Operand &right) {
    const std::optional<bool> truth = compare(comparison, left, right);
    if (!truth)
      noteError(comparison, {left, right});
    return truth;
  }

  Operand evaluate(const BoundExpression &expression) {
    switch (expression.kind) {
    case Kind::Constant:
      return expression.constant;
    case Kind::Column:
      return workspace_.read(expression.column[row_]);
    case Kind::Exists:
      return Operand::boolean((*expression.exists)[row_]);
    case Kind::Call:
      break;
    }
    if (!expression.implementation)
      return evaluateSpecial(expression);
    llvm::SmallVector<Operand, 4> operands;
    for (const BoundExpression &argument : expression.arguments) {
      const Operand &operand = operands.emplace_back(evaluate(argument));
      if (!operand.isError() && (operand.type != Type::Place || expression.function == Function::SameTerm))
        continue;
      // isNUMERIC(?value + 0) is how a query asks whether the cast works.
      if (expression.function == Function::IsNumeric)
        failedCast_.clear();
      return {};
    }
    const Operand result = expression.implementation(expression.function, operands, workspace_);
    if (result.isError())
      noteError(expression.function, operands);
    return result;
  }

  std::optional<bool> test(const BoundExpression &expression) {
    return effectiveBooleanValue(evaluate(expression));
  }

  /// The functions that can outlive an error in an argument, or depend on the run.
  Operand evaluateSpecial(const BoundExpression &call) {
    const llvm::ArrayRef<BoundExpression> arguments = call.arguments;
    switch (call.function) {
    case Function::Or:
    case Function::And:
      return Operand::boolean(combine(arguments, call.function == Function::Or,
                                      [&](const BoundExpression &argument) { return test(argument); }));
    case Function::Not:
      return Operand::boolean(negation(test(arguments[0])));
    case Function::In:
      return Operand::boolean(isAmong(arguments[0], arguments.drop_front()));
    case Function::NotIn:
      return Operand::boolean(negation(isAmong(arguments[0], arguments.drop_front())));
    case Function::Bound:
      return Operand::boolean(peek(arguments[0]).isBound() || !evaluate(arguments[0]).isError());
    case Function::If: {
      const std::optional<bool> condition = test(arguments[0]);
      return condition ? withoutPlace(evaluate(arguments[*condition ? 1 : 2])) : Operand();
    }
    case Function::Coalesce:
      return withoutPlace(firstWithoutError(arguments));
    case Function::Iri:
      return makeIri(evaluate(arguments[0]));
    case Function::Bnode:
      return makeBlankNode(arguments);
    case Function::Uuid:
      return {Type::Iri, workspace_.keep("urn:uuid:" + randomUuid())};
    case Function::StrUuid:
      return {Type::String, workspace_.keep(randomUuid())};
    case Function::Rand:
      return Number::floating(Type::Double, randomFraction()).toOperand(workspace_);
    case Function::Now:
      return Operand::of(Type::DateTime, run_.now);
    default:
      return Operand::boolean(evaluateComparison(call.function, arguments[0], arguments[1]));
    }
  }

  /// `||` if true is decisive, else `&&`. An error counts only if no operand decides.
  template <typename Test>
  static std::optional<bool> combine(llvm::ArrayRef<BoundExpression> operands, bool decisive, Test truthOf) {
    bool failed = false;
    for (const BoundExpression &operand : operands) {
      const std::optional<bool> truth = truthOf(operand);
      if (truth == decisive)
        return decisive;
      failed |= !truth;
    }
    return failed ? std::nullopt : std::optional(!decisive);
  }

  std::optional<bool> isAmong(const BoundExpression &tested, llvm::ArrayRef<BoundExpression> list) {
    const Operand operand = evaluate(tested);
    return combine(list, true, [&](const BoundExpression &item) {
      return compareOperands(Function::Equal, operand, evaluate(item));
    });
  }

  std::optional<bool> evaluateComparison(Function comparison, const BoundExpression &left,
                                         const BoundExpression &right) {
    assert(comparison >= Function::Equal && comparison <= Function::GreaterOrEqual);
    // IRIs, places and plain strings are equal if their ids are, so no node URI has to be spelled out.
    if (comparison == Function::Equal || comparison == Function::NotEqual) {
      const Value first = run_.pool.shown(peek(left)), second = run_.pool.shown(peek(right));
      if (first.isBound() && first.kind() == second.kind() && first.tag() == 0 && second.tag() == 0)
        return (first == second) == (comparison == Function::Equal);
    }
    return compareOperands(comparison, evaluate(left), evaluate(right));
  }

  Operand firstWithoutError(llvm::ArrayRef<BoundExpression> arguments) {
    for (const BoundExpression &argument : arguments)
      if (const Operand operand = evaluate(argument); !operand.isError())
        return operand;
    return {};
  }

  Operand makeIri(const Operand &source) {
    if (source.type != Type::Iri && !source.isSimpleString())
      return {};
    if (source.type != Type::Iri && !ir::hasScheme(source.text))
      return {Type::Iri, workspace_.keep(ir::resolveIri(run_.plan.base, source.text))};
    const Value interned = source.value.isBound() ? Value(ir::TermKind::Iri, source.value.string()) : Value();
    return {Type::Iri, source.text, {}, interned};
  }

  Operand makeBlankNode(llvm::ArrayRef<BoundExpression> arguments) {
    if (arguments.empty())
      return workspace_.read(run_.blankNodes.anonymous());
    const Operand name = evaluate(arguments[0]);
    if (!name.isSimpleString())
      return {};
    return workspace_.read(
        run_.blankNodes.named({firstSolution_.stream, firstSolution_.position + row_}, name.text));
  }

  RunContext &run_;
  Workspace constants_, workspace_;
  BoundExpression root_;
  SolutionId firstSolution_;
  size_t row_ = 0;
  /// Of this row.
  std::string failedCast_;
};

} // namespace
} // namespace xrqc::runtime::expressions

namespace xrqc::runtime {

struct Evaluator::State {
  State(const ir::Plan &plan, ValuePool &pool, Allowance &allowance) : run{plan, pool, allowance} {}

  expressions::RunContext run;
};

Evaluator::Evaluator(const ir::Plan &plan, ValuePool &pool, Allowance &allowance)
    : state_(std::make_unique<State>(plan, pool, allowance)) {}

Evaluator::~Evaluator() = default;

std::vector<Value> Evaluator::values(const ir::Expression &expression, const Table &rows,
                                     const ExistsResults &exists) {
  if (rows.empty())
    return {};
  expressions::Evaluation evaluation(state_->run, expression, rows, exists);
  std::vector<Value> values(rows.size());
  for (size_t row = 0; row < rows.size(); ++row)
    values[row] = evaluation.valueAt(row);
  return values;
}

std::vector<uint32_t> Evaluator::passingRows(const ir::Expression &condition, const Table &rows,
                                             const ExistsResults &exists) {
  if (rows.empty())
    return {};
  expressions::Evaluation evaluation(state_->run, condition, rows, exists);
  std::vector<uint32_t> passing;
  for (uint32_t row = 0; row < rows.size(); ++row)
    if (evaluation.holdsAt(row))
      passing.push_back(row);
  return passing;
}

void Evaluator::noteFailedSum(llvm::ArrayRef<Value> values) {
  expressions::RunContext &run = state_->run;
  expressions::Workspace workspace(run.pool, run.allowance);
  for (size_t index = 0; index < values.size() && !run.hasFailedCast; ++index)
    if (values[index].kind() == ir::TermKind::XmlString)
      run.noteFailedCast(expressions::describeFailedCast(ir::Function::Add, workspace.read(values[index])));
}

const std::string &Evaluator::firstFailedCast() const {
  return state_->run.failedCast;
}

} // namespace xrqc::runtime

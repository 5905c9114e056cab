// Turns a filter on a `val` or `norm` variable into a condition of its tree pattern, which the store tests.
//
//   filter CONTAINS(?t, "Iowa") (fetch.xml {//body {val ?t}})
//     =>   fetch.xml {//body[contains(., "Iowa")] {val ?t}}

#include "ir/Vocabulary.h"
#include "ir/XmlText.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

using ir::Comparison;
using ir::Function;

/// A condition that holds wherever a filter does.
struct XmlPredicate {
  ir::Condition condition;
  /// Whether it holds nowhere else, and the filter is never an error.
  bool exact = true;
};

/// Translates filters that read nothing but one untyped value.
class PredicateTranslator {
public:
  explicit PredicateTranslator(bool normalized) : normalized_(normalized) {}

  std::optional<XmlPredicate> translate(const ir::Expression &expression) const {
    const auto *call = std::get_if<ir::Call>(&expression.node);
    if (!call)
      return std::nullopt;
    const std::vector<ir::Expression> &arguments = call->arguments;
    switch (call->function) {
    case Function::And:
      return combine(ir::Condition::Kind::And, arguments);
    case Function::Or:
      return combine(ir::Condition::Kind::Or, arguments);
    case Function::Not: {
      std::optional<XmlPredicate> negated = combine(ir::Condition::Kind::Not, arguments);
      return negated && negated->exact ? negated : std::nullopt;
    }
    case Function::In: {
      std::vector<ir::Expression> choices;
      for (const ir::Expression &choice : llvm::drop_begin(arguments))
        choices.push_back({ir::Call{Function::Equal, {arguments.front(), choice}}});
      return choices.empty() ? std::nullopt : combine(ir::Condition::Kind::Or, choices);
    }
    default:
      return arguments.size() == 2 ? compare(call->function, arguments[0], arguments[1]) : std::nullopt;
    }
  }

private:
  std::optional<XmlPredicate> combine(ir::Condition::Kind kind,
                                      llvm::ArrayRef<ir::Expression> operands) const {
    XmlPredicate whole{{.kind = kind}};
    for (const ir::Expression &operand : operands) {
      std::optional<XmlPredicate> part = translate(operand);
      if (!part || (operands.size() == 1 && kind != ir::Condition::Kind::Not))
        return part;
      whole.condition.operands.push_back(std::move(part->condition));
      whole.exact &= part->exact;
    }
    return whole;
  }

  std::optional<XmlPredicate> compare(Function function, const ir::Expression &left,
                                      const ir::Expression &right) const {
    const bool flipped = std::holds_alternative<ir::Term>(left.node);
    const auto *constant = std::get_if<ir::Term>(&(flipped ? left : right).node);
    const ir::Expression &tested = flipped ? right : left;
    if (!constant || constant->kind != ir::TermKind::Literal)
      return std::nullopt;
    const bool isVariable = std::holds_alternative<ir::VarId>(tested.node);
    if (constant->tag.empty() && (isVariable || isStrOfVariable(tested)))
      return compareWithString(function, flipped, constant->text);
    return isVariable ? compareWithNumber(function, flipped, *constant) : std::nullopt;
  }

  static bool isStrOfVariable(const ir::Expression &expression) {
    const auto *call = std::get_if<ir::Call>(&expression.node);
    return call && call->function == Function::Str &&
           std::holds_alternative<ir::VarId>(call->arguments[0].node);
  }

  std::optional<XmlPredicate> compareWithString(Function function, bool flipped,
                                                const std::string &text) const {
    if (function == Function::Equal || function == Function::NotEqual)
      return test(function == Function::Equal ? Comparison::Equal : Comparison::NotEqual, text, true);
    if (!flipped && (function == Function::Contains || function == Function::StrStarts))
      return test(function == Function::Contains ? Comparison::Contains : Comparison::StartsWith, text, true);
    return std::nullopt;
  }

  /// A pattern compares doubles where a filter compares exact decimals, so `<` widens to `<=` and the filter
  /// stays.
  std::optional<XmlPredicate> compareWithNumber(Function function, bool flipped,
                                                const ir::Term &constant) const {
    namespace names = ir::vocabulary;
    const std::optional<double> number = ir::parseXmlNumber(constant.text);
    if (!number || (constant.tag != names::xsdInteger && constant.tag != names::xsdDecimal &&
                    constant.tag != names::xsdDouble))
      return std::nullopt;
    if (function == Function::Equal)
      return test(Comparison::Equal, *number, false);
    const bool less = function == Function::Less || function == Function::LessOrEqual;
    if (!less && function != Function::Greater && function != Function::GreaterOrEqual)
      return std::nullopt;
    return test(less != flipped ? Comparison::LessOrEqual : Comparison::GreaterOrEqual, *number, false);
  }

  XmlPredicate test(Comparison comparison, std::variant<std::string, double> operand, bool exact) const {
    return {{.kind = ir::Condition::Kind::Value, .value = {comparison, std::move(operand), normalized_}},
            exact};
  }

  bool normalized_;
};

void addCondition(ir::Step &step, ir::Condition condition) {
  if (condition.kind != ir::Condition::Kind::And) {
    step.conditions.push_back(std::move(condition));
    return;
  }
  for (ir::Condition &operand : condition.operands)
    addCondition(step, std::move(operand));
}

/// Adds the filter to a step that binds the variable, and says whether that makes the filter needless.
bool addToPattern(ir::TreePattern &pattern, ir::VarId variable, const ir::Expression &filter) {
  ir::Step *site = nullptr;
  bool normalized = false;
  ir::forEachStep(pattern, [&](ir::Step &step) {
    for (const ir::Binding &binding : step.bindings) {
      const auto *bound = std::get_if<ir::VarId>(&binding.target);
      if (bound && *bound == variable && binding.without.empty() &&
          (binding.kind == ir::BindingKind::Val || binding.kind == ir::BindingKind::Norm)) {
        site = &step;
        normalized = binding.kind == ir::BindingKind::Norm;
      }
    }
  });
  std::optional<XmlPredicate> predicate =
      site ? PredicateTranslator(normalized).translate(filter) : std::nullopt;
  if (!predicate)
    return false;
  addCondition(*site, std::move(predicate->condition));
  return predicate->exact;
}

} // namespace

ir::Plan pushXmlPredicates(ir::Plan plan, const PassContext &) {
  forEachOperator(plan, [&](ir::OpId id, const ir::Variables &outer) {
    const auto *filter = plan.getIf<ir::Filter>(id);
    if (!filter)
      return;
    ir::OpId source = filter->input;
    while (const auto *below = plan.getIf<ir::Filter>(source))
      source = below->input;
    auto *fetch = plan.getIf<ir::FetchXml>(source);
    const ir::Variables read = ir::variablesOf(plan, filter->condition);
    if (fetch && read.size() == 1 && !outer.contains(read[0]) &&
        originOf(plan, source, read[0]).strongest == Origin::XmlString &&
        addToPattern(fetch->patterns.front(), read[0], filter->condition))
      replaceOperator(plan, id, moveAside(plan, filter->input));
  });
  return plan;
}

} // namespace xrqc::passes

#include "ir/Escaping.h"
#include "ir/Printer.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"
#include "ir/XQuery.h"

#include <llvm/ADT/StringExtras.h>

#include <array>
#include <charconv>

namespace xrqc::ir {
namespace {

template <typename Range, typename Format>
std::string joinFormatted(const Range &range, llvm::StringRef separator, Format format) {
  std::vector<std::string> parts;
  parts.reserve(range.size());
  for (const auto &item : range)
    parts.push_back(format(item));
  return llvm::join(parts, separator);
}

std::string formatValueTest(const ValueTest &test, const std::string &subject) {
  const std::string name(spellingOf(test.comparison));
  std::string operand;
  if (const auto *number = std::get_if<double>(&test.operand)) {
    std::array<char, 32> digits{};
    operand.assign(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), *number).ptr);
  } else {
    operand = quoteString(std::get<std::string>(test.operand));
  }
  if (isOrdering(test.comparison) || test.comparison == Comparison::ContainsText)
    return subject + " " + name + " " + operand;
  return name + "(" + subject + ", " + operand + (test.flags.empty() ? "" : ", " + quoteString(test.flags)) +
         ")";
}

std::string formatNodeTest(const NodeTest &test) {
  std::string name = (test.prefix.empty() ? "" : test.prefix + ":") + test.localName.value_or("*");
  switch (test.kind) {
  case NodeKind::Any:
    return "node()";
  case NodeKind::Document:
    return "document-node()";
  case NodeKind::Element:
    return name;
  case NodeKind::Attribute:
    return (test.localName && !test.namespaceUri ? "@*:" : "@") + name;
  case NodeKind::Text:
    return "text()";
  }
  llvm_unreachable("no such kind of node");
}

std::string formatNodeTests(llvm::ArrayRef<NodeTest> tests) {
  const std::string text = joinFormatted(tests, "|", formatNodeTest);
  return tests.size() > 1 ? "(" + text + ")" : text;
}

/// A step without the slash before it, and without what follows its test.
std::string formatAxisAndTest(const Step &step) {
  const bool takesAnyNode = step.test.kind == NodeKind::Any && step.test.alternatives.empty();
  if (takesAnyNode && (step.axis == Axis::Self || step.axis == Axis::Parent))
    return step.axis == Axis::Self ? "." : "..";
  const std::string axis = step.axis == Axis::Child        ? ""
                           : step.axis == Axis::Descendant ? "/"
                                                           : std::string(spellingOf(step.axis)) + "::";
  return axis + formatNodeTests(choicesOf(step.test));
}

class TreePrinter {
public:
  explicit TreePrinter(const Plan &plan) : plan_(plan) {}

  std::string pattern(const TreePattern &pattern) const {
    Step start = pattern.steps.front();
    std::string text;
    if (!start.bindings.empty() && start.bindings.front().kind == BindingKind::Uri) {
      const auto &uri = start.bindings.front().target;
      const auto *constant = std::get_if<std::string>(&uri);
      text = constant ? formatTerm(Term::iri(*constant)) : target(uri);
      start.bindings.erase(start.bindings.begin());
    }
    const std::string rest = suffix(start);
    const bool isBare = text.empty() && rest.empty() && pattern.steps.size() > 1;
    if (start.test.kind == NodeKind::Document && !isBare)
      text = "doc(" + text + ")";
    else if (start.test.kind != NodeKind::Document && text.empty())
      text = "node()";
    return text + rest + path(viewOf(pattern.steps).drop_front());
  }

private:
  std::string target(const std::variant<VarId, std::string> &target) const {
    const auto *variable = std::get_if<VarId>(&target);
    return variable ? "?" + plan_[*variable].name : quoteString(std::get<std::string>(target));
  }

  std::string suffix(const Step &step) const {
    auto bracketed = [&](const Condition &each) { return "[" + condition(each) + "]"; };
    std::string text = step.position ? "[" + std::to_string(*step.position) + "]" : "";
    for (const Selection &selection : step.selections)
      text += joinFormatted(selection.conditions, "", bracketed) + "[" +
              (selection.position ? std::to_string(*selection.position) : "last()") + "]";
    text += joinFormatted(step.conditions, "", bracketed);
    if (step.bindings.empty())
      return text;
    auto binding = [&](const Binding &each) {
      return std::string(spellingOf(each.kind)) + " " + target(each.target) +
             (each.without.empty() ? "" : " without " + formatNodeTests(each.without));
    };
    return text + " {" + joinFormatted(step.bindings, ", ", binding) + "}";
  }

  std::string path(llvm::ArrayRef<Step> steps) const {
    return joinFormatted(steps, "",
                         [&](const Step &step) { return "/" + formatAxisAndTest(step) + suffix(step); });
  }

  std::string relativePath(llvm::ArrayRef<Step> steps) const {
    if (steps.empty())
      return ".";
    return steps.front().axis == Axis::Descendant ? "." + path(steps) : path(steps).substr(1);
  }

  std::string condition(const Condition &test) const {
    auto operand = [&](const Condition &each) {
      const bool needsBrackets = each.operands.size() > 1;
      return needsBrackets ? "(" + condition(each) + ")" : condition(each);
    };
    switch (test.kind) {
    case Condition::Kind::Value:
      return formatValueTest(test.value, test.value.normalized ? "norm(.)" : ".");
    case Condition::Kind::Count:
      return formatValueTest(test.value, "count(" + relativePath(test.path) + ")");
    case Condition::Kind::Not:
      return "not(" + condition(test.operands.front()) + ")";
    case Condition::Kind::And:
      return joinFormatted(test.operands, " and ", operand);
    case Condition::Kind::Or:
      return joinFormatted(test.operands, " or ", operand);
    case Condition::Kind::Path:
      break;
    }
    return relativePath(test.path);
  }

  const Plan &plan_;
};

std::string formatCall(const Plan &plan, const Call &call) {
  const FunctionInfo &info = infoOf(call.function);
  const std::string name(info.spelling);
  auto plain = [&](const Expression &argument) { return formatExpression(plan, argument); };
  if (info.notation != FunctionInfo::Notation::Operator)
    return (info.notation == FunctionInfo::Notation::Cast ? "xsd:" : "") + name + "(" +
           joinFormatted(call.arguments, ", ", plain) + ")";
  auto operand = [&](const Expression &argument) {
    const auto *inner = std::get_if<Call>(&argument.node);
    const bool needsBrackets = inner && infoOf(inner->function).notation == FunctionInfo::Notation::Operator;
    return needsBrackets ? "(" + plain(argument) + ")" : plain(argument);
  };
  if (call.function == Function::In || call.function == Function::NotIn)
    return operand(call.arguments.front()) + " " + name + " (" +
           joinFormatted(viewOf(call.arguments).drop_front(), ", ", plain) + ")";
  if (call.arguments.size() == 1)
    return name + operand(call.arguments.front());
  return joinFormatted(call.arguments, " " + name + " ", operand);
}

std::string formatConstant(const Plan &plan, const Term &term) {
  const bool isPlainInteger =
      term.tag == vocabulary::xsdInteger && !term.text.empty() && llvm::all_of(term.text, llvm::isDigit);
  return isPlainInteger ? term.text : formatTerm(term, plan.prefixes);
}

std::string formatXQuery(const XQuery &xquery) {
  return "XQueryFILTER(" + shortened(xquery.text, 40) + ")";
}

} // namespace

std::string formatVariables(const Plan &plan, const Variables &variables) {
  return joinFormatted(variables, " ", [&](VarId variable) { return "?" + plan[variable].name; });
}

std::string formatPattern(const Plan &plan, const TriplePattern &pattern) {
  const std::array places = {&pattern.subject, &pattern.predicate, &pattern.object};
  return joinFormatted(places, " ", [&](const TermOrVariable *place) {
    const auto *variable = std::get_if<VarId>(place);
    return variable ? "?" + plan[*variable].name : formatConstant(plan, std::get<Term>(*place));
  });
}

std::string formatPattern(const Plan &plan, const TreePattern &pattern) {
  return TreePrinter(plan).pattern(pattern);
}

std::string formatExpression(const Plan &plan, const Expression &expression) {
  return std::visit(
      Overloaded{
          [&](VarId variable) { return "?" + plan[variable].name; },
          [&](const Term &term) { return formatConstant(plan, term); },
          [&](const Call &call) { return call.xquery ? formatXQuery(*call.xquery) : formatCall(plan, call); },
          [](const Exists &) { return std::string("EXISTS {…}"); },
      },
      expression.node);
}

} // namespace xrqc::ir

#include "frontend/lowering/Lowering.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringSwitch.h>

namespace xrqc::frontend {
namespace {

ir::Comparison comparisonFor(llvm::StringRef spelling) {
  return llvm::StringSwitch<ir::Comparison>(spelling)
      .Case("=", ir::Comparison::Equal)
      .Case("!=", ir::Comparison::NotEqual)
      .Case("<", ir::Comparison::Less)
      .Case("<=", ir::Comparison::LessOrEqual)
      .Case(">", ir::Comparison::Greater)
      .Case(">=", ir::Comparison::GreaterOrEqual)
      .Case("contains", ir::Comparison::Contains)
      .Case("starts-with", ir::Comparison::StartsWith);
}

class TreeLowering {
public:
  explicit TreeLowering(LoweringContext &context) : context_(context) {}

  std::vector<ir::Step> steps(const Node &path) {
    std::vector<ir::Step> lowered;
    lowered.reserve(path.children.size());
    for (const Node &each : path.children)
      lowered.push_back(step(each));
    return lowered;
  }

private:
  using Kind = ir::Condition::Kind;

  ir::Step step(const Node &node) {
    ir::Step result{.axis = node.text == "/"    ? ir::Axis::Child
                            : node.text == "//" ? ir::Axis::Descendant
                                                : ir::Axis::Self};
    if (node.text == "document")
      result.test.kind = ir::NodeKind::Document;
    for (const Node &part : node.children) {
      switch (part.kind) {
      case Syntax::ElementTest:
      case Syntax::AttributeTest:
        result.test = nameTest(part);
        break;
      case Syntax::TextTest:
        result.test.kind = ir::NodeKind::Text;
        break;
      case Syntax::Position:
        result.position = position(part, &part == &node[1]);
        break;
      case Syntax::Binding:
        result.bindings.push_back({bindingKind(part), target(part[0])});
        break;
      default:
        require(part, result);
      }
    }
    return result;
  }

  ir::NodeTest nameTest(const Node &name) {
    const bool isAttribute = name.kind == Syntax::AttributeTest;
    ir::NodeTest test{.kind = isAttribute ? ir::NodeKind::Attribute : ir::NodeKind::Element};
    std::string local = name.text;
    if (const size_t colon = local.find(':'); colon != std::string::npos) {
      test.prefix = local.substr(0, colon);
      test.namespaceUri = context_.namespaceOf(name);
      local.erase(0, colon + 1);
    } else if (isAttribute && local != "*") {
      test.namespaceUri = "";
    }
    if (local != "*")
      test.localName = std::move(local);
    return test;
  }

  uint64_t position(const Node &number, bool followsTest) {
    const uint64_t value = context_.count(number);
    if (value == 0)
      context_.diagnostics.error({number.range, "positions count from 1"});
    if (!followsTest)
      context_.diagnostics.error(
          {number.range, "a position must come right after the name",
           "it counts the siblings with that name, whatever the conditions: p[2][@n]"});
    return value;
  }

  ir::BindingKind bindingKind(const Node &binding) {
    // In the order of ir::BindingKind.
    static const std::vector<std::string> names = {"uri", "val", "cont", "name", "norm", "ref"};
    const auto found = llvm::find(names, llvm::StringRef(binding.text).lower());
    if (found != names.end())
      return static_cast<ir::BindingKind>(found - names.begin());
    context_.diagnostics.error(
        {binding.range, "unknown binding " + quote(binding.text),
         suggest(binding.text, names, "the bindings are uri, val, cont, name, norm and ref")});
    return ir::BindingKind::Val;
  }

  std::variant<ir::VarId, std::string> target(const Node &term) {
    if (term.kind != Syntax::Variable)
      return context_.constant(term).text;
    if (connective_)
      context_.diagnostics.error(
          {term.range,
           "a variable cannot stand under " + quote(connective_->kind == Syntax::Not ? "not" : "or"),
           connective_->kind == Syntax::Not ? "use FILTER NOT EXISTS with a second pattern"
                                            : "use UNION with one pattern for each case"});
    return context_.variable(term);
  }

  /// The steps of a Path or a Compare, with the comparison on the last one.
  std::vector<ir::Step> testedSteps(const Node &test) {
    if (test.kind == Syntax::Path)
      return steps(test);
    std::vector<ir::Step> path = steps(test[0]);
    const Node &operand = test[1];
    if (operand.kind == Syntax::Variable) {
      if (test.text != "=")
        context_.diagnostics.error({operand.range, "a variable can follow only '=', not " + quote(test.text),
                                    "bind the value with {val ?v}, and compare in a FILTER"});
      path.back().bindings.push_back({ir::BindingKind::Val, target(operand)});
      return path;
    }
    ir::ValueTest value{comparisonFor(test.text), operand.text};
    if (!operand.children.empty())
      value.operand = *ir::parseXmlNumber(operand.text);
    path.back().conditions.push_back({.kind = Kind::Value, .value = std::move(value)});
    return path;
  }

  /// Adds a condition that must hold of the step's node.
  void require(const Node &test, ir::Step &owner) {
    if (test.kind == Syntax::And) {
      for (const Node &each : test.children)
        require(each, owner);
      return;
    }
    if (test.kind == Syntax::Not || test.kind == Syntax::Or) {
      owner.conditions.push_back(operand(test));
      return;
    }
    std::vector<ir::Step> path = testedSteps(test);
    if (path.front().axis == ir::Axis::Self) {
      llvm::append_range(owner.bindings, path.front().bindings);
      llvm::append_range(owner.conditions, path.front().conditions);
      path.erase(path.begin());
    }
    if (!path.empty())
      owner.conditions.push_back({.path = std::move(path)});
  }

  /// A condition at or under `not` or `or`.
  ir::Condition operand(const Node &test) {
    if (test.kind == Syntax::Path || test.kind == Syntax::Compare) {
      std::vector<ir::Step> path = testedSteps(test);
      if (path.front().axis == ir::Axis::Self && path.front().bindings.empty()) {
        if (!path.front().conditions.empty())
          return path.front().conditions.front();
        path.erase(path.begin());
      }
      return {.path = std::move(path)};
    }
    const Node *outer = connective_;
    if (test.kind != Syntax::And)
      connective_ = &test;
    ir::Condition condition{.kind = test.kind == Syntax::Not  ? Kind::Not
                                    : test.kind == Syntax::Or ? Kind::Or
                                                              : Kind::And};
    for (const Node &each : test.children)
      condition.operands.push_back(operand(each));
    connective_ = outer;
    return condition;
  }

  LoweringContext &context_;
  /// The nearest `not` or `or` around what is being lowered.
  const Node *connective_ = nullptr;
};

} // namespace

ir::TreePattern lowerTreePattern(const Node &tree, LoweringContext &context) {
  ir::TreePattern pattern{TreeLowering(context).steps(tree)};
  pattern.steps.back().bindings.push_back(
      {ir::BindingKind::Identity, context.hiddenVariable("node", tree.range)});
  return pattern;
}

} // namespace xrqc::frontend

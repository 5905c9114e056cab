#include "frontend/lowering/Lowering.h"
#include "ir/Words.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace xrqc::frontend {
namespace {

/// Those that a query can write.
constexpr ir::Axis writtenAxes[] = {ir::Axis::Child,
                                    ir::Axis::DescendantInOrder,
                                    ir::Axis::DescendantOrSelf,
                                    ir::Axis::Self,
                                    ir::Axis::Parent,
                                    ir::Axis::Ancestor,
                                    ir::Axis::AncestorOrSelf,
                                    ir::Axis::FollowingSibling,
                                    ir::Axis::PrecedingSibling,
                                    ir::Axis::Following,
                                    ir::Axis::Preceding};
constexpr ir::BindingKind writtenBindings[] = {
    ir::BindingKind::Uri,   ir::BindingKind::Val,  ir::BindingKind::Cont,
    ir::BindingKind::Name,  ir::BindingKind::Norm, ir::BindingKind::Ref,
    ir::BindingKind::Idref, ir::BindingKind::Href, ir::BindingKind::Order};
constexpr ir::Comparison writtenComparisons[] = {
    ir::Comparison::Equal,       ir::Comparison::NotEqual,    ir::Comparison::Less,
    ir::Comparison::LessOrEqual, ir::Comparison::Greater,     ir::Comparison::GreaterOrEqual,
    ir::Comparison::Contains,    ir::Comparison::StartsWith,  ir::Comparison::EndsWith,
    ir::Comparison::Matches,     ir::Comparison::ContainsText};

/// Why no variable can stand somewhere.
struct VariableBan {
  const char *place, *advice;
};

constexpr VariableBan underNot{"under 'not'", "use FILTER NOT EXISTS with a second pattern"},
    underOr{"under 'or'", "use UNION with one pattern for each case"},
    underCount{"under 'count'", "group the solutions, and use COUNT"},
    beforePosition{"before a position", "bind it after the position: p[@n][1][@n = ?n]"};

/// Whether a Path starts with ".".
bool startsHere(const Node &path) {
  return path[0].text == ".";
}

/// The Path of a Path or a Compare.
const Node &pathOf(const Node &test) {
  return test.kind == Syntax::Path ? test : pathOf(test[0]);
}

bool isCount(const Node &test) {
  return test.kind == Syntax::Compare && test[0].kind == Syntax::Count;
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

  void error(Problem problem) { context_.diagnostics.error(std::move(problem)); }

  /// The choice that the node spells; after an error, the first.
  template <typename Choice, size_t Count>
  Choice named(const Node &node, const Choice (&choices)[Count], const std::string &noun,
               const std::string &plural) {
    std::vector<std::string> names;
    for (const Choice choice : choices) {
      if (llvm::StringRef(node.text).equals_insensitive(ir::spellingOf(choice)))
        return choice;
      names.emplace_back(ir::spellingOf(choice));
    }
    const std::string all = llvm::join(names.begin(), names.end() - 1, ", ") + " and " + names.back();
    const bool isAttributeAxis = node.kind == Syntax::Axis && node.text == "attribute";
    error({node.range, "unknown " + noun + " " + quote(node.text),
           isAttributeAxis ? "an attribute is written @name"
                           : suggest(node.text, names, "the " + plural + " are " + all)});
    return choices[0];
  }

  ir::Step step(const Node &node) {
    ir::Step result{.axis = node.text == "/"    ? ir::Axis::Child
                            : node.text == "//" ? ir::Axis::Descendant
                                                : ir::Axis::Self};
    if (node.text == "document")
      result.test.kind = ir::NodeKind::Document;
    size_t positionsAhead =
        llvm::count_if(node.children, [](const Node &part) { return part.kind == Syntax::Position; });
    ir::Selection selection;
    for (const Node &part : node.children) {
      const llvm::SaveAndRestore<const VariableBan *> ban(ban_, positionsAhead > 0 ? &beforePosition : ban_);
      switch (part.kind) {
      case Syntax::Axis:
        result.axis = named(part, writtenAxes, "axis", "axes");
        break;
      case Syntax::ElementTest:
      case Syntax::AttributeTest:
      case Syntax::TextTest:
      case Syntax::AnyTest:
      case Syntax::Tests:
        result.test = nodeTest(part);
        break;
      case Syntax::Position:
        selection.position = position(part);
        result.selections.push_back(std::exchange(selection, {}));
        --positionsAhead;
        break;
      case Syntax::Binding:
        result.bindings.push_back(binding(part));
        break;
      default:
        if (positionsAhead > 0)
          selection.conditions.push_back(operand(part));
        else
          require(part, result);
      }
    }
    if (const Node *axis = node.find(Syntax::Axis)) {
      if (node.text == "//")
        error({axis->range, "an axis or '..' cannot follow '//'",
               "write '/' before it, or //node()/ for every node below"});
      if (result.test.kind == ir::NodeKind::Attribute)
        error({axis->range, "an attribute test takes no axis", "lead to its element first: ancestor::*/@n"});
    }
    return simplified(std::move(result));
  }

  /// Gives what the short syntax can say the form that stores know best.
  static ir::Step simplified(ir::Step step) {
    if (step.axis == ir::Axis::DescendantInOrder && step.selections.empty())
      step.axis = ir::Axis::Descendant;
    const bool countsSiblings = step.axis == ir::Axis::Child || step.axis == ir::Axis::Descendant;
    if (countsSiblings && step.selections.size() == 1 && step.selections[0].conditions.empty() &&
        step.selections[0].position) {
      step.position = step.selections[0].position;
      step.selections.clear();
    }
    return step;
  }

  ir::NodeTest nodeTest(const Node &node) {
    if (node.kind == Syntax::TextTest || node.kind == Syntax::AnyTest)
      return {node.kind == Syntax::TextTest ? ir::NodeKind::Text : ir::NodeKind::Any};
    if (node.kind != Syntax::Tests)
      return nameTest(node);
    ir::NodeTest test;
    for (const Node &each : node.children) {
      if ((each.kind == Syntax::AttributeTest) != (node[0].kind == Syntax::AttributeTest))
        error({each.range, "alternatives are either all attributes or none",
               "use UNION with a pattern for each kind"});
      test.alternatives.push_back(nodeTest(each));
      const ir::NodeKind kind = test.alternatives.back().kind;
      test.kind = &each == &node[0] || kind == test.kind ? kind : ir::NodeKind::Any;
    }
    return test;
  }

  ir::NodeTest nameTest(const Node &name) {
    const bool isAttribute = name.kind == Syntax::AttributeTest;
    ir::NodeTest test{.kind = isAttribute ? ir::NodeKind::Attribute : ir::NodeKind::Element};
    std::string local = name.text;
    if (const size_t colon = local.find(':'); colon != std::string::npos) {
      if (!local.starts_with('*')) {
        test.prefix = local.substr(0, colon);
        test.namespaceUri = context_.namespaceOf(name);
      }
      local.erase(0, colon + 1);
    } else if (isAttribute && local != "*") {
      test.namespaceUri = "";
    }
    if (local != "*")
      test.localName = std::move(local);
    return test;
  }

  std::optional<uint64_t> position(const Node &number) {
    if (number.text == "last")
      return std::nullopt;
    const uint64_t value = context_.count(number);
    if (value == 0)
      error({number.range, "positions count from 1"});
    return value;
  }

  ir::Binding binding(const Node &node) {
    ir::Binding result{named(node, writtenBindings, "binding", "bindings"), target(node[0])};
    if (result.kind == ir::BindingKind::Order && node[0].kind != Syntax::Variable)
      error({node[0].range, "a place has no spelling, so 'order' takes a variable"});
    if (node.children.size() == 1)
      return result;
    const ir::NodeTest omitted = nodeTest(node[1]);
    result.without = ir::choicesOf(omitted).vec();
    if (result.kind != ir::BindingKind::Val && result.kind != ir::BindingKind::Norm)
      error({node.range, "only 'val' and 'norm' take 'without'"});
    else if (omitted.kind == ir::NodeKind::Attribute)
      error({node[1].range, "an attribute is no part of its element's text, so it cannot be left out"});
    return result;
  }

  std::variant<ir::VarId, std::string> target(const Node &term) {
    if (term.kind != Syntax::Variable)
      return context_.constant(term).text;
    if (ban_)
      error({term.range, "a variable cannot stand " + std::string(ban_->place), ban_->advice});
    return context_.variable(term);
  }

  ir::ValueTest valueTest(const Node &test) {
    const Node &operand = test[1];
    ir::ValueTest value{named(test, writtenComparisons, "comparison", "comparisons"), operand.text,
                        test[0].kind == Syntax::Normalized};
    if (!operand.children.empty())
      value.operand = *ir::parseXmlNumber(operand.text);
    if (test.children.size() > 2) {
      value.flags = test[2].text;
      if (value.comparison != ir::Comparison::Matches)
        error({test[2].range, quote(test.text) + " takes 2 arguments, not 3"});
    }
    if (value.comparison == ir::Comparison::ContainsText && ir::wordsOf(operand.text).empty())
      error({operand.range, "this string has no word",
             R"(to look for other characters, write contains(., "…"))"});
    if (value.comparison == ir::Comparison::Matches && context_.options.checkRegex)
      if (const std::string fault = context_.options.checkRegex(operand.text, value.flags); !fault.empty())
        error({operand.range, "bad regular expression: " + fault});
    return value;
  }

  /// The steps of a Path or a Compare, with the comparison on the last one.
  std::vector<ir::Step> testedSteps(const Node &test) {
    std::vector<ir::Step> path = steps(pathOf(test));
    if (test.kind == Syntax::Path)
      return path;
    const Node &operand = test[1];
    if (operand.kind != Syntax::Variable) {
      path.back().conditions.push_back({.kind = Kind::Value, .value = valueTest(test)});
      return path;
    }
    if (test.text != "=")
      error({operand.range, "a variable can follow only '=', not " + quote(test.text),
             "bind the value with {val ?v}, and compare in a FILTER"});
    path.back().bindings.push_back(
        {test[0].kind == Syntax::Normalized ? ir::BindingKind::Norm : ir::BindingKind::Val, target(operand)});
    return path;
  }

  ir::Condition count(const Node &test) {
    const llvm::SaveAndRestore<const VariableBan *> ban(ban_, &underCount);
    ir::Condition condition{.kind = Kind::Count, .path = steps(pathOf(test))};
    if (startsHere(pathOf(test)) && condition.path.front().bindings.empty())
      condition.path.erase(condition.path.begin());
    if (test[1].children.empty())
      error({test[1].range, "a count is compared with a number",
             "to get the count itself, group the solutions and use COUNT"});
    else
      condition.value = valueTest(test);
    return condition;
  }

  /// Adds a condition that must hold of the step's node.
  void require(const Node &test, ir::Step &owner) {
    if (test.kind == Syntax::And) {
      for (const Node &each : test.children)
        require(each, owner);
      return;
    }
    if (test.kind == Syntax::Not || test.kind == Syntax::Or || isCount(test)) {
      owner.conditions.push_back(operand(test));
      return;
    }
    std::vector<ir::Step> path = testedSteps(test);
    if (startsHere(pathOf(test))) {
      llvm::append_range(owner.bindings, path.front().bindings);
      llvm::append_range(owner.conditions, path.front().conditions);
      path.erase(path.begin());
    }
    if (!path.empty())
      owner.conditions.push_back({.path = std::move(path)});
  }

  /// A condition that stays in one piece: at or under `not` or `or`, a count, or before a position.
  ir::Condition operand(const Node &test) {
    if (isCount(test))
      return count(test);
    if (test.kind == Syntax::Path || test.kind == Syntax::Compare) {
      std::vector<ir::Step> path = testedSteps(test);
      if (startsHere(pathOf(test)) && path.front().bindings.empty()) {
        if (!path.front().conditions.empty())
          return path.front().conditions.front();
        path.erase(path.begin());
      }
      return {.path = std::move(path)};
    }
    const llvm::SaveAndRestore<const VariableBan *> ban(ban_, test.kind == Syntax::Not  ? &underNot
                                                              : test.kind == Syntax::Or ? &underOr
                                                                                        : ban_);
    ir::Condition condition{.kind = test.kind == Syntax::Not  ? Kind::Not
                                    : test.kind == Syntax::Or ? Kind::Or
                                                              : Kind::And};
    for (const Node &each : test.children)
      condition.operands.push_back(operand(each));
    return condition;
  }

  LoweringContext &context_;
  /// The nearest reason around what is being lowered.
  const VariableBan *ban_ = nullptr;
};

} // namespace

ir::TreePattern lowerTreePattern(const Node &tree, LoweringContext &context) {
  ir::TreePattern pattern{TreeLowering(context).steps(tree)};
  pattern.steps.back().bindings.push_back(
      {ir::BindingKind::Identity, context.hiddenVariable("node", tree.range)});
  return pattern;
}

} // namespace xrqc::frontend

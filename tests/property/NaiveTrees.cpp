#include "property/Naive.h"

namespace xrqc::property {
namespace {

using Nodes = std::vector<const Node *>;
using Reached = std::function<void(const Node &, const Rows &)>;

constexpr size_t kMostVisits = 8000;

Value::Origin originOf(const std::string &kind, Term term) {
  if (term->kind != TermData::Literal)
    return Value::NodeUri;
  return kind == "cont" ? Value::Content : Value::Untyped;
}

Rows bindAt(const Node &node, const Binding &binding) {
  Rows rows;
  for (const Term term : boundAt(node, binding.kind, binding.without))
    for (const Row &row : unify(binding.operand, {term, originOf(binding.kind, term)}))
      rows.push_back(row);
  return rows;
}

/// Its words, with a space around each.
std::string spaced(const std::string &text) {
  return " " + joined(wordsOf(text), " ") + " ";
}

bool satisfies(const std::string &value, const Condition &condition) {
  const std::string &op = condition.op, &text = condition.operand.constant->text;
  if (op == "contains")
    return value.find(text) != std::string::npos;
  if (op == "starts-with")
    return value.starts_with(text);
  if (op == "ends-with")
    return value.ends_with(text);
  if (op == "matches")
    return matches(value, text, condition.ignoresCase);
  if (op == "contains text")
    return spaced(value).find(spaced(text)) != std::string::npos;
  if (condition.operand.constant->tag.empty())
    return holds(op, value, text);
  const std::optional<double> number = spelledNumber(value);
  return number && holds(op, *number, std::stod(text));
}

/// Gives up on a pattern that visits too many nodes.
class TreeMatcher {
public:
  Nodes selected(const Step &step, const Node &context) {
    if (step.form == Step::Here)
      return {&context};
    if (step.form == Step::WithAxis || step.form == Step::Dots)
      return narrowed(along(step.axis, context), step);
    Nodes nodes;
    for (const Node *parent : step.form == Step::Slash ? Nodes{&context} : context.subtree()) {
      const auto &below = step.tests[0].kind == Node::Attribute ? parent->attributes : parent->children;
      if (!below.empty())
        std::ranges::copy(narrowed({below.begin(), below.end()}, step), std::back_inserter(nodes));
    }
    return nodes;
  }

  /// Reports each way to follow the steps from `next` on: the node at the end, and the solutions on the way.
  void follow(const Steps &steps, size_t next, const Node &context, const Rows &sofar,
              const Reached &reached) {
    if (sofar.empty())
      return;
    if (next == steps.size())
      return reached(context, sofar);
    for (const Node *node : selected(steps[next], context)) {
      if (++visits_ > kMostVisits)
        throw Unsuitable{};
      Rows rows = sofar;
      for (const Binding &binding : steps[next].binds)
        rows = join(rows, bindAt(*node, binding));
      for (const Condition &condition : steps[next].conditions)
        rows = join(rows, match(condition, *node));
      follow(steps, next + 1, *node, rows, reached);
    }
  }

private:
  Nodes narrowed(Nodes nodes, const Step &step) {
    std::erase_if(nodes, [&](const Node *node) { return !passesAny(step.tests, *node); });
    for (const Selection &selection : step.selections) {
      for (const Condition &condition : selection.conditions)
        std::erase_if(nodes, [&](const Node *node) { return match(condition, *node).empty(); });
      if (selection.position == 0)
        continue;
      const size_t position = selection.position == Selection::kLast ? nodes.size() : selection.position;
      nodes = position >= 1 && position <= nodes.size() ? Nodes{nodes[position - 1]} : Nodes{};
    }
    return nodes;
  }

  Rows match(const Condition &condition, const Node &node) {
    const auto part = [&](int index) { return match(condition.parts[index], node); };
    if (condition.op == "and")
      return join(part(0), part(1));
    if (condition.op == "or")
      return Rows(!part(0).empty() || !part(1).empty());
    if (condition.op == "not")
      return Rows(part(0).empty());
    if (condition.subject == Condition::Count) {
      std::set<const Node *> ends;
      follow(condition.path, 0, node, Rows(1), [&](const Node &end, const Rows &) { ends.insert(&end); });
      return Rows(satisfies(std::to_string(ends.size()), condition));
    }
    Rows all;
    follow(condition.path, 0, node, Rows(1), [&](const Node &end, const Rows &rows) {
      const Operand &operand = condition.operand;
      const std::string kind = condition.subject == Condition::Normalized ? "norm" : "val";
      const Rows here = operand.variable >= 0
                            ? bindAt(end, {kind, operand})
                            : Rows(!operand.constant || satisfies(boundAt(end, kind)[0]->text, condition));
      for (const Row &row : join(rows, here))
        all.push_back(row);
    });
    return distinct(all);
  }

  size_t visits_ = 0;
};

} // namespace

std::vector<const Node *> selectedBy(const Step &step, const Node &context) {
  return TreeMatcher().selected(step, context);
}

Rows matchTree(const TreePattern &tree, const Instance &instance) {
  TreeMatcher matcher;
  std::map<const Node *, Rows> byEnd;
  size_t found = 0;
  for (const Node *start : tree.startsAtDocument ? instance.documents : instance.nodes)
    matcher.follow(tree.steps, 0, *start, tree.start ? bindAt(*start, {"uri", *tree.start}) : Rows(1),
                   [&](const Node &end, const Rows &rows) {
                     if ((found += rows.size()) > kMostVisits)
                       throw Unsuitable{};
                     byEnd[&end].insert(byEnd[&end].end(), rows.begin(), rows.end());
                   });
  Rows all;
  for (const Node *end : instance.nodes)
    for (const Row &row : distinct(byEnd[end]))
      all.push_back(row);
  return all;
}

} // namespace xrqc::property

#include "property/Naive.h"

namespace xrqc::property {
namespace {

using Reached = std::function<void(const Node &, const Rows &)>;

Value boundValue(const std::string &kind, const std::string &text) {
  if (kind == "uri" || kind == "ref")
    return {iri(text), Value::NodeUri};
  return kind == "cont" ? Value{literal(text, kRdf + "XMLLiteral"), Value::Content}
                        : Value{literal(text), Value::Untyped};
}

Rows bindAt(const Node &node, const std::string &kind, const Operand &operand) {
  Rows rows;
  for (const std::string &text : node.bound(kind))
    for (const Row &row : unify(operand, boundValue(kind, text)))
      rows.push_back(row);
  return rows;
}

std::vector<const Node *> selected(const Step &step, const Node &context) {
  if (step.axis == Step::Self)
    return {&context};
  std::vector<const Node *> nodes;
  for (const Node *parent : step.axis == Step::Child ? std::vector{&context} : context.subtree()) {
    int position = 0;
    for (const Node *node : step.kind == Node::Attribute ? parent->attributes : parent->children)
      if (step.accepts(*node) && (++position == step.position || !step.position))
        nodes.push_back(node);
  }
  return nodes;
}

bool satisfies(const std::string &value, const std::string &op, Term constant) {
  if (op == "contains")
    return value.find(constant->text) != std::string::npos;
  if (op == "starts-with")
    return value.starts_with(constant->text);
  if (constant->tag.empty())
    return holds(op, value, constant->text);
  const std::optional<double> number = spelledNumber(value);
  return number && holds(op, *number, std::stod(constant->text));
}

Rows matchCondition(const Condition &condition, const Node &node);

/// Reports each way to follow the steps from `next` on: the node at the end, and the solutions on the way.
void follow(const Steps &steps, size_t next, const Node &context, const Rows &sofar, const Reached &reached) {
  if (sofar.empty())
    return;
  if (next == steps.size())
    return reached(context, sofar);
  for (const Node *node : selected(steps[next], context)) {
    Rows rows = sofar;
    for (const auto &[kind, operand] : steps[next].binds)
      rows = join(rows, bindAt(*node, kind, operand));
    for (const Condition &condition : steps[next].conditions)
      rows = join(rows, matchCondition(condition, *node));
    follow(steps, next + 1, *node, rows, reached);
  }
}

Rows matchCondition(const Condition &condition, const Node &node) {
  const auto part = [&](int index) { return matchCondition(condition.parts[index], node); };
  if (condition.op == "and")
    return join(part(0), part(1));
  if (condition.op == "or")
    return Rows(!part(0).empty() || !part(1).empty());
  if (condition.op == "not")
    return Rows(part(0).empty());
  Rows all;
  follow(condition.path, 0, node, Rows(1), [&](const Node &end, const Rows &rows) {
    const Operand &operand = condition.operand;
    const Rows here =
        operand.variable >= 0
            ? bindAt(end, "val", operand)
            : Rows(!operand.constant || satisfies(end.stringValue(), condition.op, operand.constant));
    for (const Row &row : join(rows, here))
      all.push_back(row);
  });
  return distinct(all);
}

} // namespace

std::optional<double> spelledNumber(const std::string &text) {
  // The generated values have no sign, exponent or infinity.
  char *end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (end == text.c_str() || text.find_first_not_of(" \t\r\n", end - text.c_str()) != std::string::npos)
    return std::nullopt;
  return number;
}

Rows matchTree(const TreePattern &tree, const Instance &instance) {
  std::map<const Node *, Rows> byEnd;
  for (const Node *start : tree.steps[0].kind ? instance.documents : instance.nodes)
    follow(tree.steps, 0, *start, tree.start ? bindAt(*start, "uri", *tree.start) : Rows(1),
           [&](const Node &end, const Rows &rows) {
             byEnd[&end].insert(byEnd[&end].end(), rows.begin(), rows.end());
           });
  Rows all;
  for (const Node *end : instance.nodes)
    for (const Row &row : distinct(byEnd[end]))
      all.push_back(row);
  return all;
}

} // namespace xrqc::property

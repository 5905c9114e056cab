#include "driver/explain/Explanation.h"

#include <cmath>

namespace xrqc::driver {
namespace {

/// A left-aligned label. Graphviz reads entities and backslashes even in a quoted string.
std::string quoteDotLabel(std::string_view text) {
  std::string label = "\"";
  for (char c : text) {
    if (c == '"' || c == '\\')
      label += '\\';
    label += c == '\n' ? "\\l" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return label + (text.ends_with('\n') ? "\"" : "\\l\"");
}

std::string appendDotNode(const PlanNode &node, unsigned &count, std::string &dot) {
  std::string name = "n" + std::to_string(count++);
  std::string label = node.label;
  if (node.estimate)
    label += "\nest " + formatAmount(std::ceil(node.estimate->rows));
  if (node.actual)
    label += "\nrows " + std::to_string(node.actual->rows) + ", " + formatAmount(node.actual->milliseconds) +
             " ms";
  for (const std::string &remark : remarksOn(node))
    label += "\n" + remark;
  dot += "  " + name + " [label=" + quoteDotLabel(label) + "];\n";
  if (node.query)
    dot += "  " + name + " -> q" + std::to_string(node.query) + " [style=dotted];\n";
  for (const PlanNode &input : node.inputs) {
    const std::string below = appendDotNode(input, count, dot);
    dot += "  " + name + " -> " + below + ";\n";
  }
  return name;
}

} // namespace

std::string renderDot(const Explanation &explanation) {
  std::string dot = "digraph plan {\n  node [shape=box, fontname=\"monospace\"];\n  edge [dir=back];\n";
  unsigned count = 0;
  appendDotNode(explanation.root, count, dot);
  for (const ExplainedQuery &query : explanation.queries)
    dot += "  q" + std::to_string(query.number) +
           " [shape=note, fontsize=8, label=" + quoteDotLabel(query.shown) + "];\n";
  std::string costs;
  for (const Alternative &each : explanation.alternatives)
    if (each.milliseconds)
      costs += each.strategy + ": " + formatAmount(*each.milliseconds) + " ms\n";
  if (!costs.empty())
    dot += "  alternatives [shape=note, label=" + quoteDotLabel(costs) + "];\n";
  return dot + "}\n";
}

} // namespace xrqc::driver

#include "driver/explain/Explanation.h"
#include "messages/Wording.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/Unicode.h>

#include <cmath>

namespace xrqc::driver {
namespace {

using TextRow = std::vector<std::string>;

size_t widthOfCell(const std::string &cell) {
  const int width = llvm::sys::unicode::columnWidthUTF8(cell);
  return width < 0 ? cell.size() : width;
}

std::string alignColumns(const std::vector<TextRow> &rows) {
  // One long filter should not push every row's figures off the screen.
  constexpr size_t widestAligned = 72;
  std::vector<size_t> widths;
  for (const TextRow &row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t column = 0; column < row.size(); ++column)
      if (widthOfCell(row[column]) <= widestAligned)
        widths[column] = std::max(widths[column], widthOfCell(row[column]));
  }
  std::string text;
  for (const TextRow &row : rows) {
    std::string line;
    for (size_t column = 0; column < row.size(); ++column)
      line += row[column] +
              std::string(3 + widths[column] - std::min(widths[column], widthOfCell(row[column])), ' ');
    text += llvm::StringRef(line).rtrim().str() + "\n";
  }
  return text;
}

void appendPlanRows(const PlanNode &node, size_t depth, std::vector<TextRow> &rows) {
  TextRow row{std::string(2 * depth, ' ') + node.label,
              node.estimate ? "est " + formatAmount(std::ceil(node.estimate->rows)) : ""};
  if (node.actual && node.actual->runs == 0)
    row.emplace_back("not run");
  else if (node.actual)
    row.insert(row.end(),
               {"rows " + std::to_string(node.actual->rows), formatAmount(node.actual->milliseconds) + " ms",
                llvm::join(remarksOn(node), ", ")});
  rows.push_back(std::move(row));
  for (const PlanNode &input : node.inputs)
    appendPlanRows(input, depth + 1, rows);
}

std::string renderAlternatives(const Explanation &explanation) {
  std::vector<TextRow> rows;
  for (const Alternative &each : explanation.alternatives)
    rows.push_back({(each.strategy == explanation.strategy ? "* " : "  ") + each.strategy,
                    each.milliseconds ? formatAmount(*each.milliseconds) + " ms" : each.obstacle});
  return rows.empty() ? "" : "\nestimated cost of each strategy:\n" + alignColumns(rows);
}

} // namespace

std::string formatAmount(double amount) {
  if (amount >= 1e12)
    return llvm::formatv("{0:e1}", amount);
  const bool isWhole = amount >= 100 || amount == std::floor(amount);
  return llvm::formatv(isWhole ? "{0:f0}" : amount >= 1 ? "{0:f1}" : "{0:f2}", amount);
}

std::vector<std::string> remarksOn(const PlanNode &node) {
  std::vector<std::string> remarks;
  if (!node.actual)
    return remarks;
  const runtime::OperatorProfile &actual = *node.actual;
  if (node.query)
    remarks.push_back(counted(actual.traffic.requests, "request"));
  if (actual.traffic.bytesSent)
    remarks.push_back(counted(actual.traffic.bytesSent, "byte") + " sent, " +
                      std::to_string(actual.traffic.bytesReceived) + " received");
  if (actual.evaluations)
    remarks.push_back(counted(actual.evaluations, "evaluation") + ", " + std::to_string(actual.passed) +
                      " true");
  if (actual.traffic.materialized)
    remarks.push_back(counted(actual.traffic.materialized, "key") + " stored");
  else if (actual.traffic.keysSent && actual.traffic.bytesSent)
    remarks.push_back(counted(actual.traffic.keysSent, "key") + " sent");
  if (node.isPrune)
    remarks.push_back("dropped " + std::to_string(actual.droppedByDocument + actual.droppedByPath));
  if (actual.switchedMethod)
    remarks.emplace_back("took the other method");
  return remarks;
}

std::string renderText(const Explanation &explanation) {
  std::vector<TextRow> rows;
  appendPlanRows(explanation.root, 0, rows);
  std::string text = alignColumns(rows) + renderAlternatives(explanation);
  for (const ExplainedQuery &query : explanation.queries)
    text += "\n--- #" + std::to_string(query.number) + (query.isXQuery ? ": XQuery" : ": SPARQL") +
            (query.remark.empty() ? "" : ", " + query.remark) + "\n" + query.shown;
  return text;
}

} // namespace xrqc::driver

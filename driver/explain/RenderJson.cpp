#include "driver/explain/Explanation.h"

#include <llvm/Support/JSON.h>

#include <cmath>

namespace xrqc::driver {
namespace {

/// Prints without the noise of its last binary digits.
void writeAmount(llvm::json::OStream &json, llvm::StringRef name, double amount) {
  json.attributeBegin(name);
  json.rawValue(formatAmount(amount));
  json.attributeEnd();
}

void writeActual(llvm::json::OStream &json, const PlanNode &node) {
  const runtime::OperatorProfile &actual = *node.actual;
  json.attribute("runs", actual.runs);
  json.attribute("rows", actual.rows);
  writeAmount(json, "milliseconds", actual.milliseconds);
  if (node.query) {
    json.attribute("requests", actual.traffic.requests);
    json.attribute("bytesSent", actual.traffic.bytesSent);
    json.attribute("bytesReceived", actual.traffic.bytesReceived);
    json.attribute("keysStored", actual.traffic.materialized);
  }
  if (node.isPrune) {
    json.attribute("droppedByDocument", actual.droppedByDocument);
    json.attribute("droppedByPath", actual.droppedByPath);
  }
  if (actual.switchedMethod)
    json.attribute("switchedMethod", true);
}

void writePlanNode(llvm::json::OStream &json, const PlanNode &node) {
  json.attribute("operator", node.label);
  if (node.query)
    json.attribute("query", node.query);
  if (node.estimate)
    json.attributeObject("estimated", [&] {
      writeAmount(json, "rows", std::ceil(node.estimate->rows));
      writeAmount(json, "milliseconds", node.estimate->milliseconds);
    });
  if (node.actual)
    json.attributeObject("actual", [&] { writeActual(json, node); });
  json.attributeArray("inputs", [&] {
    for (const PlanNode &input : node.inputs)
      json.object([&] { writePlanNode(json, input); });
  });
}

} // namespace

std::string renderJson(const Explanation &explanation) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream json(stream, 2);
  json.object([&] {
    json.attribute("strategy", explanation.strategy);
    json.attributeObject("plan", [&] { writePlanNode(json, explanation.root); });
    json.attributeArray("alternatives", [&] {
      for (const Alternative &each : explanation.alternatives)
        json.object([&] {
          json.attribute("strategy", each.strategy);
          if (each.milliseconds)
            writeAmount(json, "milliseconds", *each.milliseconds);
          if (!each.obstacle.empty())
            json.attribute("obstacle", each.obstacle);
        });
    });
    json.attributeArray("queries", [&] {
      for (const GeneratedQuery &query : explanation.queries)
        json.object([&] {
          json.attribute("number", query.number);
          json.attribute("language", query.isXQuery ? "xquery" : "sparql");
          json.attribute("sent", explanation.isSent(query));
          json.attribute("text", query.text);
        });
    });
  });
  return text + "\n";
}

} // namespace xrqc::driver

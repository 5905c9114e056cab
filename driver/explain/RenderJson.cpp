#include "driver/explain/Explanation.h"

#include <nlohmann/json.hpp>

#include <cmath>

namespace xrqc::driver {
namespace {

using OrderedJson = nlohmann::ordered_json;

/// Without the noise of its last binary digits. Null if it is not finite.
OrderedJson amountAsJson(double amount) {
  return std::isfinite(amount) ? OrderedJson::parse(formatAmount(amount)) : OrderedJson();
}

OrderedJson actualAsJson(const PlanNode &node) {
  const runtime::OperatorProfile &actual = *node.actual;
  OrderedJson json;
  json["runs"] = actual.runs;
  json["rows"] = actual.rows;
  json["milliseconds"] = amountAsJson(actual.milliseconds);
  if (node.query) {
    json["requests"] = actual.traffic.requests;
    json["bytesSent"] = actual.traffic.bytesSent;
    json["bytesReceived"] = actual.traffic.bytesReceived;
    json["keysSent"] = actual.traffic.keysSent;
    json["keysStored"] = actual.traffic.materialized;
  }
  if (node.isPrune) {
    json["droppedByDocument"] = actual.droppedByDocument;
    json["droppedByPath"] = actual.droppedByPath;
  }
  if (actual.switchedMethod)
    json["switchedMethod"] = true;
  return json;
}

OrderedJson nodeAsJson(const PlanNode &node) {
  OrderedJson json;
  json["operator"] = node.label;
  if (node.query)
    json["query"] = node.query;
  if (node.estimate) {
    json["estimated"]["rows"] = amountAsJson(std::ceil(node.estimate->rows));
    json["estimated"]["milliseconds"] = amountAsJson(node.estimate->milliseconds);
  }
  if (node.actual)
    json["actual"] = actualAsJson(node);
  json["inputs"] = OrderedJson::array();
  for (const PlanNode &input : node.inputs)
    json["inputs"].push_back(nodeAsJson(input));
  return json;
}

OrderedJson alternativeAsJson(const Alternative &alternative) {
  OrderedJson json;
  json["strategy"] = alternative.strategy;
  if (alternative.milliseconds)
    json["milliseconds"] = amountAsJson(*alternative.milliseconds);
  if (!alternative.obstacle.empty())
    json["obstacle"] = alternative.obstacle;
  return json;
}

OrderedJson queryAsJson(const ExplainedQuery &query) {
  OrderedJson json;
  json["number"] = query.number;
  json["language"] = query.isXQuery ? "xquery" : "sparql";
  json["sent"] = query.isSent;
  if (!query.remark.empty())
    json["remark"] = query.remark;
  json["shown"] = query.shown;
  json["text"] = query.text;
  return json;
}

} // namespace

std::string renderJson(const Explanation &explanation) {
  OrderedJson json;
  json["strategy"] = explanation.strategy;
  json["plan"] = nodeAsJson(explanation.root);
  json["alternatives"] = OrderedJson::array();
  for (const Alternative &alternative : explanation.alternatives)
    json["alternatives"].push_back(alternativeAsJson(alternative));
  json["queries"] = OrderedJson::array();
  for (const ExplainedQuery &query : explanation.queries)
    json["queries"].push_back(queryAsJson(query));
  return json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + "\n";
}

} // namespace xrqc::driver

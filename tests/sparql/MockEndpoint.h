#pragma once

#include "Harness.h"
#include "Proxy.h"

/// What a Proxy needs to pass for an endpoint with two rows.
namespace xrqc::testing {

inline const std::string jsonType = "Content-Type: application/sparql-results+json\r\n";
inline const std::string twoRows = R"({"head": {"vars": ["s"]}, "results": {"bindings": [
  {"s": {"type": "uri", "value": "http://example.org/a"}}, {"s": {"value": "b", "xml:lang": "EN", "type": "literal"}}]}})";
inline const std::string goodReply = Proxy::reply(200, jsonType, twoRows);
inline const std::string emptyReply = Proxy::reply(200, jsonType, R"({"results": {"bindings": []}})");
inline const Lines goodLines = {"\"b\"@en", ":a"};

/// The reply with those rows, or with none to the question whether more follow.
inline std::string goodReplyTo(const Proxy::Request &request) {
  return (request.head + request.body).find("OFFSET") == std::string::npos ? goodReply : emptyReply;
}

inline stores::sparql::EndpointOptions through(const Proxy &proxy, const std::string &credentials = "") {
  return {.address = proxy.inPlaceOf("http://" + credentials + "127.0.0.1:0/sparql"),
          .dialect = ir::RdfDialect::Standard,
          .remembersHabits = false,
          .patience = {.firstPause = std::chrono::milliseconds(1)}};
}

inline Lines subjectsOf(const stores::sparql::EndpointOptions &options) {
  return Fetch("SELECT ?s { ?s :p ?o }").from(*stores::sparql::open(options));
}

} // namespace xrqc::testing

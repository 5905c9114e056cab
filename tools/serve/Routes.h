#pragma once

#include "serve/Engine.h"
#include "serve/Reply.h"

namespace xrqc::serve {

/// A request, with all that it takes to answer it.
struct Exchange {
  Engine &engine;
  Connection &client;
  const Request &request;
  Parameters parameters;
  Reply &reply;
};

/// Answers a client's requests until it leaves.
void converse(Engine &engine, Connection &client);

/// The query of a request in any of the protocol's three forms.
std::string queryTextOf(const Exchange &exchange);
/// By default-graph-uri and named-graph-uri. Either one alone leaves the other list empty.
Dataset datasetOf(const Exchange &exchange);

/// With the strategy that the request names. The warnings of its runs go to the client and to the log.
Plan compileFor(const Exchange &exchange, const Query &query, const Job &job, bool withEstimates = false);

void answerSparql(const Exchange &exchange);

// What the workbench calls. Each replies with JSON.
void answerSetup(const Exchange &exchange);
void answerOutline(const Exchange &exchange);
void answerCheck(const Exchange &exchange);
void answerPreview(const Exchange &exchange);
void answerExplain(const Exchange &exchange);
void answerNode(const Exchange &exchange);

} // namespace xrqc::serve

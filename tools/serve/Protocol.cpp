#include "serve/Routes.h"

#include <xrqc/RdfXml.h>

namespace xrqc::serve {
namespace {

struct Offer {
  llvm::StringRef mediaType;
  Format format;
};

constexpr llvm::StringLiteral rdfXmlMediaType = "application/rdf+xml";

// Of those that a client likes equally, the first is sent.
constexpr Offer offersOfRows[] = {{"application/sparql-results+json", Format::Json},
                                  {"application/sparql-results+xml", Format::Xml},
                                  {"text/tab-separated-values", Format::Tsv},
                                  {"text/csv", Format::Csv},
                                  {"application/json", Format::Json},
                                  {"application/xml", Format::Xml},
                                  {"text/xml", Format::Xml}};
constexpr Offer offersOfGraphs[] = {
    {"text/turtle", Format::Turtle},          {"application/n-triples", Format::NTriples},
    {"application/x-turtle", Format::Turtle}, {"text/n3", Format::Turtle},
    {"text/plain", Format::NTriples},         {rdfXmlMediaType, Format::NTriples}};

Offer negotiate(llvm::ArrayRef<Offer> offers, llvm::StringRef accept) {
  const Offer &best = *std::max_element(offers.begin(), offers.end(), [&](const Offer &a, const Offer &b) {
    return preferenceFor(a.mediaType, accept) < preferenceFor(b.mediaType, accept);
  });
  if (preferenceFor(best.mediaType, accept).first > 0)
    return best;
  std::string message = "the Accept header takes none of the formats of this answer:";
  for (const Offer &offer : offers)
    message += " " + offer.mediaType.str();
  throw HttpError(406, message);
}

} // namespace

Dataset datasetOf(const Exchange &exchange) {
  auto graphs = [&](const std::string &name) {
    std::vector<std::string> iris = exchange.parameters.all(name);
    // A form sends its empty fields too.
    std::erase(iris, "");
    return iris;
  };
  const Dataset given{graphs("default-graph-uri"), graphs("named-graph-uri")};
  return given.defaultGraphs->empty() && given.namedGraphs->empty() ? Dataset() : given;
}

std::string queryTextOf(const Exchange &exchange) {
  const Parameters &parameters = exchange.parameters;
  const bool isPost = exchange.request.method == "POST";
  const std::string bodyType = isPost ? exchange.request.mediaType() : "";
  if (parameters.has("update") || bodyType == "application/sparql-update")
    throw HttpError(400, "the server is read-only, and takes no updates");
  std::optional<std::string> text = parameters.single("query");
  if (bodyType == "application/sparql-query") {
    if (text)
      throw HttpError(400, "there are two queries: the body, and the parameter 'query'");
    return exchange.request.body;
  }
  if (isPost && bodyType != formMediaType)
    throw HttpError(415, "the Content-Type must be application/sparql-query or " + formMediaType.str());
  if (!text)
    throw HttpError(400, "the parameter 'query' is missing");
  return std::move(*text);
}

Plan compileFor(const Exchange &exchange, const Query &query, const Job &job, bool withEstimates) {
  auto warn = [&exchange](const std::string &message) {
    exchange.reply.warn(message);
    exchange.engine.options().log(message);
  };
  const CompileOptions how{.strategy = exchange.parameters.single("strategy").value_or("auto"),
                           .withEstimates = withEstimates,
                           .warn = warn};
  return Plan::compile(query, exchange.engine.sources(), how, job.stop());
}

void answerSparql(const Exchange &exchange) {
  std::string text = queryTextOf(exchange);
  const Job job(exchange.engine, exchange.client);
  const Query query = exchange.engine.parse(std::move(text), datasetOf(exchange));
  if (query.constructsTrees())
    throw HttpError(400,
                    "the protocol has no format for constructed XML trees; use the workbench or 'xrqc run'");
  const llvm::StringRef accept = exchange.request.header("accept");
  const Offer offer = query.form() == Query::Form::Construct ? negotiate(offersOfGraphs, accept)
                                                             : negotiate(offersOfRows, accept);
  const Plan plan = compileFor(exchange, query, job);

  Reply &reply = exchange.reply;
  for (const Diagnostic &warning : query.warnings())
    reply.warn("line " + std::to_string(warning.line) + ": " + warning.message);
  reply.start(200, offer.mediaType);
  if (offer.mediaType == rdfXmlMediaType)
    reply.write(toRdfXml(plan.construct(offer.format, job.stop()).triples));
  else
    plan.write(
        {offer.format, exchange.engine.options().rawCsv},
        [&](std::string_view piece) { return reply.write(piece); }, job.stop());
  reply.finish();
}

} // namespace xrqc::serve

#include "serve/Json.h"
#include "serve/Routes.h"

#include <xrqc/Browse.h>
#include <xrqc/Check.h>

namespace xrqc::serve {
namespace {

// What a page can show without becoming slow.
constexpr size_t mostPreviewRows = 1000, mostPreviewBytes = 8 << 20;
constexpr size_t mostExcerptBytes = 40'000, mostAnnotations = 200;
/// For finding out why an answer is empty.
constexpr double noteSeconds = 0.3;

Json jsonOf(const std::string &text) {
  return text;
}

Json jsonOf(const Term &term);
Json jsonOf(const Triple &triple);
Json jsonOf(const Example &example);
Json jsonOf(const Diagnostic &diagnostic);
Json jsonOf(const Outline::Path &path);
Json jsonOf(const Outline::Use &use);

template <typename Range>
Json arrayOf(const Range &range) {
  Json array = Json::array();
  for (const auto &each : range)
    array.push_back(jsonOf(each));
  return array;
}

Json jsonOf(const Term &term) {
  if (term.kind == Term::Kind::Unbound)
    return nullptr;
  const char *kind = term.kind == Term::Kind::Iri       ? "iri"
                     : term.kind == Term::Kind::Literal ? "literal"
                                                        : "blank";
  return Json{{"kind", kind}, {"text", term.text}, {"language", term.language}, {"datatype", term.datatype}};
}

Json jsonOf(const Triple &triple) {
  return Json::array({jsonOf(triple.subject), jsonOf(triple.predicate), jsonOf(triple.object)});
}

Json jsonOf(const Example &example) {
  return Json{{"name", example.name}, {"query", example.query}};
}

Json jsonOf(const Diagnostic &diagnostic) {
  return Json{{"isError", diagnostic.isError}, {"line", diagnostic.line},
              {"column", diagnostic.column},   {"length", diagnostic.length},
              {"message", diagnostic.message}, {"notes", arrayOf(diagnostic.notes)}};
}

Json jsonOf(const Outline::Path &path) {
  return Json{
      {"parent", path.parent ? Json(*path.parent) : Json()}, {"step", path.step}, {"nodes", path.nodes}};
}

Json jsonOf(const Outline::Use &use) {
  return Json{{"iri", use.iri}, {"triples", use.triples}};
}

Json jsonOf(const Excerpt &excerpt) {
  return Json{
      {"document", excerpt.document}, {"before", excerpt.before},         {"node", excerpt.node},
      {"after", excerpt.after},       {"omitsStart", excerpt.omitsStart}, {"omitsEnd", excerpt.omitsEnd}};
}

void sendJson(const Exchange &exchange, const Json &object) {
  exchange.reply.send(200, "application/json", textOf(object));
}

Json previewRows(const Plan &plan, const StopSource &stop) {
  Json rows = Json::array();
  size_t bytes = 0;
  bool hasMore = false;
  auto keep = [&](std::span<const Term> row) {
    hasMore = rows.size() == mostPreviewRows || bytes > mostPreviewBytes;
    if (hasMore)
      return false;
    for (const Term &term : row)
      bytes += term.text.size();
    rows.push_back(arrayOf(row));
    return true;
  };
  plan.forEachRow(keep, stop);
  return Json{{"form", plan.query().form() == Query::Form::Ask ? "ask" : "select"},
              {"variables", arrayOf(plan.query().variables())},
              {"rows", std::move(rows)},
              {"hasMore", hasMore}};
}

Json previewConstructed(const Plan &plan, const StopSource &stop) {
  const Constructed built = plan.construct(Format::Turtle, stop);
  return Json{{"form", "construct"}, {"trees", jsonOf(built.trees)}, {"triples", jsonOf(built.triples)}};
}

} // namespace

void answerSetup(const Exchange &exchange) {
  sendJson(exchange, Json{{"version", std::string(version())},
                          {"strategies", arrayOf(strategyNames())},
                          {"examples", arrayOf(exchange.engine.options().examples)}});
}

void answerOutline(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Outline outline = outlineOf(exchange.engine.sources(), job.stop());
  sendJson(exchange, Json{{"documents", outline.documents},
                          {"paths", arrayOf(outline.paths)},
                          {"predicates", arrayOf(outline.predicates)},
                          {"classes", arrayOf(outline.classes)}});
}

void answerCheck(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  std::vector<Diagnostic> diagnostics;
  try {
    diagnostics = exchange.engine.parse(queryTextOf(exchange), datasetOf(exchange)).warnings();
  } catch (const QueryError &error) {
    diagnostics = error.diagnostics();
  }
  sendJson(exchange, Json{{"diagnostics", arrayOf(diagnostics)}});
}

void answerPreview(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Plan plan =
      compileFor(exchange, exchange.engine.parse(queryTextOf(exchange), datasetOf(exchange)), job);
  const Query::Form form = plan.query().form();
  const RunObserver observer;
  Json preview =
      form == Query::Form::Construct ? previewConstructed(plan, job.stop()) : previewRows(plan, job.stop());
  const bool isEmpty = form != Query::Form::Ask && !observer.hadSolutions(plan);
  preview["notes"] =
      isEmpty ? arrayOf(observer.explainEmptyAnswer(plan, noteSeconds, job.stop())) : Json::array();
  sendJson(exchange, preview);
}

void answerExplain(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Plan plan =
      compileFor(exchange, exchange.engine.parse(queryTextOf(exchange), datasetOf(exchange)), job, true);
  const ExplainOptions how{.format = ExplainFormat::Json, .analyze = exchange.parameters.has("analyze")};
  exchange.reply.send(200, "application/json", plan.explain(how, job.stop()));
}

void answerNode(const Exchange &exchange) {
  const std::string uri = exchange.parameters.single("uri").value_or("");
  const Job job(exchange.engine, exchange.client);
  const Sources &sources = exchange.engine.sources();
  const std::optional<Excerpt> excerpt = excerptOf(sources, uri, mostExcerptBytes, job.stop());
  std::vector<Triple> triples = annotationsOf(sources, uri, mostAnnotations + 1, job.stop());
  const bool hasMore = triples.size() > mostAnnotations;
  if (hasMore)
    triples.pop_back();
  sendJson(exchange, Json{{"excerpt", excerpt ? jsonOf(*excerpt) : Json()},
                          {"triples", arrayOf(triples)},
                          {"hasMore", hasMore}});
}

} // namespace xrqc::serve

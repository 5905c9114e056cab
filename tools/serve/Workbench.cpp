#include "serve/Routes.h"

#include <llvm/Support/JSON.h>
#include <xrqc/Browse.h>
#include <xrqc/Check.h>

namespace xrqc::serve {
namespace {

namespace json = llvm::json;

// What a page can show without becoming slow.
constexpr size_t mostPreviewRows = 1000, mostPreviewBytes = 8 << 20;
constexpr size_t mostExcerptBytes = 40'000, mostAnnotations = 200;
/// For finding out why an answer is empty.
constexpr double noteSeconds = 0.3;

json::Value jsonOf(const std::string &text) {
  return json::isUTF8(text) ? text : json::fixUTF8(text);
}

json::Value jsonOf(const Term &term);
json::Value jsonOf(const Triple &triple);
json::Value jsonOf(const Example &example);
json::Value jsonOf(const Diagnostic &diagnostic);
json::Value jsonOf(const Outline::Path &path);
json::Value jsonOf(const Outline::Use &use);

template <typename Range>
json::Array arrayOf(const Range &range) {
  json::Array array;
  for (const auto &each : range)
    array.push_back(jsonOf(each));
  return array;
}

json::Value jsonOf(const Term &term) {
  if (term.kind == Term::Kind::Unbound)
    return nullptr;
  const char *kind = term.kind == Term::Kind::Iri       ? "iri"
                     : term.kind == Term::Kind::Literal ? "literal"
                                                        : "blank";
  return json::Object{{"kind", kind},
                      {"text", jsonOf(term.text)},
                      {"language", jsonOf(term.language)},
                      {"datatype", jsonOf(term.datatype)}};
}

json::Value jsonOf(const Triple &triple) {
  return json::Array{jsonOf(triple.subject), jsonOf(triple.predicate), jsonOf(triple.object)};
}

json::Value jsonOf(const Example &example) {
  return json::Object{{"name", jsonOf(example.name)}, {"query", jsonOf(example.query)}};
}

json::Value jsonOf(const Diagnostic &diagnostic) {
  return json::Object{{"isError", diagnostic.isError},         {"line", diagnostic.line},
                      {"column", diagnostic.column},           {"length", diagnostic.length},
                      {"message", jsonOf(diagnostic.message)}, {"notes", arrayOf(diagnostic.notes)}};
}

json::Value jsonOf(const Outline::Path &path) {
  return json::Object{{"parent", path.parent ? json::Value(*path.parent) : nullptr},
                      {"step", jsonOf(path.step)},
                      {"nodes", path.nodes}};
}

json::Value jsonOf(const Outline::Use &use) {
  return json::Object{{"iri", jsonOf(use.iri)}, {"triples", use.triples}};
}

json::Value jsonOf(const Excerpt &excerpt) {
  return json::Object{{"document", jsonOf(excerpt.document)}, {"before", jsonOf(excerpt.before)},
                      {"node", jsonOf(excerpt.node)},         {"after", jsonOf(excerpt.after)},
                      {"omitsStart", excerpt.omitsStart},     {"omitsEnd", excerpt.omitsEnd}};
}

void sendJson(const Exchange &exchange, json::Object object) {
  std::string text;
  llvm::raw_string_ostream(text) << json::Value(std::move(object));
  exchange.reply.send(200, "application/json", text);
}

json::Object previewRows(const Plan &plan, const StopSource &stop) {
  json::Array rows;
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
  return json::Object{{"form", plan.query().form() == Query::Form::Ask ? "ask" : "select"},
                      {"variables", arrayOf(plan.query().variables())},
                      {"rows", std::move(rows)},
                      {"hasMore", hasMore}};
}

json::Object previewConstructed(const Plan &plan, const StopSource &stop) {
  const Constructed built = plan.construct(Format::Turtle, stop);
  return json::Object{
      {"form", "construct"}, {"trees", jsonOf(built.trees)}, {"triples", jsonOf(built.triples)}};
}

} // namespace

void answerSetup(const Exchange &exchange) {
  sendJson(exchange, json::Object{{"version", std::string(version())},
                                  {"strategies", arrayOf(strategyNames())},
                                  {"examples", arrayOf(exchange.engine.options().examples)}});
}

void answerOutline(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Outline outline = outlineOf(exchange.engine.sources(), job.stop());
  sendJson(exchange, json::Object{{"documents", outline.documents},
                                  {"paths", arrayOf(outline.paths)},
                                  {"predicates", arrayOf(outline.predicates)},
                                  {"classes", arrayOf(outline.classes)}});
}

void answerCheck(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  std::vector<Diagnostic> diagnostics;
  try {
    diagnostics = exchange.engine.parse(queryTextOf(exchange)).warnings();
  } catch (const QueryError &error) {
    diagnostics = error.diagnostics();
  }
  sendJson(exchange, json::Object{{"diagnostics", arrayOf(diagnostics)}});
}

void answerPreview(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Plan plan = compileFor(exchange, exchange.engine.parse(queryTextOf(exchange)), job);
  const Query::Form form = plan.query().form();
  const RunObserver observer;
  json::Object preview =
      form == Query::Form::Construct ? previewConstructed(plan, job.stop()) : previewRows(plan, job.stop());
  const bool isEmpty = form != Query::Form::Ask && !observer.hadSolutions(plan);
  preview["notes"] =
      isEmpty ? arrayOf(observer.explainEmptyAnswer(plan, noteSeconds, job.stop())) : json::Array();
  sendJson(exchange, std::move(preview));
}

void answerExplain(const Exchange &exchange) {
  const Job job(exchange.engine, exchange.client);
  const Plan plan = compileFor(exchange, exchange.engine.parse(queryTextOf(exchange)), job, true);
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
  sendJson(exchange, json::Object{{"excerpt", excerpt ? jsonOf(*excerpt) : nullptr},
                                  {"triples", arrayOf(triples)},
                                  {"hasMore", hasMore}});
}

} // namespace xrqc::serve

#include "Harness.h"

#include "frontend/Frontend.h"
#include "ir/Analysis.h"
#include "passes/Pipeline.h"
#include "runtime/Executor.h"
#include "stores/sparql/Session.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::testing {
namespace {

Lines linesOf(const runtime::Table &table, const runtime::ValuePool &pool) {
  const std::vector<ir::Prefix> prefixes = {{"", "http://example.org/"},
                                            {"xsd", "http://www.w3.org/2001/XMLSchema#"},
                                            {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"}};
  Lines lines;
  for (const std::vector<ir::Term> &row : runtime::termRows(table, pool).rows) {
    std::string &line = lines.emplace_back();
    for (const ir::Term &term : row)
      line += (line.empty() ? "" : " ") +
              (term.kind == ir::TermKind::Blank ? "_" : ir::formatTerm(term, prefixes));
  }
  llvm::sort(lines);
  return lines;
}

/// Keeps the tests' statistics out of the user's cache.
const TemporaryFolder cacheFolder;
const int cacheIsPrivate = setenv("XDG_CACHE_HOME", cacheFolder.path().c_str(), 1);

} // namespace

std::string turtle(const std::string &triples) {
  return "@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
         "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
         "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n" +
         triples;
}

ir::Plan lowerQuery(const std::string &query) {
  frontend::Lowered lowered =
      frontend::lower({"query", "PREFIX : <http://example.org/> " + query, "http://example.org/"});
  if (!lowered.plan)
    throw std::runtime_error(lowered.diagnostics.front().rendered);
  return std::move(*lowered.plan);
}

ir::Plan planQuery(const std::string &query, const ir::Catalog &catalog, std::string_view strategy) {
  return passes::runPipeline(lowerQuery(query), {catalog, passes::findStrategy(strategy).value()});
}

Files::Files(const std::string &triples, const std::string &document)
    : instance(engine::Instance::load({.xml = {folder.write("d.xml", document)},
                                       .rdf = {folder.write("d.ttl", turtle(triples))},
                                       .naming = {.base = "http://example.org/"}},
                                      true, runtime::Cancellation())) {}

Lines answerOf(const std::string &query, Files &files, runtime::RdfStore *endpoint, std::string_view strategy,
               bool withStatistics) {
  runtime::Cancellation cancellation;
  runtime::RdfStore &rdf = endpoint ? *endpoint : files.instance->rdf(true);
  const ir::Plan lowered = lowerQuery(query);
  const ir::Catalog catalog{files.instance->xml().describe(lowered, true, cancellation),
                            rdf.describe(lowered, withStatistics, cancellation)};
  const ir::Plan plan = planQuery(query, catalog, strategy);
  runtime::ValuePool pool(&files.instance->strings());
  runtime::MemoryBudget memory;
  runtime::Table all(plan.head);
  runtime::execute(plan,
                   {{files.instance->xml(), rdf, false, catalog.rdf.remote},
                    pool,
                    cancellation,
                    memory,
                    [](const std::string &) {}},
                   [&](const runtime::Table &batch) {
                     all.append(batch);
                     return true;
                   });
  return linesOf(all, pool);
}

Fetch::Fetch(const std::string &query) : plan(lowerQuery(query)) {
  fetch = std::get<ir::FetchRdf>(plan[ir::postOrder(plan, plan.root).front()]);
  fetch.outputs = plan.head;
  fetch.distinct = false;
}

Fetch &Fetch::given(std::vector<ir::Term> terms) {
  fetch.keys.variables = ir::variablesOf(fetch.outputs.front());
  keys = ir::TermRows{fetch.keys.variables};
  for (ir::Term &term : terms)
    keys->rows.push_back({std::move(term)});
  return *this;
}

Lines Fetch::from(runtime::RdfStore &store) {
  const runtime::Table keyTable = keys ? runtime::internRows(*keys, pool) : runtime::Table();
  rows = runtime::Table(fetch.outputs);
  traffic = {};
  store.fetch(fetch, {plan, keys ? &keyTable : nullptr, pool, cancellation, traffic, enough.has_value()},
              [&](const runtime::Table &batch) {
                rows.append(batch);
                return !enough || rows.size() < *enough;
              });
  return linesOf(rows, pool);
}

ir::Term exampleIri(const std::string &name) {
  return ir::Term::iri("http://example.org/" + name);
}

std::vector<ir::Term> numberedIris(const std::string &name, int count) {
  std::vector<ir::Term> iris;
  iris.reserve(count);
  for (int number = 0; number < count; ++number)
    iris.push_back(exampleIri(name + std::to_string(number)));
  return iris;
}

std::string repeated(const std::string &text, int count) {
  llvm::SmallVector<llvm::StringRef> pieces;
  llvm::StringRef(text).split(pieces, '#');
  std::string all;
  for (int number = 0; number < count; ++number)
    all += llvm::join(pieces, std::to_string(number)) + "\n";
  return all;
}

std::string failureOf(llvm::function_ref<void()> work, ir::Fault fault) {
  try {
    work();
  } catch (const ir::Error &error) {
    EXPECT_EQ(error.fault(), fault) << error.what();
    return error.what();
  }
  ADD_FAILURE() << "there was no error";
  return "";
}

SparqlServer &serverNamed(const std::string &name) {
  if (name != "virtuoso")
    return sparqlServer(name);
  static SparqlServer virtuoso("virtuoso", virtuosoRowCap);
  return virtuoso;
}

stores::sparql::EndpointOptions OnEachServer::optionsWith(const std::string &triples) {
  if (GetParam() == "blazegraph")
    return {server().address(), server().loadText(turtle(triples))};
  stores::sparql::EndpointOptions options{server().address(), server().newGraph(), server().writeAddress()};
  stores::sparql::Session(options).graphStore()->add(options.graph, turtle(triples), runtime::Cancellation());
  return options;
}

} // namespace xrqc::testing

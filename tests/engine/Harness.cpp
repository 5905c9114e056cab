#include "engine/Harness.h"

#include "frontend/Frontend.h"
#include "ir/Analysis.h"
#include "ir/Error.h"

#include <llvm/ADT/StringExtras.h>

#include <iconv.h>
#include <mutex>
#include <zlib.h>

namespace xrqc::testing {
namespace {

std::string cellOf(const ir::Term &term) {
  if (term.kind == ir::TermKind::XmlString || term.kind == ir::TermKind::XmlContent)
    return term.text;
  if (term.kind != ir::TermKind::Literal && term.text.starts_with(storeBase))
    return "<" + term.text.substr(storeBase.size()) + ">";
  static const std::vector<ir::Prefix> prefixes = {{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
                                                   {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
                                                   {"xsd", "http://www.w3.org/2001/XMLSchema#"}};
  return term.kind == ir::TermKind::Blank ? "_" : ir::formatTerm(term, prefixes);
}

Lines linesOf(const runtime::Table &table, const runtime::ValuePool &pool, bool distinct) {
  std::vector<std::vector<ir::Term>> rows = runtime::termRows(table, pool).rows;
  llvm::sort(rows);
  if (distinct)
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  Lines lines;
  for (const std::vector<ir::Term> &row : rows)
    lines.push_back(llvm::join(llvm::map_range(row, cellOf), " | "));
  llvm::sort(lines);
  return lines;
}

} // namespace

TestStore::TestStore(const Files &files, engine::LoadOptions options, const std::string &storeFile) {
  for (const auto &[name, content] : files) {
    folder.write(name, content);
    if (name.starts_with("xml/"))
      options.xml = {folder / "xml"};
    else if (name.starts_with("rdf/"))
      options.rdf = {folder / "rdf"};
  }
  std::mutex mutex;
  options.naming.base = storeBase;
  options.warn = [&](std::string warning) {
    const std::lock_guard lock(mutex);
    if (const size_t at = warning.find(folder.path()); at != std::string::npos)
      warning.erase(at, folder.path().size() + 1);
    warnings.push_back(warning);
  };
  using engine::Instance;
  instance = storeFile.empty() ? Instance::load(options, true, runtime::Cancellation())
                               : Instance::loadInto(storeFile, options, runtime::Cancellation());
  llvm::sort(warnings);
}

ir::Plan lowerForStore(const std::string &variables, const std::string &pattern) {
  const std::string head = variables.empty() ? "ASK" : "SELECT " + variables;
  frontend::Lowered lowered =
      frontend::lower({"query", "PREFIX : <" + storeBase + ">\n" + head + " { " + pattern + " }", storeBase});
  if (!lowered.plan)
    throw std::invalid_argument(lowered.diagnostics.front().rendered);
  return std::move(*lowered.plan);
}

Lines TestStore::fetch(const std::string &variables, const std::string &pattern,
                       const FetchOptions &options) {
  ir::Plan plan = lowerForStore(variables, pattern);
  std::vector<ir::TreePattern> trees;
  ir::Triples triples;
  for (const ir::OpId id : ir::postOrder(plan, plan.root)) {
    if (const auto *xml = plan.getIf<ir::FetchXml>(id))
      trees = xml->patterns;
    if (const auto *rdf = plan.getIf<ir::FetchRdf>(id)) {
      const auto &some = std::get<ir::Triples>(plan[rdf->body]);
      llvm::append_range(triples.patterns, some.patterns);
      triples.graph = some.graph;
    }
  }
  plan.dataset = options.dataset;
  const size_t keyWidth = options.keys.empty() ? 0 : options.keys.front().size();
  const ir::KeyInput input = {ir::variablesOf(plan.head.getArrayRef().take_front(keyWidth)), options.access,
                              options.batchSize};

  runtime::ValuePool pool(&instance->strings());
  const runtime::Table keys = runtime::internRows({input.variables, options.keys}, pool);
  const runtime::Cancellation cancellation;
  traffic = {};
  const runtime::FetchContext context = {plan, keys.empty() ? nullptr : &keys, pool, cancellation, traffic};
  runtime::Table rows(plan.head);
  size_t batches = 0;
  auto sink = [&](const runtime::Table &batch) {
    rows.append(batch);
    return ++batches < options.batches;
  };
  if (trees.empty()) {
    ir::FetchRdf fetch = {plan.add(triples), plan.head, options.distinct, input};
    if (!options.element.empty())
      fetch.hints.push_back({.variable = plan.head.front(), .element = options.element});
    instance->rdf(options.entailed).fetch(fetch, context, sink);
  } else {
    instance->xml().fetch({trees, plan.head, input}, context, sink);
  }
  rowsYielded = rows.size();
  return linesOf(rows, pool, options.distinct);
}

std::string dataErrorOf(const std::function<void()> &action) {
  try {
    action();
  } catch (const ir::Error &error) {
    EXPECT_EQ(error.fault(), ir::Fault::Data) << error.what();
    return error.what();
  }
  return "no error";
}

std::string loadErrorOf(const Files &files, const engine::LoadOptions &options) {
  const std::string message = dataErrorOf([&] { TestStore(files, options).triples(); });
  const size_t folder = std::min(message.find("/xml/"), message.find("/rdf/"));
  return folder == std::string::npos ? message : message.substr(folder + 5);
}

std::string repeated(const std::string &text, size_t times) {
  std::string all;
  while (times-- > 0)
    all += text;
  return all;
}

std::string gzipped(const std::string &text) {
  const TemporaryFolder folder;
  gzFile file = gzopen((folder / "packed").c_str(), "wb");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  return readFile(folder / "packed");
}

std::string encodedAs(const std::string &encoding, std::string text) {
  std::string bytes(4 * text.size() + 8, '\0');
  char *source = text.data();
  char *target = bytes.data();
  size_t left = text.size();
  size_t room = bytes.size();
  iconv_t converter = iconv_open(encoding.c_str(), "UTF-8");
  iconv(converter, &source, &left, &target, &room);
  iconv_close(converter);
  EXPECT_EQ(left, 0U);
  return bytes.substr(0, bytes.size() - room);
}

} // namespace xrqc::testing

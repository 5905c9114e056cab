// A query's text, through the front end, the passes and both backends, and then run on the sample files.

#include "fuzz/Target.h"
#include "ir/Views.h"
#include "support/TemporaryFolder.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

namespace xrqc::fuzz {
namespace {

using Answer = std::vector<std::string>;

std::optional<Query> parsedQuery(std::string_view text) {
  try {
    return Query::parse(std::string(text), {.base = sampleBase});
  } catch (const QueryError &error) {
    require(llvm::any_of(error.diagnostics(), [](const Diagnostic &each) { return each.isError; }),
            "a refused query has an error to show");
    return std::nullopt;
  }
}

/// Without sources, a plan is made for live stores, and none is asked.
void generateQueries(const Query &query, const CompileOptions &options) {
  try {
    const Plan plan = Plan::compile(query, Sources::open({}), options);
    plan.explain({.alternatives = false});
    plan.standalone();
  } catch (const Error &) {
    // A strategy or a dialect may refuse a query.
  }
}

std::string lineOf(std::span<const Term> row) {
  std::string line;
  for (const Term &term : row)
    line += std::to_string(static_cast<int>(term.kind)) + term.text + "@" + term.language + "^" +
            term.datatype + "\t";
  return line;
}

/// Sorted. Absent if the query is refused, or its answer is too large.
std::optional<Answer> sampleAnswer(const Query &query, const CompileOptions &options) {
  constexpr size_t mostRows = 500;
  static const Sources sources = Sources::open(sampleFiles());
  sources.read();
  StopSource stop;
  stop.setTimeout(1);
  stop.setMemoryLimit(32 << 20);
  try {
    const Plan plan = Plan::compile(query, sources, options, stop);
    Answer answer;
    plan.forEachRow(
        [&](std::span<const Term> row) {
          answer.push_back(lineOf(row));
          return answer.size() < mostRows;
        },
        stop);
    if (answer.size() == mostRows)
      return std::nullopt;
    if (query.form() == Query::Form::Construct)
      plan.construct(Format::Turtle, stop);
    llvm::sort(answer);
    return answer;
  } catch (const Error &) {
    return std::nullopt;
  }
}

/// Whether the answer depends on neither chance nor the order of rows.
bool hasOneAnswer(llvm::StringRef algebra) {
  return llvm::none_of(std::array{"slice", "limit", "offset", "reduced", "rand(", "now(", "uuid(", "bnode(",
                                  "sample(", "group_concat(", "min(", "max(", "sum(", "avg("},
                       [&](const char *word) { return algebra.contains_insensitive(word); });
}

void compareWithPlainPlan(const Query &query, const CompileOptions &options) {
  CompileOptions plain;
  for (const PassInfo &pass : passList())
    if (!pass.required)
      plain.disabledPasses.push_back(pass.name);
  const std::optional<Answer> answer = sampleAnswer(query, options);
  if (!answer || !hasOneAnswer(query.algebra()))
    return;
  const std::optional<Answer> expected = sampleAnswer(query, plain);
  require(!expected || answer == expected, options.strategy + " answers as the unoptimised plan does");
}

bool runXrq(std::string_view text) {
  const std::optional<Query> query = parsedQuery(text);
  if (!query)
    return false;
  // The text picks the settings, so that an input is a query and nothing more.
  const uint64_t choice = llvm::xxHash64(text);
  const std::vector<std::string> strategies = strategyNames();
  const CompileOptions options{.strategy = choice & 1 ? "auto" : strategies[choice / 8 % strategies.size()],
                               .xmlDialect = choice & 2 ? XmlDialect::BaseX : XmlDialect::Standard,
                               .rdfDialect = choice & 4 ? RdfDialect::Virtuoso : RdfDialect::Standard};
  generateQueries(*query, options);
  // Running these would reach an address of the input's, or start BaseX.
  if (!query->usesService() && !query->usesXQueryFilter())
    compareWithPlainPlan(*query, {.strategy = options.strategy});
  return true;
}

std::vector<std::string> queriesOfTheProject() {
  std::vector<std::string> queries;
  for (const char *folder : {"examples", "tests/passes"}) {
    for (const std::string &path : filesBelow(folder)) {
      if (!path.ends_with(".xrq"))
        continue;
      // The passes' files hold several cases, which leave ":" undeclared.
      const std::string cases = testing::readFile(path);
      for (const llvm::StringRef each : llvm::split(cases, "# -----\n")) {
        std::string &query = queries.emplace_back("PREFIX : <>\n");
        for (const llvm::StringRef line : llvm::split(each, '\n'))
          if (!ir::startsWith(line, "#"))
            query.append(line).append("\n");
      }
    }
  }
  return queries;
}

} // namespace

Target xrqTarget() {
  return {"xrq", runXrq, queriesOfTheProject};
}

} // namespace xrqc::fuzz

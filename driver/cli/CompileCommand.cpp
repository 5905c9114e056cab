#include "Commands.h"
#include "Inputs.h"
#include "Output.h"

namespace xrqc::cli {
namespace {

std::string listOfPasses() {
  std::string text;
  for (const PassInfo &pass : passList())
    text += pass.name + (pass.required ? "\trequired\t" : "\toptional\t") + pass.summary + "\n";
  return text;
}

std::string queriesOf(const Plan &plan, bool xquery) {
  std::vector<GeneratedQuery> queries = plan.generatedQueries();
  std::erase_if(queries, [&](const GeneratedQuery &query) { return query.isXQuery != xquery; });
  if (queries.size() == 1)
    return queries.front().text;
  std::string text;
  for (const GeneratedQuery &query : queries) {
    const std::string title = "fetch #" + std::to_string(query.number);
    text +=
        (text.empty() ? "" : "\n") + (xquery ? "(: " + title + " :)\n" : "# " + title + "\n") + query.text;
  }
  return text;
}

std::string stageOf(const std::string &stage, const Query &query, const Plan &plan) {
  if (stage == "ast")
    return query.syntaxTree();
  if (stage == "ir")
    return plan.algebra();
  if (stage == "xquery" || stage == "sparql")
    return queriesOf(plan, stage == "xquery");
  const ExplainFormat format = stage == "json"  ? ExplainFormat::Json
                               : stage == "dot" ? ExplainFormat::Dot
                                                : ExplainFormat::Text;
  return plan.explain({.format = format, .alternatives = false});
}

void writeFolder(const std::string &folder, const std::string &stage, const Query &query, const Plan &plan) {
  makeFolder(folder);
  if (stage != "xquery" && stage != "sparql")
    writeText(folder + (stage == "json" || stage == "dot" ? "/plan." + stage : "/" + stage + ".txt"),
              stageOf(stage, query, plan));
  for (const GeneratedQuery &each : plan.generatedQueries())
    if (stage == "plan" || stage == (each.isXQuery ? "xquery" : "sparql"))
      writeText(folder + "/fetch-" + std::to_string(each.number) + (each.isXQuery ? ".xq" : ".rq"),
                each.text);
}

} // namespace

void compileCommand(const Arguments &arguments, const StopSource &stop) {
  if (arguments.listPasses)
    return writeText("", listOfPasses());
  const Sources sources = Sources::open(sourceOptionsOf(arguments));
  const Query query = readQuery(arguments, sources, stop);
  const Plan plan = Plan::compile(query, sources, compileOptionsOf(arguments), stop);
  if (arguments.output.empty())
    writeText("", stageOf(arguments.emit, query, plan));
  else
    writeFolder(arguments.output, arguments.emit, query, plan);
}

} // namespace xrqc::cli

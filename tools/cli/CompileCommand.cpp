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

std::string stageOf(const std::string &stage, const Plan &plan) {
  if (stage == "ast")
    return plan.query().syntaxTree();
  if (stage == "ir")
    return plan.algebra();
  if (stage == "xquery" || stage == "sparql")
    return queriesOf(plan, stage == "xquery");
  const ExplainFormat format = stage == "json"  ? ExplainFormat::Json
                               : stage == "dot" ? ExplainFormat::Dot
                                                : ExplainFormat::Text;
  return plan.explain({.format = format, .alternatives = false});
}

void writeFolder(const std::string &folder, const std::string &stage, const Plan &plan) {
  makeFolder(folder);
  if (stage != "xquery" && stage != "sparql")
    writeText(folder + (stage == "json" || stage == "dot" ? "/plan." + stage : "/" + stage + ".txt"),
              stageOf(stage, plan));
  for (const GeneratedQuery &each : plan.generatedQueries())
    if (stage == "plan" || stage == (each.isXQuery ? "xquery" : "sparql"))
      writeText(folder + "/fetch-" + std::to_string(each.number) + (each.isXQuery ? ".xq" : ".rq"),
                each.text);
}

void writeStandalone(const std::string &folder, const Plan &plan, const StopSource &stop) {
  const Standalone standalone = plan.standalone(folder.empty() ? "" : "graph.rdf", stop);
  if (!folder.empty())
    makeFolder(folder);
  if (!standalone.graph.empty())
    writeText(folder + "/graph.rdf", standalone.graph);
  writeText(folder.empty() ? "" : folder + "/query.xq", standalone.query);
}

class CompileCommand : public Command {
public:
  Options options() override {
    const std::vector<std::string> stages = {"plan", "ast", "ir", "xquery", "sparql", "json", "dot"};
    return Options{
               wordOption(
                   "--emit", stages, [this, stages](size_t index) { stage_ = stages[index]; },
                   "The stage to print; by default the plan with its queries, without their helpers"),
               textOption("-o,--output", "FOLDER", folder_, "Writes the plan, and each query as a file"),
               enumOption<XmlDialect>("--xml-dialect", {"standard", "basex"}, how_.xmlDialect,
                                      "Of the XQuery, where no live store is given; basex is for BaseX 9"),
               switchOption("--standalone", standalone_,
                            "Makes one XQuery of a conjunctive query, for BaseX or Saxon"),
               switchOption("--list-passes", listPasses_, "Lists the passes, and compiles nothing")} +
           plan_.options();
  }

  void run(StopSource &stop) override {
    if (listPasses_)
      writeText("", listOfPasses());
    else if (standalone_ && stage_ != "plan" && stage_ != "xquery")
      throw Error(Error::Kind::BadUsage, "--standalone writes XQuery, and does not go with --emit " + stage_);
    else if (standalone_)
      writeStandalone(folder_, plan_.compile(stop, how_), stop);
    else if (folder_.empty())
      writeText("", stageOf(stage_, plan_.compile(stop, how_)));
    else
      writeFolder(folder_, stage_, plan_.compile(stop, how_));
  }

private:
  PlanArguments plan_;
  CompileOptions how_;
  std::string stage_ = "plan", folder_;
  bool listPasses_ = false, standalone_ = false;
};

const CommandRegistration
    compileRegistration({20, "compile", "Prints a query's plan, XQuery and SPARQL; needs no store",
                         "  xrqc compile who.xrq\n"
                         "  xrqc compile who.xrq --strategy independent --xml-dialect basex -o queries/\n"
                         "  xrqc compile who.xrq --standalone --xml texts/ --rdf notes.ttl -o alone/",
                         createCommand<CompileCommand>});

} // namespace
} // namespace xrqc::cli

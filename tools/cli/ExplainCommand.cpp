#include "Inputs.h"
#include "Output.h"
#include "OutputChecks.h"

namespace xrqc::cli {
namespace {

class ExplainCommand : public Command {
public:
  Options options() override {
    return Options{
               switchOption("--analyze", how_.analyze, "Runs the query, and adds what each operator did"),
               enumOption<ExplainFormat>("--format", {"text", "json", "dot"}, how_.format, "By default text"),
               textOption("-o,--output", "FILE", path_, "Writes to this file")} +
           plan_.options();
  }

  void run(StopSource &stop) override {
    if (how_.format == ExplainFormat::Text)
      checkExtension(path_, "text", ".txt");
    writeText(path_, plan_.compile(stop, {.withEstimates = true}, {.path = path_}).explain(how_, stop));
  }

private:
  PlanArguments plan_;
  ExplainOptions how_;
  std::string path_;
};

const CommandRegistration explainRegistration({30, "explain",
                                               "Shows the plan that is chosen for these sources, and why",
                                               "  xrqc explain who.xrq --store corpus.xr --analyze",
                                               createCommand<ExplainCommand>});

} // namespace
} // namespace xrqc::cli

#include "Commands.h"
#include "Inputs.h"
#include "Output.h"

namespace xrqc::cli {

void explainCommand(const Arguments &arguments, const StopSource &stop) {
  const Sources sources = Sources::open(sourceOptionsOf(arguments));
  CompileOptions options = compileOptionsOf(arguments);
  options.withEstimates = true;
  const Plan plan = Plan::compile(readQuery(arguments, sources, stop), sources, options, stop);
  writeText(arguments.output, plan.explain(arguments.explain, stop));
}

} // namespace xrqc::cli

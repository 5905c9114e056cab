#include "Commands.h"
#include "Console.h"
#include "Inputs.h"
#include "Output.h"

namespace xrqc::cli {

void checkCommand(const Arguments &arguments, const StopSource &stop) {
  const Sources sources = Sources::open(sourceOptionsOf(arguments));
  if (hasQuery(arguments) || !hasSources(arguments)) {
    readQuery(arguments, sources, stop);
    writeText("", "the query has no error\n");
  }
  if (!hasSources(arguments))
    return;
  const Counts counts = sources.read(stop);
  writeText("", "the files hold " + counted(counts.documents, "document") + " with " +
                    counted(counts.nodes, "node") + ", and " +
                    counted(counts.statedTriples, "stated triple") + "\n");
}

} // namespace xrqc::cli

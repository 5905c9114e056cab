#include "Commands.h"
#include "Console.h"
#include "Inputs.h"

namespace xrqc::cli {

void loadCommand(const Arguments &arguments, const StopSource &stop) {
  const Counts counts = load(sourceOptionsOf(arguments), arguments.targets, stop);
  printNote("loaded " + counted(counts.documents, "document") + " and " +
            counted(counts.statedTriples, "triple") + "\n");
}

} // namespace xrqc::cli

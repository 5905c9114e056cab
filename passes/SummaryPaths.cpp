#include "passes/SummaryPaths.h"

namespace xrqc::passes {

llvm::BitVector reachableEntries(const ir::PathSummary &summary, const llvm::BitVector &context,
                                 const ir::Step &step) {
  llvm::BitVector reached(summary.entries.size());
  llvm::BitVector inside = context;
  for (unsigned index = 0; index < summary.entries.size(); ++index) {
    const ir::PathSummary::Entry &entry = summary.entries[index];
    const bool onAxis = step.axis == ir::Axis::Self ? context[index] : index != 0 && inside[entry.parent];
    if (!onAxis)
      continue;
    if (step.axis == ir::Axis::Descendant)
      inside.set(index);
    if ((step.test.kind == ir::NodeKind::Any || step.test.kind == entry.kind) &&
        (!step.test.localName || *step.test.localName == entry.localName))
      reached.set(index);
  }
  return reached;
}

llvm::BitVector allEntries(const ir::PathSummary &summary) {
  return llvm::BitVector(summary.entries.size(), true);
}

} // namespace xrqc::passes

#include "passes/SummaryPaths.h"

namespace xrqc::passes {

llvm::BitVector reachableEntries(const ir::PathSummary &summary, const llvm::BitVector &context,
                                 const ir::Step &step) {
  std::vector<uint32_t> parents;
  parents.reserve(summary.entries.size());
  for (const ir::PathSummary::Entry &entry : summary.entries)
    parents.push_back(entry.parent);
  llvm::BitVector reached = ir::pathsAlong(step.axis, context, parents);
  for (const unsigned index : reached.set_bits()) {
    const ir::PathSummary::Entry &entry = summary.entries[index];
    const bool passes = llvm::any_of(ir::choicesOf(step.test), [&](const ir::NodeTest &test) {
      return (test.kind == ir::NodeKind::Any || test.kind == entry.kind) &&
             (!test.localName || *test.localName == entry.localName);
    });
    if (!passes)
      reached.reset(index);
  }
  return reached;
}

llvm::BitVector allEntries(const ir::PathSummary &summary) {
  return llvm::BitVector(summary.entries.size(), true);
}

} // namespace xrqc::passes

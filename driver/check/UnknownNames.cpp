#include "driver/check/Hints.h"
#include "ir/Analysis.h"
#include "xrqc/Check.h"

namespace xrqc {

std::vector<std::string> findUnknownNames(const Query &query, const Sources &sources, double seconds,
                                          const StopSource &stop) {
  std::vector<std::string> lines;
  auto add = [&](std::optional<std::string> line) {
    if (line && !llvm::is_contained(lines, *line))
      lines.push_back(std::move(*line));
  };
  checking::untilStopped([&] {
    // Reading the files is not part of the time.
    sources.state().files(stop.state().cancellation);
    runtime::Cancellation budget(&stop.state().cancellation);
    budget.setTimeout(std::chrono::duration<double>(seconds));
    const ir::PathSummary noLivePaths;
    checking::Hints hints(query, sources, noLivePaths, budget);
    const ir::Plan &plan = query.state().plan;
    for (const ir::OpId id : ir::postOrder(plan, plan.root)) {
      if (const auto *xml = plan.getIf<ir::FetchXml>(id))
        for (const ir::TreePattern &pattern : xml->patterns)
          ir::forEachStep(pattern, [&](llvm::ArrayRef<const ir::Step *> chain) {
            add(hints.onName(chain.back()->test));
          });
      const auto *rdf = plan.getIf<ir::FetchRdf>(id);
      if (const auto *triples =
              rdf && sources.state().hasRdf() ? plan.getIf<ir::Triples>(rdf->body) : nullptr)
        for (const ir::TriplePattern &pattern : triples->patterns)
          add(hints.onNames(pattern));
    }
  });
  return lines;
}

} // namespace xrqc

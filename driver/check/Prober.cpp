#include "driver/check/Prober.h"

#include "ir/Analysis.h"
#include "passes/Pipeline.h"

namespace xrqc::checking {

bool Prober::isLocal(ir::OpId id) const {
  return llvm::none_of(ir::postOrder(plan, id), [&](ir::OpId each) {
    auto needsXQuery = [](const ir::Expression *expression) { return !ir::xqueriesOf(*expression).empty(); };
    return (sources_.liveXml && plan.getIf<ir::FetchXml>(each)) ||
           (sources_.liveRdf && plan.getIf<ir::FetchRdf>(each)) || plan.getIf<ir::Service>(each) ||
           llvm::any_of(ir::expressionsOf(plan[each]), needsXQuery);
  });
}

void Prober::run(ir::Plan probe,
                 llvm::function_ref<void(const runtime::Table &, const runtime::ValuePool &)> take) {
  cancellation_.check();
  probe.construct = {};
  engine::Instance &files = sources_.files(cancellation_);
  const runtime::Stores stores{files.xml(), files.rdf(sources_.options.entailment)};
  const bool hasJoins = ir::postOrder(probe, probe.root).size() > 2;
  const ir::Catalog catalog{stores.xml.describe(probe, hasJoins, cancellation_),
                            stores.rdf.describe(probe, hasJoins, cancellation_)};
  const ir::Plan optimized = passes::runPipeline(std::move(probe), {catalog});
  runtime::ValuePool pool(&files.strings());
  runtime::execute(optimized, {stores, pool, cancellation_, memory_, [](const std::string &) {}},
                   [&](const runtime::Table &rows) {
                     take(rows, pool);
                     return true;
                   });
}

bool Prober::hasRows(ir::OpId id) {
  if (const auto found = known_.find(id); found != known_.end())
    return found->second;
  if (!isLocal(id))
    return false;
  ir::Plan probe = plan;
  probe.form = ir::QueryForm::Ask;
  probe.head.clear();
  probe.root = probe.add(ir::Slice{id, 0, 1});
  bool found = false;
  run(std::move(probe),
      [&](const runtime::Table &rows, const runtime::ValuePool &) { found |= !rows.empty(); });
  return known_[id] = found;
}

std::vector<ir::Term> Prober::sample(ir::OpId id, ir::VarId variable) {
  constexpr uint64_t sampledValues = 50;
  std::vector<ir::Term> values;
  if (!isLocal(id))
    return values;
  ir::Plan probe = plan;
  probe.form = ir::QueryForm::Select;
  probe.head = ir::variablesOf(variable);
  probe.root =
      probe.add(ir::Slice{probe.add(ir::Distinct{probe.add(ir::Project{id, probe.head})}), 0, sampledValues});
  run(std::move(probe), [&](const runtime::Table &rows, const runtime::ValuePool &pool) {
    for (size_t row = 0; row < rows.size(); ++row)
      if (rows.at(row, 0).isBound())
        values.push_back(pool.term(rows.at(row, 0)));
  });
  return values;
}

} // namespace xrqc::checking

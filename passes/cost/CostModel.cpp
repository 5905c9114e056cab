#include "passes/cost/CostModel.h"

#include "ir/Analysis.h"
#include "ir/JoinConditions.h"
#include "ir/PathGuard.h"

#include <cmath>

namespace xrqc::passes {
namespace {

constexpr double filterSelectivity = 0.3;
/// The pairs that a path yields for each of its single steps.
constexpr double closureGrowth = 3;
/// Creating and removing temporary data takes about as long as this many queries.
constexpr double temporaryDataRequests = 6;

/// An endpoint spells out a URI and runs a regular expression on it in the time of this many visits.
constexpr double guardVisits = 9;

/// Stores find an attribute by its value.
bool hasIndexedKey(const ir::FetchXml &fetch, const ir::Variables &keys) {
  return llvm::any_of(ir::bindingSites(fetch.patterns.front()), [&](const ir::BindingSite &site) {
    const ir::NodeTest &test = site.chain.back()->test;
    return site.kind == ir::BindingKind::Val && test.kind == ir::NodeKind::Attribute && test.localName &&
           keys.contains(site.variable);
  });
}

ir::Variables uriVariables(const ir::FetchXml &fetch) {
  ir::Variables variables;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.kind == ir::BindingKind::Uri)
        variables.insert(site.variable);
  return variables;
}

/// Every variable gets a count, so that joins on it are not taken for products.
Cardinality over(const ir::Variables &variables, const Cardinality &source) {
  Cardinality result{source.rows};
  for (ir::VarId variable : variables) {
    const auto found = source.distinct.find(variable);
    result.distinct[variable] = found == source.distinct.end() ? source.rows : found->second;
  }
  return result;
}

} // namespace

llvm::SmallVector<ir::OpId, 2> inputsThatTakeKeys(const ir::Operator &op) {
  if (std::holds_alternative<ir::Slice>(op) || std::holds_alternative<ir::Group>(op) ||
      std::holds_alternative<ir::Closure>(op))
    return {};
  llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(op);
  if (std::holds_alternative<ir::LeftJoin>(op) || std::holds_alternative<ir::Minus>(op) ||
      std::holds_alternative<ir::DocumentFilter>(op))
    inputs.resize(1);
  return inputs;
}

ir::Variables keyableVariables(const ir::Plan &plan, ir::OpId id) {
  if (plan.getIf<ir::FetchXml>(id) || plan.getIf<ir::FetchRdf>(id) || plan.getIf<ir::Closure>(id)) {
    ir::Variables bound = ir::certainlyBound(plan, id);
    bound.remove_if([&](ir::VarId variable) { return plan[variable].mayBePlace; });
    return bound;
  }
  if (const auto *service = plan.getIf<ir::Service>(id))
    return service->written ? ir::outputsOf(plan, id) : keyableVariables(plan, service->body);
  ir::Variables variables;
  for (ir::OpId input : inputsThatTakeKeys(plan[id]))
    variables.set_union(keyableVariables(plan, input));
  return ir::intersect(variables, ir::outputsOf(plan, id));
}

ir::Access cheapestAccess(const ir::FetchXml &fetch, const ir::Variables &keys) {
  return ir::overlap(uriVariables(fetch), keys) || hasIndexedKey(fetch, keys) ? ir::Access::ByPath
                                                                              : ir::Access::ByValue;
}

const ir::Catalog &serviceCatalog() {
  static const ir::Catalog catalog{
      .rdf = {.dialect = ir::RdfDialect::Unasked,
              .takesTemporaryData = false,
              .costs = {.request = 50, .row = 0.02, .key = 0.05, .visit = 0.0002},
              .triples = 100'000'000}};
  return catalog;
}

CostModel::CostModel(const ir::Plan &plan, const ir::Catalog &catalog, Bias bias)
    : plan_(plan), catalog_(catalog), bias_(bias) {
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    const auto *fetch = plan.getIf<ir::FetchXml>(id);
    if (!fetch)
      continue;
    for (const ir::TreePattern &pattern : fetch->patterns)
      for (const ir::BindingSite &site : ir::bindingSites(pattern))
        if (auto links = ir::linksFromDocument(site.chain); links && site.kind == ir::BindingKind::Uri)
          guards_[site.variable] = std::move(*links);
    const Scan &own = treeScans_[id] = scanOf(*fetch);
    for (ir::VarId variable : own.identifying)
      domains_[variable] = own.result.distinct.lookup(variable);
  }
}

Scan CostModel::scanOf(const ir::FetchRdf &fetch) {
  Scan body = scan(fetch.body);
  body.result.rows = fetch.distinct ? body.result.distinctOver(fetch.outputs) : body.result.rows;
  const auto *triples = plan_.getIf<ir::Triples>(fetch.body);
  for (ir::VarId variable : fetch.outputs) {
    const auto guard = guards_.find(variable);
    if (!triples || guard == guards_.end())
      continue;
    const double share = shareOnPath(triples->patterns, variable, guard->second, catalog_.rdf);
    body.guarded *= share;
    body.result.rows *= share;
    body.result.distinct[variable] = std::max(1.0, body.result.distinct[variable] * share);
  }
  return body;
}

Scan CostModel::scan(ir::OpId id) {
  if (auto known = scans_.find(id); known != scans_.end())
    return known->second;
  Scan result = computeScan(id);
  result.result = over(ir::outputsOf(plan_, id), result.result);
  for (auto &[variable, values] : result.result.distinct)
    if (domains_.count(variable))
      values = domains_[variable];
  return scans_[id] = std::move(result);
}

Scan CostModel::scanOf(const ir::FetchXml &fetch) const {
  Scan all;
  for (const ir::TreePattern &pattern : fetch.patterns) {
    const Scan one = estimateScan(pattern, fetch.outputs, catalog_.xml);
    all = {all.result.joinedWith(one.result), all.visits + one.visits, 1,
           ir::unite(all.identifying, one.identifying)};
  }
  all.result.rows = all.result.distinctOver(fetch.outputs);
  return all;
}

Scan CostModel::computeScan(ir::OpId id) {
  const ir::Operator &op = plan_[id];
  Scan joined, first;
  double allRows = 0;
  const llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(op);
  for (ir::OpId input : inputs) {
    const Scan below = scan(input);
    first = input == inputs.front() ? below : first;
    joined = {joined.result.joinedWith(below.result), joined.visits + below.visits};
    allRows += below.result.rows;
  }
  auto withRows = [&](Scan base, double rows) {
    base.result.rows = rows;
    base.visits = joined.visits;
    return base;
  };
  return std::visit(
      ir::Overloaded{
          [&](const ir::FetchXml &fetch) { return treeScans_.count(id) ? treeScans_[id] : scanOf(fetch); },
          [&](const ir::FetchRdf &fetch) { return scanOf(fetch); },
          [&](const ir::Triples &triples) { return estimateScan(triples.patterns, catalog_.rdf, bias_); },
          [&](const ir::Values &values) { return withRows({}, values.table.rows.size()); },
          [&](const ir::LeftJoin &) {
            return withRows(first, std::max(first.result.rows, joined.result.rows));
          },
          [&](const ir::Minus &) { return withRows(first, first.result.rows); },
          [&](const ir::Union &) { return withRows({}, allRows); },
          [&](const ir::Closure &closure) {
            const bool isAnchored = std::holds_alternative<ir::Term>(closure.subject) ||
                                    std::holds_alternative<ir::Term>(closure.object);
            return withRows({}, closureGrowth * (isAnchored ? std::sqrt(first.result.rows) : allRows));
          },
          [&](const ir::Filter &) { return withRows(first, allRows * filterSelectivity); },
          [&](const ir::DocumentFilter &) { return withRows(first, first.result.rows * filterSelectivity); },
          [&](const ir::Service &service) {
            return CostModel(plan_, serviceCatalog(), bias_).scan(service.body);
          },
          [&](const ir::Slice &slice) {
            return withRows(first, std::min<double>(allRows, slice.limit.value_or(~0ULL)));
          },
          [&](const ir::Group &group) {
            return withRows(first, std::max(1.0, first.result.distinctOver(group.keys)));
          },
          [&](const auto &) {
            // An equality is taken to give each row of the larger side one partner.
            const bool isEquated = ir::hasEquality(ir::comparisonsOfJoin(plan_, id));
            const double larger = std::max(first.result.rows, allRows - first.result.rows);
            return isEquated ? withRows(joined, std::min(joined.result.rows, larger)) : joined;
          },
      },
      op);
}

Cardinality CostModel::cardinality(ir::OpId id, const KeyFlow &keys) {
  const Cardinality all = cardinality(id);
  double values = 0;
  for (ir::VarId variable : keys.variables)
    values = std::max(values, all.distinct.lookup(variable));
  return values == 0 ? all : all.scaled(std::min(1.0, keys.count / values));
}

double CostModel::xmlCost(ir::OpId id, const ir::FetchXml &fetch, const KeyFlow &keys, ir::Access access,
                          uint32_t batchSize) {
  const ir::StoreCosts &costs = catalog_.xml.costs;
  const Scan all = scan(id);
  const double rows = cardinality(id, keys).rows;
  const ir::Variables uris = ir::intersect(uriVariables(fetch), fetch.outputs);
  const double requests = batchSize && !keys.variables.empty() ? std::ceil(keys.count / batchSize) : 1;
  const bool hasUriKey = ir::overlap(uris, keys.variables);
  const double common =
      requests * costs.request +
      rows * (costs.row + static_cast<double>(uris.size() - hasUriKey) * catalog_.xml.uriCost);
  if (access == ir::Access::ByPath && (hasUriKey || hasIndexedKey(fetch, keys.variables)))
    return common + keys.count * costs.key +
           all.visits * costs.visit * rows / std::max(1.0, all.result.rows) / 2;
  // The pattern runs over all the data, once a request. A key that is not dereferenced costs far less.
  const double pass = all.visits * costs.visit + (hasUriKey ? all.result.rows * catalog_.xml.uriCost : 0);
  const double storing = access == ir::Access::ByData ? temporaryDataRequests * costs.request : 0;
  return common + requests * pass + keys.count * costs.key / 4 + storing;
}

double CostModel::rdfCost(ir::OpId id, const KeyFlow &keys, ir::Access access) {
  const ir::StoreCosts &costs = catalog_.rdf.costs;
  const Scan all = scan(id);
  const double rows = cardinality(id, keys).rows;
  const double requests = access == ir::Access::ByData
                              ? temporaryDataRequests
                              : std::max(1.0, std::ceil(keys.count / std::max(1U, catalog_.rdf.batchLimit)));
  const double guardTests =
      catalog_.rdf.remote && all.guarded < 1 ? guardVisits * all.result.rows / all.guarded : 0;
  // Keys lead straight to the triples that pass the guards.
  const double visited = keys.variables.empty() ? 1 : all.guarded * rows / std::max(1.0, all.result.rows);
  return requests * costs.request + keys.count * costs.key + rows * costs.row +
         (all.visits + guardTests) * visited * costs.visit;
}

double CostModel::fetchCost(ir::OpId id, const KeyFlow &keys, ir::Access access, uint32_t batchSize) {
  KeyFlow own{ir::intersect(keys.variables, ir::outputsOf(plan_, id)), keys.count};
  if (own.variables.empty()) {
    own.count = 0;
    access = ir::Access::ByValue;
  }
  const auto *xml = plan_.getIf<ir::FetchXml>(id);
  return (xml ? xmlCost(id, *xml, own, access, batchSize) : rdfCost(id, own, access)) +
         runtimeCost(cardinality(id, own).rows);
}

double CostModel::cost(ir::OpId id, const KeyFlow &keys) {
  if (const auto *fetch = plan_.getIf<ir::FetchXml>(id))
    return fetchCost(id, keys, cheapestAccess(*fetch, keys.variables), 0);
  if (plan_.getIf<ir::FetchRdf>(id))
    return fetchCost(id, keys, ir::Access::ByValue, 0);
  if (const auto *service = plan_.getIf<ir::Service>(id))
    return CostModel(plan_, serviceCatalog(), bias_).cost(service->body, keys);
  if (const auto *closure = plan_.getIf<ir::Closure>(id);
      closure && ir::overlap(keys.variables, ir::outputsOf(plan_, id)))
    return closureGrowth * cost(closure->step, {ir::variablesOf(closure->from), keys.count});
  const llvm::SmallVector<ir::OpId, 2> keyed = inputsThatTakeKeys(plan_[id]);
  double total = runtimeCost(cardinality(id, keys).rows);
  for (ir::OpId input : ir::inputsOf(plan_[id]))
    total += llvm::is_contained(keyed, input) ? cost(input, keys) : cost(input);
  return total;
}

uint64_t CostModel::breakEven(ir::OpId id, const ir::Variables &keys, double budget) {
  uint64_t most = 0;
  // The three leading bits are as precise as any estimate.
  for (uint64_t step = uint64_t{1} << 30; step > most / 8; step /= 2)
    if (cost(id, {keys, static_cast<double>(most + step)}) < budget)
      most += step;
  return most;
}

bool CostModel::isRemote(ir::OpId id) const {
  return llvm::any_of(ir::postOrder(plan_, id), [&](ir::OpId each) {
    return plan_.getIf<ir::Service>(each) || (catalog_.xml.remote && plan_.getIf<ir::FetchXml>(each)) ||
           (catalog_.rdf.remote && plan_.getIf<ir::FetchRdf>(each));
  });
}

} // namespace xrqc::passes

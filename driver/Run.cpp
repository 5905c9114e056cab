#include "driver/XQueryFilters.h"
#include "driver/check/LastRun.h"
#include "ir/Analysis.h"
#include "runtime/results/Construct.h"
#include "stores/sparql/Endpoint.h"

namespace xrqc {
namespace driver {

Run::Run(const Plan::State &plan, const StopSource &stop)
    : plan_(plan), cancellation_(stop.state().cancellation), memory_(stop.state().memory),
      pool_(&plan.sources.state().files(cancellation_).strings()) {}

runtime::Profile Run::execute(runtime::RowSink sink) {
  warnOfMissingSides(plan_);
  Sources::State &sources = plan_.sources.state();
  runtime::RunContext context{sources.stores(cancellation_), pool_, cancellation_, memory_,
                              plan_.options.warn};
  context.service = [this](const std::string &address) -> runtime::RdfStore & { return service(address); };
  if (!ir::xqueriesOf(plan_.plan).empty())
    context.xqueryEngine = &sources.xqueryEngine(cancellation_);
  // Compiling without sources asks no engine.
  if (!sources.hasXml() && !sources.hasRdf())
    checkFilters(plan_.query, sources, cancellation_);
  runtime::Profile profile = runtime::execute(plan_.plan, context, sink);
  rememberFilters(plan_, profile);
  return checking::observed(std::move(profile));
}

runtime::RdfStore &Run::service(const std::string &address) {
  const std::lock_guard lock(mutex_);
  std::unique_ptr<runtime::RdfStore> &store = services_[address];
  if (!store)
    store = stores::sparql::open({.address = address,
                                  .entailment = false,
                                  .warn = plan_.options.warn,
                                  .usesEnvironment = false,
                                  .followsDataset = false});
  return *store;
}

std::vector<std::vector<Term>> answerOf(const std::string &query, const Sources &sources,
                                        const StopSource &stop) {
  std::vector<std::vector<Term>> rows;
  auto keep = [&](std::span<const Term> row) {
    rows.emplace_back(row.begin(), row.end());
    return true;
  };
  Plan::compile(Query::parse(query), sources, {}, stop).forEachRow(keep, stop);
  return rows;
}

} // namespace driver

namespace {

Term publicTerm(ir::Term term) {
  Term result{driver::toPublic(term.kind), std::move(term.text)};
  if (term.tag.starts_with('@'))
    result.language = term.tag.substr(1);
  else
    result.datatype = std::move(term.tag);
  return result;
}

std::pair<Constructed, uint64_t> constructAll(const Plan::State &state, Format format,
                                              const StopSource &stop) {
  driver::requireOfUsage(state.plan.form == ir::QueryForm::Construct,
                         "only CONSTRUCT and DESCRIBE queries build trees and triples");
  driver::requireOfUsage(format == Format::Turtle || format == Format::NTriples,
                         std::string("the answer to a ") + (state.plan.describes ? "DESCRIBE" : "CONSTRUCT") +
                             " query is a graph; use the format ttl or nt");
  driver::Run run(state, stop);
  runtime::Table rows(state.plan.head);
  runtime::Reservation room(stop.state().memory);
  run.execute([&](const runtime::Table &batch) {
    // What is built of a row takes several times the row itself.
    room.growToRows(rows.size() + batch.size(), 8 * (rows.width() + state.plan.construct.triples.size()));
    rows.append(batch);
    return true;
  });
  runtime::Allowance allowance(stop.state().cancellation, stop.state().memory, run.pool());
  runtime::Constructed built =
      runtime::construct(state.plan, rows, run.pool(), driver::toInternal(format), allowance);
  return {{std::move(built.trees), std::move(built.triples)}, rows.size()};
}

} // namespace

uint64_t Plan::forEachRow(const std::function<bool(std::span<const Term>)> &take,
                          const StopSource &stop) const {
  return driver::withPublicErrors([&] {
    driver::Run run(*state_, stop);
    uint64_t count = 0;
    std::vector<Term> terms(state_->plan.head.size());
    run.execute([&](const runtime::Table &rows) {
      for (size_t row = 0; row < rows.size(); ++row) {
        for (size_t column = 0; column < terms.size(); ++column)
          terms[column] = publicTerm(run.pool().term(run.pool().shown(rows.at(row, column))));
        ++count;
        if (!take(terms))
          return false;
      }
      return true;
    });
    return count;
  });
}

uint64_t Plan::write(const OutputOptions &options, const std::function<bool(std::string_view)> &take,
                     const StopSource &stop) const {
  return driver::withPublicErrors([&] {
    driver::requireOfUsage(
        !state_->query.constructsTrees(),
        "the query constructs XML trees beside its triples; name a folder for both with -o");
    if (state_->plan.form == ir::QueryForm::Construct) {
      const auto [built, solutions] = constructAll(*state_, options.format, stop);
      take(built.triples);
      return solutions;
    }
    driver::Run run(*state_, stop);
    const auto writer = runtime::ResultWriter::create(
        state_->plan, run.pool(),
        {driver::toInternal(options.format), options.rawCsv, options.width, options.colour}, take);
    uint64_t count = 0;
    bool wanted = true;
    runtime::Reservation room(stop.state().memory);
    run.execute([&](const runtime::Table &rows) {
      count += rows.size();
      // A table waits for the last row.
      if (options.format == Format::Table)
        room.growToRows(count, rows.width());
      return wanted = writer->write(rows);
    });
    if (wanted)
      writer->finish();
    return count;
  });
}

Constructed Plan::construct(Format format, const StopSource &stop) const {
  return driver::withPublicErrors([&] { return constructAll(*state_, format, stop).first; });
}

} // namespace xrqc

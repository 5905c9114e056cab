#include "ir/Iri.h"
#include "runtime/execution/Execution.h"
#include "runtime/execution/RowSet.h"

namespace xrqc::runtime {
namespace {

using Arguments = std::vector<std::string>;

/// The strings of one row's values; absent if one has none.
std::optional<Arguments> argumentsOf(const Table &rows, size_t row, const ValuePool &pool) {
  Arguments arguments;
  arguments.reserve(rows.width());
  std::string scratch;
  for (size_t column = 0; column < rows.width(); ++column) {
    const Value value = rows.at(row, column);
    if (!value.isBound() || value.kind() == ir::TermKind::Blank || value.kind() == ir::TermKind::Place)
      return std::nullopt;
    arguments.emplace_back(pool.text(value, scratch));
  }
  return arguments;
}

/// What the scan found for the document that the value names, or null.
const Verdict *scannedVerdict(const FilterVerdicts &known, const ir::Plan &plan, std::string_view value) {
  if (!known.byDocument)
    return nullptr;
  const auto found = known.byDocument->find(ir::resolveIri(plan.base, value));
  return found == known.byDocument->end() ? nullptr : &found->second;
}

const ir::XQuery &xqueryOf(const ir::DocumentFilter &filter) {
  return *std::get<ir::Call>(filter.condition.node).xquery;
}

} // namespace

FilterReply Execution::askEngine(const FilterRequest &request, const Cancellation &cancellation) {
  const auto start = std::chrono::steady_clock::now();
  Traffic traffic;
  FilterReply reply = context_.xqueryEngine->filter(request, cancellation, traffic);
  const std::chrono::duration<double, std::milli> spent = std::chrono::steady_clock::now() - start;
  record(filters_.at(&request.xquery).first, [&](OperatorProfile &profile) {
    profile.traffic += traffic;
    profile.evaluations += reply.verdicts.size();
    profile.passed +=
        llvm::count_if(reply.verdicts, [](const Verdict &each) { return each.kind == Verdict::Kind::Holds; });
    profile.storeMilliseconds += spent.count();
  });
  return reply;
}

void Execution::warnOfFailedSolution(const std::string &cause) {
  if (!hasWarnedOfFilter_.exchange(true))
    context_.warn("XQueryFILTER drops each solution on which it has an error. The first: " + cause);
}

std::vector<uint32_t> Execution::passingXQuery(const ir::Call &call, const Table &rows, const Scope &scope) {
  ir::Variables variables;
  for (const ir::Expression &argument : call.arguments)
    variables.insert(std::get<ir::VarId>(argument.node));
  RowSet different(variables);
  const Table tested = different.keepNew(rows.project(variables));

  auto &[id, known] = filters_.at(call.xquery.get());
  const std::lock_guard lock(known.mutex);
  const Verdict noString{Verdict::Kind::Error, "a variable is unbound, or a blank node or a place"};
  std::vector<const Verdict *> verdicts(tested.size(), &noString);
  std::map<Arguments, Verdict> open;
  FilterRequest request{plan_, *call.xquery};
  for (size_t row = 0; row < tested.size(); ++row) {
    std::optional<Arguments> arguments = argumentsOf(tested, row, context_.pool);
    if (!arguments)
      continue;
    if (const auto asked = known.byArguments.find(*arguments); asked != known.byArguments.end())
      verdicts[row] = &asked->second;
    else if (const Verdict *scanned =
                 arguments->empty() ? nullptr : scannedVerdict(known, plan_, arguments->front()))
      verdicts[row] = scanned;
    else
      verdicts[row] = &open[std::move(*arguments)];
  }
  if (!open.empty()) {
    for (const auto &entry : open)
      request.arguments.push_back(entry.first);
    FilterReply reply = askEngine(request, *scope.cancellation);
    auto next = reply.verdicts.begin();
    for (auto &entry : open)
      entry.second = std::move(*next++);
    // Merging moves no entry in memory.
    known.byArguments.merge(open);
  }
  record(id, [&](OperatorProfile &profile) { profile.arguments += tested.size(); });

  std::vector<uint32_t> passing;
  const std::vector<uint32_t> numbers = different.number(rows);
  for (uint32_t row = 0; row < rows.size(); ++row) {
    const Verdict &verdict = *verdicts[numbers[row]];
    if (verdict.kind == Verdict::Kind::Holds)
      passing.push_back(row);
    else if (verdict.kind != Verdict::Kind::Fails)
      warnOfFailedSolution(verdict.message);
  }
  return passing;
}

void Execution::scanDocuments(const ir::XQuery &xquery, const Cancellation &cancellation) {
  FilterVerdicts &known = filters_.at(&xquery).second;
  const std::lock_guard lock(known.mutex);
  if (known.byDocument)
    return;
  std::map<std::string, Verdict> byDocument;
  for (Verdict &verdict : askEngine({plan_, xquery}, cancellation).verdicts) {
    std::string uri = std::move(verdict.document);
    byDocument.emplace(std::move(uri), std::move(verdict));
  }
  known.byDocument = std::move(byDocument);
}

/// The values that may pass, and those with an error, which is to be reported if a solution has one. Absent
/// if the XQuery holds where there is no such document, for any value may pass then.
std::optional<Table> Execution::passingKeys(const ir::DocumentFilter &filter, const Scope &scope,
                                            Prefetch &scan) {
  const ir::XQuery &xquery = xqueryOf(filter);
  const FilterRequest probe{plan_, xquery, {{"urn:xrqc:no-document"}}};
  if (askEngine(probe, *scope.cancellation).verdicts.front().kind == Verdict::Kind::Holds)
    return std::nullopt;
  Reservation room(context_.memory);
  const Table literals = filter.literals ? collect(*filter.literals, {scope.cancellation}, room) : Table();
  scan.drain([](const Table &) { return true; });

  const FilterVerdicts &known = filters_.at(&xquery).second;
  Table keys(ir::variablesOf(filter.variable));
  for (const auto &[uri, verdict] : *known.byDocument)
    if (verdict.kind != Verdict::Kind::Fails)
      keys.addRow(context_.pool.intern(ir::TermKind::Iri, uri));
  std::string scratch;
  for (size_t row = 0; row < literals.size(); ++row) {
    const Value literal = literals.at(row, 0);
    const Verdict *verdict = scannedVerdict(known, plan_, context_.pool.text(literal, scratch));
    if (!verdict || verdict->kind != Verdict::Kind::Fails)
      keys.addRow(literal);
  }
  return keys;
}

bool Execution::perform(ir::OpId, const ir::DocumentFilter &filter, const Scope &scope, RowSink sink) {
  Prefetch scan(*scope.cancellation, context_.memory,
                [&](const Cancellation &own, RowSink) { scanDocuments(xqueryOf(filter), own); });
  const std::optional<Table> keys = filter.schedule == ir::DocumentFilter::Schedule::XQueryFirst
                                        ? passingKeys(filter, scope, scan)
                                        : std::nullopt;
  const Table noKeys;
  const KeyFrame frame{keys ? *keys : noKeys, scope.frame};
  return runInChunks(filter.input, {scope.cancellation, &frame, scope.outer, scope.mayStopEarly},
                     scope.mayStopEarly, [&](const Table &rows) {
                       scan.drain([](const Table &) { return true; });
                       return sink(rows.select(passingRows(filter.condition, rows, scope)));
                     });
}

} // namespace xrqc::runtime

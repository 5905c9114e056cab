#include "runtime/execution/CommonBlankNodes.h"

#include "ir/Analysis.h"
#include "ir/Error.h"
#include "runtime/MemoryBudget.h"

#include <llvm/ADT/DenseSet.h>

namespace xrqc::runtime {
namespace {

/// The rows that have, or lack, a blank node in one of these columns.
Table rowsByBlankNodes(const Table &rows, const ir::Variables &variables, bool withBlankNode) {
  const Table tested = rows.project(variables);
  std::vector<uint32_t> kept;
  for (uint32_t row = 0; row < rows.size(); ++row) {
    bool hasOne = false;
    for (size_t column = 0; column < tested.width(); ++column)
      hasOne |= tested.at(row, column).kind() == ir::TermKind::Blank;
    if (hasOne == withBlankNode)
      kept.push_back(row);
  }
  return rows.select(kept);
}

/// At least the rows that join with a key.
Table rowsNearKeys(const Table &rows, const Table &keys) {
  llvm::DenseSet<uint64_t> strings;
  for (Value key : keys.column(0))
    strings.insert(key.string());
  const llvm::ArrayRef<Value> values = rows.column(*rows.columnOf(keys.variables().front()));
  std::vector<uint32_t> kept;
  for (uint32_t row = 0; row < values.size(); ++row)
    if (values[row].kind() == ir::TermKind::Unbound || strings.contains(values[row].string()))
      kept.push_back(row);
  return rows.select(kept);
}

ir::Expression anyIsBlank(const ir::Variables &variables) {
  ir::Expression test{ir::Call{ir::Function::IsBlank, {{variables.front()}}}};
  for (ir::VarId variable : llvm::drop_begin(variables))
    test = {ir::Call{ir::Function::Or, {std::move(test), {ir::Call{ir::Function::IsBlank, {{variable}}}}}}};
  return test;
}

} // namespace

void CommonBlankNodes::findComparedOutputs() {
  const std::vector<ir::OpId> operators = ir::postOrder(plan_, root_);
  ir::Variables fetched, compared;
  for (ir::OpId id : operators) {
    if (const auto *fetch = plan_.getIf<ir::FetchRdf>(id)) {
      compared.set_union(ir::intersect(fetch->outputs, fetched));
      fetched.set_union(fetch->outputs);
    } else if (const auto *closure = plan_.getIf<ir::Closure>(id)) {
      compared.set_union(ir::outputsOf(plan_, id));
      compared.insert(closure->from);
      compared.insert(closure->to);
    }
    // BIND can give a blank node another name.
    for (const ir::Expression *expression : ir::expressionsOf(plan_[id]))
      if (const ir::Variables read = ir::variablesOf(plan_, *expression);
          read.size() > 1 || plan_.getIf<ir::Extend>(id))
        compared.set_union(read);
  }
  for (ir::OpId id : operators)
    if (const auto *fetch = plan_.getIf<ir::FetchRdf>(id); fetch && ir::overlap(fetch->outputs, compared))
      compared_[id] = ir::intersect(fetch->outputs, compared);
  // One fetch that runs once has one set of labels.
  if (compared_.size() == 1 && llvm::none_of(operators, [&](ir::OpId id) {
        return plan_.getIf<ir::Closure>(id) || !ir::existsPatternsOf(plan_[id]).empty();
      }))
    compared_.clear();
}

ir::Variables CommonBlankNodes::comparedOutputs(ir::OpId id) {
  std::call_once(analysed_, [&] { findComparedOutputs(); });
  return compared_.lookup(id);
}

/// A union with a branch for each fetch, and a column that tells the branches apart.
void CommonBlankNodes::fetchAll(RdfStore &store, const FetchContext &context) {
  ir::Plan plan = plan_;
  const ir::VarId branchColumn = plan.addVariable("fetch", true);
  ir::Union branches;
  std::vector<std::pair<ir::OpId, Value>> marks;
  for (ir::OpId id : ir::postOrder(plan_, root_)) {
    if (!compared_.count(id))
      continue;
    const auto &fetch = std::get<ir::FetchRdf>(plan_[id]);
    const ir::OpId rows =
        plan.add(ir::Project{plan.add(ir::Filter{fetch.body, anyIsBlank(fetch.outputs)}), fetch.outputs});
    const ir::Term mark = ir::Term::literal(std::to_string(marks.size()));
    branches.inputs.push_back(
        plan.add(ir::Extend{fetch.distinct ? plan.add(ir::Distinct{rows}) : rows, branchColumn, {mark}}));
    marks.emplace_back(id, context.pool.intern(mark));
  }
  const ir::OpId body = plan.add(std::move(branches));
  const ir::FetchRdf all{.body = body, .outputs = ir::outputsOf(plan, body), .distinct = false};
  Table rows(all.outputs);
  store.fetch(all, {plan, nullptr, context.pool, context.cancellation, context.traffic},
              [&](const Table &batch) {
                rows.append(batch);
                return true;
              });
  const llvm::ArrayRef<Value> branchOfRow = rows.column(*rows.columnOf(branchColumn));
  for (const auto &[id, mark] : marks) {
    std::vector<uint32_t> own;
    for (uint32_t row = 0; row < rows.size(); ++row)
      if (branchOfRow[row] == mark)
        own.push_back(row);
    rows_[id] = rows.select(own).project(std::get<ir::FetchRdf>(plan_[id]).outputs);
  }
}

const Table *CommonBlankNodes::rowsOf(ir::OpId id, RdfStore &store, const FetchContext &context) {
  const std::lock_guard lock(mutex_);
  try {
    if (rows_.empty() && failure_.empty())
      fetchAll(store, context);
  } catch (const OverBudget &) {
    throw;
  } catch (const ir::Error &error) {
    context.cancellation.check();
    failure_ = error.what();
  }
  return failure_.empty() ? &rows_.find(id)->second : nullptr;
}

std::string CommonBlankNodes::failure() {
  const std::lock_guard lock(mutex_);
  return failure_;
}

bool CommonBlankNodes::fetch(RdfStore &store, ir::OpId id, const FetchContext &context, RowSink sink) {
  const ir::Variables compared = comparedOutputs(id);
  if (compared.empty())
    return false;
  const auto &fetch = std::get<ir::FetchRdf>(plan_[id]);
  const Table sendable =
      context.keys ? rowsByBlankNodes(*context.keys, context.keys->variables(), false) : Table();
  const bool hasBlankKeys = context.keys && sendable.size() < context.keys->size();
  if (hasBlankKeys && !rowsOf(id, store, context))
    return false;

  Table heldBack(fetch.outputs);
  bool wanted = true;
  FetchContext own = context;
  own.keys = context.keys ? &sendable : nullptr;
  if (!own.keys || !own.keys->empty())
    store.fetch(fetch, own, [&](const Table &batch) {
      heldBack.append(rowsByBlankNodes(batch, fetch.outputs, true));
      return wanted = sink(rowsByBlankNodes(batch, fetch.outputs, false));
    });
  if (!wanted || (heldBack.empty() && !hasBlankKeys))
    return true;
  const bool mustAgree = hasBlankKeys || !rowsByBlankNodes(heldBack, compared, true).empty();
  if (const Table *common = mustAgree ? rowsOf(id, store, context) : nullptr)
    sink(context.keys && context.keys->width() > 0 ? rowsNearKeys(*common, *context.keys) : *common);
  else
    sink(std::move(heldBack));
  return true;
}

} // namespace xrqc::runtime

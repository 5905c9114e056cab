#include "xquery/Fetching.h"

#include "frontend/Frontend.h"
#include "ir/Analysis.h"
#include "ir/Error.h"
#include "support/TemporaryFolder.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

class PrivateCache : public ::testing::Environment {
public:
  void SetUp() override { setenv("XDG_CACHE_HOME", folder_.emplace().path().c_str(), 1); }
  void TearDown() override { folder_.reset(); }

private:
  std::optional<TemporaryFolder> folder_;
};

[[maybe_unused]] const auto *const privateCache = ::testing::AddGlobalTestEnvironment(new PrivateCache);

} // namespace

XmlQuery::XmlQuery(const std::string &text) {
  frontend::Lowered lowered =
      frontend::lower({"query", "PREFIX t: <urn:t> PREFIX map: <urn:x>\n" + text, corpusBase});
  if (!lowered.plan)
    throw std::invalid_argument(lowered.diagnostics.front().rendered);
  plan = std::move(*lowered.plan);
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *part = plan.getIf<ir::FetchXml>(id))
      llvm::append_range(fetch.patterns, part->patterns);
  fetch.outputs = plan.head;
}

XmlQuery &XmlQuery::withKeys(size_t column, ir::Access access, const std::vector<std::string> &values,
                             uint32_t batchSize) {
  fetch.keys = {ir::variablesOf(fetch.outputs.getArrayRef().slice(column, 1)), access, batchSize};
  keys = {fetch.keys.variables, {}};
  for (const std::string &value : values)
    keys->rows.push_back({ir::Term::literal(value)});
  return *this;
}

void XmlQuery::stream(runtime::XmlStore &store, runtime::RowSink sink, bool mayStopEarly) {
  const runtime::Table table = keys ? runtime::internRows(*keys, pool) : runtime::Table();
  store.fetch(fetch, {plan, keys ? &table : nullptr, pool, cancellation, traffic, mayStopEarly}, sink);
}

std::vector<std::vector<std::string>> XmlQuery::fields(runtime::XmlStore &store) {
  std::vector<std::vector<std::string>> all;
  stream(store, [&](const runtime::Table &batch) {
    for (const std::vector<ir::Term> &row : runtime::termRows(batch, pool).rows)
      llvm::transform(row, std::back_inserter(all.emplace_back()),
                      [](const ir::Term &term) { return term.text; });
    return true;
  });
  return all;
}

Rows XmlQuery::rows(runtime::XmlStore &store) {
  Rows shown;
  for (const std::vector<std::string> &row : fields(store))
    shown.insert(showRow(row));
  return shown;
}

std::string showRow(const std::vector<std::string> &fields) {
  std::string row;
  for (const std::string &field : fields)
    row.append(&field == fields.data() ? "" : " | ")
        .append(field, field.starts_with(corpusBase) ? corpusBase.size() : 0);
  return row;
}

std::unique_ptr<runtime::XmlStore> openStore(const std::string &address, const engine::NodeNaming &naming) {
  return stores::openDocumentStore(address, naming,
                                   [](const std::string &warning) { ADD_FAILURE() << warning; });
}

std::string failureOf(llvm::function_ref<void()> work) {
  try {
    work();
  } catch (const ir::Error &error) {
    return std::to_string(static_cast<int>(error.fault())) + " " + error.what();
  }
  return "no failure";
}

} // namespace xrqc::testing

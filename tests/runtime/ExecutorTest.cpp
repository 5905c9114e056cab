#include "runtime/Executor.h"

#include "ir/Analysis.h"
#include "ir/Error.h"

#include <gtest/gtest.h>

#include <latch>
#include <mutex>
#include <thread>

namespace xrqc::runtime {
namespace {

/// Yields the values "0", "1", … in its one column, whatever the keys, and notes what it was asked.
template <typename Base, typename Fetch, typename Catalog>
class CountingStore : public Base {
public:
  Catalog describe(const ir::Plan &, bool, const Cancellation &) override { return {}; }

  void fetch(const Fetch &fetch, const FetchContext &context, RowSink sink) override {
    {
      const std::lock_guard lock(mutex);
      keysPerFetch.push_back(context.keys ? context.keys->size() : 0);
    }
    beforeFetch();
    if (fetch.outputs.size() > 1)
      throw ir::Error(ir::Fault::Store, "this store has only one column");
    const TagId scope = kind == ir::TermKind::Blank ? context.pool.newBlankScope() : 0;
    BatchWriter writer(fetch.outputs, sink);
    for (size_t row = 0; row < rows; ++row, ++yielded)
      if (!writer.add({Value(kind, context.pool.internString(std::to_string(row)), scope)}))
        return;
    writer.flush();
  }

  std::mutex mutex;
  size_t rows = 0;
  std::atomic<size_t> yielded = 0;
  ir::TermKind kind = ir::TermKind::XmlString;
  std::vector<size_t> keysPerFetch;
  std::function<void()> beforeFetch = [] {};
};

class CountingRdf : public CountingStore<RdfStore, ir::FetchRdf, ir::RdfCatalog> {
public:
  bool hasStableBlankNodes() override { return kind != ir::TermKind::Blank; }
};

class ExecutorTest : public ::testing::Test {
protected:
  ExecutorTest() { rdf.kind = ir::TermKind::Literal; }

  ir::OpId fetchRdf() {
    return ir::addFetch(plan, {ir::TriplePattern{ir::Term::iri("urn:s"), ir::Term::iri("urn:p"), key}});
  }
  ir::OpId fetchXml() { return plan.add(ir::FetchXml{{}, keys, {keys}}); }
  ir::OpId join(ir::JoinMethod::Kind kind, std::optional<uint64_t> breakEven) {
    return plan.add(ir::OrderedJoin{fetchRdf(), fetchXml(), {kind, keys, breakEven}});
  }

  size_t count(ir::OpId root, bool remote = false) {
    plan.root = root;
    size_t rows = 0;
    profile =
        execute(plan, {{xml, rdf, remote, remote}, pool, cancellation, memory, [](const std::string &) {}},
                [&](const Table &batch) {
                  rows += batch.size();
                  return true;
                });
    return rows;
  }

  ir::Plan plan;
  ir::VarId key = plan.addVariable("key");
  ir::Variables keys = ir::variablesOf(key);
  CountingStore<XmlStore, ir::FetchXml, ir::XmlCatalog> xml;
  CountingRdf rdf;
  ValuePool pool;
  Cancellation cancellation;
  MemoryBudget memory;
  Profile profile;
};

TEST_F(ExecutorTest, ABindJoinHashesWhenItGetsFarMoreKeysThanExpected) {
  xml.rows = 100;
  for (size_t rows : {10, 11}) {
    rdf.rows = rows;
    const ir::OpId root = join(ir::JoinMethod::Kind::Bind, 10);
    EXPECT_EQ(count(root), rows);
    EXPECT_EQ(profile[root].switchedMethod, rows == 11);
  }
  EXPECT_EQ(xml.keysPerFetch, (std::vector<size_t>{10, 0}));
}

TEST_F(ExecutorTest, AHashJoinBindsWhenItGetsFarFewerKeysThanExpected) {
  xml.rows = 100;
  rdf.rows = 3;
  EXPECT_EQ(count(join(ir::JoinMethod::Kind::Hash, 10)), 3U);
  EXPECT_EQ(xml.keysPerFetch, std::vector<size_t>{3});
}

TEST_F(ExecutorTest, AnEmptyLeftSideSparesTheRight) {
  EXPECT_EQ(count(join(ir::JoinMethod::Kind::Bind, std::nullopt)), 0U);
  EXPECT_TRUE(xml.keysPerFetch.empty());
}

TEST_F(ExecutorTest, IndependentRemoteFetchesRunAtOnce) {
  std::latch bothStarted(2);
  xml.beforeFetch = rdf.beforeFetch = [&] { bothStarted.arrive_and_wait(); };
  xml.rows = rdf.rows = 5;
  EXPECT_EQ(count(join(ir::JoinMethod::Kind::Hash, std::nullopt), true), 5U);
}

TEST_F(ExecutorTest, ALongChainOfJoinsStartsFewFetchesAhead) {
  // The leftmost fetch is the last to start, and until then none of the others ends.
  std::latch leftmostStarted(1);
  std::atomic<size_t> ahead = 0;
  rdf.beforeFetch = [&] { leftmostStarted.count_down(); };
  xml.beforeFetch = [&, caller = std::this_thread::get_id()] {
    ahead += std::this_thread::get_id() != caller ? 1 : 0;
    leftmostStarted.wait();
  };
  xml.rows = rdf.rows = 5;
  ir::OpId chain = fetchRdf();
  for (int joins = 0; joins < 50; ++joins)
    chain = plan.add(ir::OrderedJoin{chain, fetchXml()});
  EXPECT_EQ(count(chain, true), 5U);
  EXPECT_EQ(ahead, 8U);
}

TEST_F(ExecutorTest, DistinctKeepsTheRdfTermAmongAlikeValuesWhicheverComesFirst) {
  xml.rows = 1;
  const ir::Term plain = ir::Term::literal("0");
  for (const auto &rows :
       {std::vector<std::vector<ir::Term>>{{ir::Term()}, {plain}}, {{plain}, {ir::Term()}}}) {
    const ir::OpId mixed = plan.add(ir::OrderedJoin{fetchXml(), plan.add(ir::Values{{keys, rows}})});
    const ir::OpId english = plan.add(ir::Values{{keys, {{ir::Term::literal("0", "@en")}}}});
    EXPECT_EQ(count(plan.add(ir::OrderedJoin{plan.add(ir::Distinct{mixed}), english})), 0U);
  }
}

TEST_F(ExecutorTest, AFailureOnAnotherThreadFailsTheRun) {
  rdf.rows = 5;
  xml.beforeFetch = [] { throw ir::Error(ir::Fault::Store, "down"); };
  EXPECT_THROW(count(join(ir::JoinMethod::Kind::Hash, std::nullopt), true), ir::Error);
}

TEST_F(ExecutorTest, ALimitStopsBothSidesEarly) {
  xml.rows = rdf.rows = 100'000;
  EXPECT_EQ(count(plan.add(ir::Slice{join(ir::JoinMethod::Kind::Bind, std::nullopt), 0, 1})), 1U);
  EXPECT_LT(xml.yielded + rdf.yielded, 100U);
}

TEST_F(ExecutorTest, BlankNodesOfTwoRepliesAreNeverCompared) {
  rdf.kind = ir::TermKind::Blank;
  rdf.rows = 2;
  EXPECT_EQ(count(fetchRdf()), 2U);
  EXPECT_THROW(count(plan.add(ir::OrderedJoin{fetchRdf(), fetchRdf()})), ir::Error);
}

TEST_F(ExecutorTest, RefusesToKeepMoreRowsThanTheMemoryLimitAllows) {
  xml.rows = rdf.rows = 1000;
  memory.setLimit(1 << 20);
  auto product = [&] {
    return plan.add(
        ir::OrderedJoin{fetchRdf(), plan.add(ir::FetchXml{{}, ir::variablesOf(plan.addVariable("other"))})});
  };
  EXPECT_EQ(count(product()), 1'000'000U);
  EXPECT_THROW(count(plan.add(ir::Distinct{product()})), ir::Error);
  EXPECT_THROW(count(plan.add(ir::Order{product()})), ir::Error);
  EXPECT_EQ(count(product()), 1'000'000U);
}

TEST_F(ExecutorTest, CancellationIsAnError) {
  rdf.rows = 5;
  rdf.beforeFetch = [&] { cancellation.cancel(); };
  EXPECT_THROW(count(fetchRdf()), ir::Error);
}

} // namespace
} // namespace xrqc::runtime

// What a query can show of expressions is in tests/answers/expressions.test.

#include "Lowering.h"

#include "ir/Analysis.h"
#include "runtime/expressions/Evaluator.h"

#include <gtest/gtest.h>

namespace xrqc::testing {
namespace {

/// Evaluates the expressions of a SELECT clause on rows of ?u and ?v.
class SelectClause {
public:
  SelectClause(const std::string &clause, const std::vector<std::vector<ir::Term>> &rows)
      : plan_(lowerExample("SELECT ?u ?v " + clause + " { ?u :p ?v }")),
        evaluator_(plan_, run_.pool, run_.allowance),
        rows_(runtime::internRows({ir::variablesOf(plan_.head.getArrayRef().take_front(2)), rows},
                                  run_.pool)) {}

  std::vector<runtime::Value> values(size_t expression) {
    for (ir::OpId id : ir::postOrder(plan_, plan_.root))
      if (const auto *extend = plan_.getIf<ir::Extend>(id);
          extend && extend->variable == plan_.head[2 + expression])
        return evaluator_.values(extend->expression, rows_, runtime::ExistsResults());
    throw std::invalid_argument("no such expression");
  }

private:
  ir::Plan plan_;
  ExampleRun run_;
  runtime::Evaluator evaluator_;
  runtime::Table rows_;
};

TEST(Expressions, BnodeIsOneNodeForAStringAndASolution) {
  const ir::Term a = untypedTerm("a");
  SelectClause clause("(BNODE(?u) AS ?x) (BNODE(?v) AS ?y)", {{a, a}, {a, untypedTerm("b")}});
  const std::vector<runtime::Value> first = clause.values(0), second = clause.values(1);
  EXPECT_EQ(first[0], second[0]);
  EXPECT_NE(first[1], second[1]);
  EXPECT_NE(first[0], first[1]);
  EXPECT_NE(clause.values(0)[0], first[0]) << "the next batch holds other solutions";
}

} // namespace
} // namespace xrqc::testing

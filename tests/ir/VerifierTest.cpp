#include "ir/Verifier.h"

#include "ir/Analysis.h"

#include <gtest/gtest.h>

namespace xrqc::ir {
namespace {

class VerifierTest : public ::testing::Test {
protected:
  std::string problemWith(Operator root) {
    plan.root = plan.add(std::move(root));
    return verify(plan).value_or("none");
  }

  Plan plan;
  VarId a = plan.addVariable("a"), b = plan.addVariable("b");
  OpId fetch = addFetch(plan, {TriplePattern{a, Term::iri("urn:p"), a}});
  OpId unit = plan.add(Values{{{}, {{}}}});
};

TEST_F(VerifierTest, AcceptsASoundPlan) {
  EXPECT_EQ(problemWith(OrderedJoin{fetch, unit}), "none");
}

TEST_F(VerifierTest, NamesEachBrokenInvariant) {
  EXPECT_EQ(problemWith(Join{{fetch, fetch}}), "an operator is missing, or is used twice");
  EXPECT_EQ(problemWith(Triples{}), "triple patterns stand outside a fetch, at 'triples'");
  EXPECT_EQ(problemWith(Extend{fetch, a, {b}}), "a bound variable is bound again, at 'extend ?a := ?b'");
  EXPECT_EQ(problemWith(OrderedJoin{fetch, unit, {JoinMethod::Kind::Bind, variablesOf(a)}}),
            "a join's key is not on both sides, at 'product'");
  EXPECT_EQ(problemWith(FetchRdf{unit, variablesOf(b)}),
            "a fetch yields a variable that it does not bind, at 'fetch.rdf ?b'");
  EXPECT_EQ(problemWith(Filter{fetch, {Call{Function::Str, {}}}}),
            "a call has the wrong number of arguments, at 'filter STR()'");
  plan.head = variablesOf(b);
  EXPECT_EQ(problemWith(Distinct{fetch}), "the root does not yield the head's variables");
}

TEST_F(VerifierTest, VariablesGetNamesOfTheirOwn) {
  EXPECT_EQ(plan[plan.addVariable("a")].name, "a_2");
  EXPECT_EQ(plan[plan.addVariable("a")].name, "a_3");
}

} // namespace
} // namespace xrqc::ir

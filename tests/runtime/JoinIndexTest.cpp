#include "runtime/execution/JoinIndex.h"

#include "runtime/execution/RowSet.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <set>

namespace xrqc::runtime {
namespace {

constexpr ir::VarId first{0}, second{1};

/// Few strings in every kind and two tags, so that all ways to join or not to join occur.
Table randomTable() {
  Table table(ir::variablesOf(std::vector{first, second}));
  auto value = [] {
    const auto kind = static_cast<ir::TermKind>(*rc::gen::resize(100, rc::gen::inRange(0, 7)));
    const TagId tag = kind == ir::TermKind::Literal ? *rc::gen::element(0, 1) : 0;
    return kind == ir::TermKind::Unbound ? Value() : Value(kind, *rc::gen::element(0, 1, 2), tag);
  };
  for (int rows = *rc::gen::inRange(0, 40); rows > 0; --rows)
    table.addRow({value(), value()});
  return table;
}

TEST(Value, FromXmlJoinsByItsString) {
  const Value english(ir::TermKind::Literal, 7, 1), french(ir::TermKind::Literal, 7, 2);
  const Value untyped(ir::TermKind::XmlString, 7), uri(ir::TermKind::XmlIri, 7);
  EXPECT_TRUE(joins(untyped, english) && joins(french, untyped) && joins(uri, untyped));
  EXPECT_FALSE(joins(english, french));
  EXPECT_FALSE(joins(untyped, Value(ir::TermKind::Blank, 7)));
  EXPECT_EQ(merge(untyped, english), english);
  EXPECT_EQ(merge(uri, untyped), uri);
  EXPECT_EQ(merge(Value(), untyped), untyped);
}

TEST(JoinIndex, FindsThePairsOfANestedLoop) {
  EXPECT_TRUE(rc::check([](bool mustShareValue) {
    const Table left = randomTable(), right = randomTable();
    std::multiset<std::pair<uint32_t, uint32_t>> expected, found;
    for (uint32_t l = 0; l < left.size(); ++l) {
      for (uint32_t r = 0; r < right.size(); ++r) {
        auto shares = [&](size_t column) {
          return left.at(l, column).isBound() && right.at(r, column).isBound();
        };
        if (compatible(left.at(l, 0), right.at(r, 0)) && compatible(left.at(l, 1), right.at(r, 1)) &&
            (!mustShareValue || shares(0) || shares(1)))
          expected.insert({l, r});
      }
    }
    JoinIndex(left, right.variables()).probe(right, mustShareValue, [&](const RowPairs &pairs) {
      for (size_t pair = 0; pair < pairs.left.size(); ++pair)
        found.insert({pairs.left[pair], pairs.right[pair]});
      return true;
    });
    RC_ASSERT(found == expected);
  }));
}

TEST(RowSet, KeepsEachRowOnceAcrossBatches) {
  Table rows(ir::variablesOf(first));
  for (StringId string = 0; string < 1000; ++string)
    rows.addRow({Value(ir::TermKind::Iri, string % 700)});
  RowSet seen(rows.variables());
  EXPECT_EQ(seen.keepNew(rows.slice(0, 600)).size(), 600U);
  EXPECT_EQ(seen.keepNew(rows).size(), 100U);
  EXPECT_EQ(seen.number(rows)[999], 299U);
}

} // namespace
} // namespace xrqc::runtime

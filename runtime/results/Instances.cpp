#include "runtime/results/Instances.h"

#include "runtime/execution/RowSet.h"
#include "runtime/expressions/Ordering.h"

namespace xrqc::runtime::results {
namespace {

ir::Variables insertedVariables(const ir::TemplateNode &element) {
  ir::Variables inserted;
  auto note = [&](const ir::TemplateText &text) {
    if (const auto *variable = std::get_if<ir::VarId>(&text))
      inserted.insert(*variable);
  };
  forEachNodeOfInstance(element, [&](const ir::TemplateNode &node) {
    if (node.text)
      note(*node.text);
    for (const ir::TemplateAttribute &attribute : node.attributes)
      llvm::for_each(attribute.value, note);
  });
  return inserted;
}

/// An instance for each distinct binding of the variables, among the rows that make one.
Instances distinctBindings(const ir::Variables &variables, const Table &rows, llvm::ArrayRef<uint32_t> ranks,
                           const ValuePool &pool, llvm::function_ref<bool(uint32_t)> makesInstance) {
  RowSet bindings(variables, &pool);
  Instances instances{.variables = variables, .ofRow = bindings.number(rows)};
  std::vector<uint32_t> instanceOfBinding(bindings.size(), Instances::none);
  for (uint32_t row = 0; row < rows.size(); ++row) {
    uint32_t &number = instanceOfBinding[instances.ofRow[row]];
    if (number != Instances::none) {
      // An untyped value and a string look alike, but need not sort alike.
      instances.all[number].rank = std::min(instances.all[number].rank, ranks[row]);
    } else if (makesInstance(row)) {
      number = instances.all.size();
      instances.all.push_back({row, ranks[row]});
    }
    instances.ofRow[row] = number;
  }
  return instances;
}

/// Blank nodes tie, since their labels depend on the store.
std::vector<uint32_t> ranksByColumns(const Table &rows, const ValuePool &pool, Allowance &allowance) {
  Ranks ranks;
  for (size_t column = 0; column < rows.width(); ++column) {
    std::vector<Value> values = rows.column(column).vec();
    auto isBlank = [](Value value) { return value.kind() == ir::TermKind::Blank; };
    if (const auto first = llvm::find_if(values, isBlank); first != values.end())
      std::replace_if(std::next(first), values.end(), isBlank, *first);
    ranks.push_back(rankValues(values, pool, allowance));
  }
  return combineRanks(rows.size(), ranks, allowance);
}

} // namespace

void forEachNodeOfInstance(const ir::TemplateNode &element,
                           llvm::function_ref<void(const ir::TemplateNode &)> visit) {
  visit(element);
  for (const ir::TemplateNode &child : element.children)
    if (child.each.empty())
      forEachNodeOfInstance(child, visit);
}

Instances outermostInstances(const ir::TemplateNode &element, const Table &rows,
                             llvm::ArrayRef<uint32_t> ranks, const ValuePool &pool) {
  return distinctBindings(insertedVariables(element), rows, ranks, pool, [](uint32_t) { return true; });
}

Instances nestedInstances(const ir::TemplateNode &element, const Instances &parent, const Table &rows,
                          const ValuePool &pool, Allowance &allowance) {
  const Table listed = rows.project(ir::variablesOf(element.each));
  auto makesInstance = [&](uint32_t row) {
    for (size_t column = 0; column < listed.width(); ++column)
      if (!listed.at(row, column).isBound())
        return false;
    return parent.ofRow[row] != Instances::none;
  };
  Instances instances =
      distinctBindings(ir::unite(parent.variables, ir::unite(listed.variables(), insertedVariables(element))),
                       rows, ranksByColumns(listed, pool, allowance), pool, makesInstance);

  Ranks ranks(1);
  for (const Instances::Instance &instance : instances.all)
    ranks[0].push_back(instance.rank);
  instances.ofParent.resize(parent.all.size());
  for (uint32_t number : sortedByRanks(instances.all.size(), ranks, allowance))
    instances.ofParent[parent.ofRow[instances.all[number].row]].push_back(number);
  return instances;
}

} // namespace xrqc::runtime::results

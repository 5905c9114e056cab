#pragma once

#include "ir/Template.h"
#include "runtime/Allowance.h"
#include "runtime/Table.h"

namespace xrqc::runtime::results {

/// What the solutions make of an element that repeats: an outermost one of a template, or one with `each`.
/// The instances are numbered in the order of their first rows.
struct Instances {
  static constexpr uint32_t none = ~uint32_t{0};

  struct Instance {
    /// The first of its solutions, and their least rank.
    uint32_t row, rank;
  };

  /// Those whose values tell the instances apart, the parent's included.
  ir::Variables variables;
  std::vector<Instance> all;
  /// Each solution's instance, or `none`.
  std::vector<uint32_t> ofRow;
  /// By the parent's instance: those inside it, by rank. Empty for an outermost element.
  std::vector<llvm::SmallVector<uint32_t, 2>> ofParent;
};

/// Visits the element and the nodes that repeat with it: all below it that are outside any inner `each`.
void forEachNodeOfInstance(const ir::TemplateNode &element,
                           llvm::function_ref<void(const ir::TemplateNode &)> visit);

/// `ranks` has each row's rank under ORDER BY.
Instances outermostInstances(const ir::TemplateNode &element, const Table &rows,
                             llvm::ArrayRef<uint32_t> ranks, const ValuePool &pool);

/// They are ranked by the variables that `each` lists.
Instances nestedInstances(const ir::TemplateNode &element, const Instances &parent, const Table &rows,
                          const ValuePool &pool, Allowance &allowance);

} // namespace xrqc::runtime::results

#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"
#include "passes/Strategy.h"

/// Each pass is described, with an example, in the file of its name. Pipeline.cpp gives their order.
namespace xrqc::passes {

struct PassContext {
  const ir::Catalog &catalog;
  Strategy strategy;
};

ir::Plan foldEmpty(ir::Plan plan, const PassContext &context);
ir::Plan joinHierarchies(ir::Plan plan, const PassContext &context);
ir::Plan splitComponents(ir::Plan plan, const PassContext &context);
ir::Plan pushFilters(ir::Plan plan, const PassContext &context);
ir::Plan pushXmlPredicates(ir::Plan plan, const PassContext &context);
ir::Plan separateUnsafeJoins(ir::Plan plan, const PassContext &context);
ir::Plan pushRdfSubtrees(ir::Plan plan, const PassContext &context);
ir::Plan bindEqualities(ir::Plan plan, const PassContext &context);
ir::Plan fuseXmlJoins(ir::Plan plan, const PassContext &context);
ir::Plan pushProjections(ir::Plan plan, const PassContext &context);
ir::Plan joinByConditions(ir::Plan plan, const PassContext &context);
ir::Plan planServices(ir::Plan plan, const PassContext &context);
ir::Plan planXQueryFilters(ir::Plan plan, const PassContext &context);
ir::Plan planJoins(ir::Plan plan, const PassContext &context);
ir::Plan pruneDocuments(ir::Plan plan, const PassContext &context);
ir::Plan prunePaths(ir::Plan plan, const PassContext &context);
ir::Plan pushGuards(ir::Plan plan, const PassContext &context);
ir::Plan estimateCosts(ir::Plan plan, const PassContext &context);
ir::Plan reformulateRdfs(ir::Plan plan, const PassContext &context);

} // namespace xrqc::passes

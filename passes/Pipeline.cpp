#include "passes/Pipeline.h"

#include "ir/Error.h"
#include "ir/Verifier.h"

namespace xrqc::passes {
namespace {

void checkMayBeDisabled(const std::string &name) {
  const auto *pass = llvm::find_if(allPasses(), [&](const Pass &each) { return each.name == name; });
  if (pass == allPasses().end())
    throw ir::Error(ir::Fault::Usage,
                    "there is no pass '" + name + "'; 'xrqc compile --list-passes' lists them");
  if (pass->required)
    throw ir::Error(ir::Fault::Usage, "the pass '" + name + "' cannot be disabled: the answer depends on it");
}

void verifyAfter(std::string_view stage, const ir::Plan &plan) {
  if (std::optional<std::string> problem = ir::verify(plan))
    throw std::logic_error("the plan is broken after " + std::string(stage) + ": " + *problem);
}

} // namespace

llvm::ArrayRef<Pass> allPasses() {
  constexpr bool required = true;
  static constexpr Pass passes[] = {
      {"fold-empty", foldEmpty, "answers an unsatisfiable pattern without a request"},
      {"join-hierarchies", joinHierarchies, "keeps RDFS hierarchies that fit no request with the runtime",
       required},
      {"split-components", splitComponents, "makes one fetch of each connected set of triple patterns"},
      {"push-filters", pushFilters, "moves each filter down to where its variables are settled"},
      {"push-xml-predicates", pushXmlPredicates,
       "turns filters on XML values into conditions of the pattern"},
      {"separate-unsafe-joins", separateUnsafeJoins, "keeps from an endpoint the joins that it gets wrong",
       required},
      {"push-rdf-subtrees", pushRdfSubtrees, "hands the largest RDF-only subtrees to the endpoint"},
      {"bind-equalities", bindEqualities, "turns a comparison with IRIs into a look-up"},
      {"fuse-xml-joins", fuseXmlJoins, "leaves value joins to an XML store that is faster at them"},
      {"push-projections", pushProjections, "drops the variables and duplicates that nothing needs"},
      {"join-by-conditions", joinByConditions, "pairs the inputs that an equality or a range relates"},
      {"plan-services", planServices, "hands each SERVICE as much of its pattern as any endpoint gets right"},
      {"plan-xquery-filters", planXQueryFilters, "runs an XQueryFILTER before, beside or after its input"},
      {"plan-joins", planJoins, "orders the joins, and gives each its direction and method", required},
      {"prune-documents", pruneDocuments, "drops tuples that bind one tree pattern in several documents"},
      {"prune-paths", prunePaths, "drops tuples whose node URIs contradict the pattern's paths"},
      {"push-guards", pushGuards, "lets the endpoint drop the rows that path pruning would"},
      {"estimate-costs", estimateCosts, "notes the expected rows and time of each operator"},
      {"reformulate-rdfs", reformulateRdfs, "rewrites triple patterns to match entailed triples", required},
  };
  return passes;
}

ir::Plan runPipeline(ir::Plan plan, const PassContext &context, const PipelineOptions &options) {
  for (const std::string &name : options.disabled)
    checkMayBeDisabled(name);
  verifyAfter("lowering", plan);
  for (const Pass &pass : allPasses()) {
    if (llvm::is_contained(options.disabled, pass.name))
      continue;
    plan = pass.run(std::move(plan), context);
    verifyAfter(pass.name, plan);
    if (options.afterPass)
      options.afterPass(pass, plan);
  }
  return plan;
}

} // namespace xrqc::passes

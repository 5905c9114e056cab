#include "ir/RdfsSchema.h"
#include "stores/sparql/Describe.h"
#include "stores/sparql/Fetcher.h"

namespace xrqc::stores::sparql {
namespace {

std::vector<ir::TripleShape> triplesOf(Session &session, const ir::Dataset &dataset,
                                       const std::vector<ir::Term> &predicates,
                                       const runtime::Cancellation &cancellation) {
  ir::Plan plan;
  plan.dataset = dataset;
  const ir::VarId subject = plan.addVariable("s"), predicate = plan.addVariable("p"),
                  object = plan.addVariable("o");
  ir::TermRows listed{.variables = ir::variablesOf(predicate)};
  for (const ir::Term &each : predicates)
    listed.rows.push_back({each});
  const ir::OpId join = plan.add(
      ir::Join{{plan.add(ir::Values{listed}), plan.add(ir::Triples{{{subject, predicate, object}}})}});
  const ir::OpId body =
      plan.add(ir::Project{join, ir::variablesOf(llvm::ArrayRef<ir::VarId>{subject, predicate, object})});

  std::vector<ir::TripleShape> triples;
  for (std::vector<ir::Term> &row : fetchTerms(session, plan, body, cancellation).rows)
    triples.push_back({std::move(row[0]), std::move(row[1]), std::move(row[2])});
  llvm::sort(triples);
  return triples;
}

} // namespace

std::vector<ir::TripleShape> readSchema(Session &session, const ir::Dataset &dataset,
                                        const runtime::Cancellation &cancellation) {
  std::vector<ir::Term> predicates = ir::RdfsSchema({}).predicates();
  for (;;) {
    std::vector<ir::TripleShape> triples = triplesOf(session, dataset, predicates, cancellation);
    std::vector<ir::Term> needed = ir::RdfsSchema(triples).predicates();
    if (needed.size() <= predicates.size())
      return triples;
    predicates = std::move(needed);
  }
}

} // namespace xrqc::stores::sparql

#include "backends/xquery/graph/GraphQueries.h"

#include "backends/xquery/graph/Solutions.h"
#include "backends/xquery/graph/TermTests.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Analysis.h"
#include "ir/Error.h"
#include "ir/Printer.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

Expr rowOf(Solutions &solutions, const ir::Variables &variables, const char *spelling) {
  std::vector<Expr> fields;
  fields.reserve(variables.size());
  for (ir::VarId variable : variables)
    fields.push_back(solutions.module().local(spelling, {solutions.termOf(variable)}));
  return solutions.module().local("row", {sequence(std::move(fields))});
}

Expr sliced(Expr items, const ir::Slice *slice) {
  if (!slice)
    return items;
  // Positions are doubles, and no answer is as long as this.
  constexpr uint64_t most = uint64_t{1} << 50;
  return call("subsequence", {std::move(items), atom(std::to_string(std::min(slice->offset, most) + 1)),
                              atom(std::to_string(std::min(slice->limit.value_or(most), most)))});
}

Expr answerTable(const ir::Plan &plan, Solutions &solutions, const ir::Slice *slice) {
  std::vector<std::string> names;
  names.reserve(plan.head.size());
  for (ir::VarId variable : plan.head)
    names.push_back("?" + plan[variable].name);
  const Expr rows = solutions.forEach(plan.head, rowOf(solutions, plan.head, "spelled"));
  return sequence({literal(llvm::join(names, "\t") + "\n"), sliced(call("distinct-values", {rows}), slice)});
}

/// Each solution is an array of terms over the variables, and has a number that names its new blank nodes.
Expr answerGraph(const ir::Plan &plan, Solutions &solutions, const ir::Variables &variables,
                 const ir::Slice *slice) {
  Module &module = solutions.module();
  const std::string solution = module.newName("solution"), number = module.newName("number");
  std::vector<Expr> terms, triples;
  terms.reserve(variables.size());
  for (ir::VarId variable : variables)
    terms.push_back(solutions.termOf(variable));
  const Expr distinct = module.local("distinct", {solutions.forEach(variables, array(std::move(terms)))});

  std::map<std::string, size_t> blanks;
  auto fill = [&](const ir::TermOrVariable &position) {
    if (const auto *variable = std::get_if<ir::VarId>(&position)) {
      if (!variables.contains(*variable))
        return literal("");
      return atom(module.nameOf(*variable));
    }
    const auto &term = std::get<ir::Term>(position);
    if (term.kind != ir::TermKind::Blank)
      return literal(encodeTerm(term));
    const size_t blank = blanks.try_emplace(term.text, blanks.size() + 1).first->second;
    return infix("||", {literal("_: new" + std::to_string(blank) + "-"), atom(number)});
  };
  triples.reserve(plan.construct.triples.size());
  for (const ir::TriplePattern &pattern : plan.construct.triples)
    triples.push_back(array({fill(pattern.subject), fill(pattern.predicate), fill(pattern.object)}));
  Clauses clauses = {forClause(solution + " at " + number, sliced(distinct, slice))};
  for (size_t index = 0; index < variables.size(); ++index)
    clauses.push_back(
        letClause(module.nameOf(variables[index]), call(solution, {atom(std::to_string(index + 1))})));
  return module.local("graph", {flwor(std::move(clauses), sequence(std::move(triples)))});
}

ir::Error notStandalone(const std::string &what) {
  return {ir::Fault::Usage,
          "--standalone cannot compile " + what +
              "; it takes triple patterns, tree patterns and simple filters, with LIMIT and OFFSET"};
}

/// What keeps the operator from being a conjunction.
std::string obstacleAt(const ir::Plan &plan, ir::OpId id) {
  if (const auto *above = plan.getIf<ir::Filter>(id); above && !conjunctionOf(plan, above->input))
    return obstacleAt(plan, above->input);
  if (const auto *join = plan.getIf<ir::Join>(id))
    for (ir::OpId input : join->inputs)
      if (!conjunctionOf(plan, input) || plan.getIf<ir::Filter>(input))
        return obstacleAt(plan, input);
  return "'" + ir::formatOperator(plan, id) + "'";
}

} // namespace

std::string generate(const ir::Plan &plan, const ir::FetchRdf &fetch, const GraphSource &graph,
                     const Target &target, const ir::TermRows *keys) {
  ir::TermRows sample;
  if (!fetch.keys.variables.empty())
    sample = {ir::variablesOf(fetch.keys.variables.getArrayRef().take_front()),
              {{ir::Term::literal("sample")}}};
  const Conjunction conjunction = conjunctionOf(plan, fetch.body).value();
  Solutions solutions(plan, conjunction, graph, target, keys ? *keys : sample);
  Expr rows = solutions.forEach(fetch.distinct ? fetch.outputs : conjunction.outputs,
                                rowOf(solutions, fetch.outputs, "field"));
  // With all the variables, no row repeats.
  if (fetch.distinct && !ir::isSubset(conjunction.outputs, fetch.outputs))
    rows = call(fetch.outputs.empty() ? "head" : "distinct-values", {rows});
  return solutions.module().finish(rows);
}

void requireOneGraph(const ir::Plan &plan, const std::string &holder) {
  const bool hasGraph = llvm::any_of(ir::postOrder(plan, plan.root), [&](ir::OpId id) {
    const auto *fetch = plan.getIf<ir::FetchRdf>(id);
    const auto *triples = plan.getIf<ir::Triples>(fetch ? fetch->body : id);
    return triples && triples->graph;
  });
  if (hasGraph || plan.dataset.isSpecified())
    throw ir::Error(ir::Fault::Usage, holder + " has no named graphs, so it takes no " +
                                          (hasGraph ? "GRAPH" : "FROM, --graph or --named-graph") +
                                          "; query the RDF files, a store file or a SPARQL endpoint");
}

std::string generateStandalone(const ir::Plan &lowered, const GraphSource &graph, const Target &target) {
  requireOneGraph(lowered, "a standalone query");
  if (lowered.describes)
    throw notStandalone("DESCRIBE");
  const auto *slice = lowered.getIf<ir::Slice>(lowered.root);
  ir::OpId core = slice ? slice->input : lowered.root;
  if (const auto *distinct = lowered.getIf<ir::Distinct>(core))
    core = distinct->input;
  else if (lowered.form == ir::QueryForm::Select)
    throw notStandalone("a SELECT that keeps duplicate rows");
  if (const auto *project = lowered.getIf<ir::Project>(core))
    core = project->input;
  const std::optional<Conjunction> conjunction = conjunctionOf(lowered, core);
  if (!conjunction)
    throw notStandalone(obstacleAt(lowered, core));
  if (conjunction->bindsPlaces())
    throw notStandalone("{order …}");
  if (!lowered.construct.trees.empty())
    throw notStandalone("an XML template");
  if (lowered.form == ir::QueryForm::Ask && slice && (slice->offset > 0 || slice->limit == 0))
    throw notStandalone("an ASK with LIMIT or OFFSET");
  for (const ir::Expression &condition : conjunction->filters) {
    if (canTest(lowered, *conjunction, condition))
      continue;
    ir::Plan shown = lowered;
    throw notStandalone("'" + ir::formatOperator(shown, shown.add(ir::Filter{core, condition})) + "'");
  }

  const ir::TermRows noKeys;
  Solutions solutions(lowered, *conjunction, graph, target, noKeys);
  if (lowered.form == ir::QueryForm::Select)
    return solutions.module().finish(answerTable(lowered, solutions, slice));
  if (lowered.form == ir::QueryForm::Construct)
    return solutions.module().finish(answerGraph(lowered, solutions, conjunction->outputs, slice));
  return solutions.module().finish(
      infix("||", {call("exists", {solutions.forEach({}, atom("1"))}), literal("\n")}));
}

} // namespace xrqc::backends::xquery

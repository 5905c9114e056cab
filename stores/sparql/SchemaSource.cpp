#include "stores/sparql/SchemaSource.h"

#include "stores/sparql/Fetcher.h"
#include "stores/sparql/Requester.h"

namespace xrqc::stores::sparql {
namespace {

ir::TermRows columnOfTerms(ir::VarId variable, llvm::ArrayRef<ir::Term> terms) {
  ir::TermRows column{.variables = ir::variablesOf(variable)};
  for (const ir::Term &term : terms)
    column.rows.push_back({term});
  return column;
}

std::vector<ir::Term> termsOfColumn(ir::TermRows column) {
  std::vector<ir::Term> terms;
  terms.reserve(column.rows.size());
  for (std::vector<ir::Term> &row : column.rows)
    terms.push_back(std::move(row[0]));
  return terms;
}

/// The pattern that has `near` at this end.
ir::TriplePattern patternFrom(TripleEnd end, ir::TermOrVariable near, ir::TermOrVariable predicate,
                              ir::TermOrVariable far) {
  if (end == TripleEnd::Object)
    std::swap(near, far);
  return {std::move(near), std::move(predicate), std::move(far)};
}

ir::Expression blankNodeTest(ir::VarId variable) {
  return {ir::Call{ir::Function::IsBlank, {{variable}}}};
}

} // namespace

struct SchemaSource::Question {
  explicit Question(const ir::Dataset &dataset) { plan.dataset = dataset; }

  ir::OpId triplesWith(Terms predicates) {
    return plan.add(ir::Join{{plan.add(ir::Values{columnOfTerms(predicate, predicates)}),
                              plan.add(ir::Triples{{{subject, predicate, object}}})}});
  }

  ir::Plan plan;
  ir::VarId subject = plan.addVariable("s"), predicate = plan.addVariable("p"),
            object = plan.addVariable("o");
  ir::Variables triple = ir::variablesOf(std::vector{subject, predicate, object});
  /// They go as those of a bind join do, in as many requests as the endpoint needs.
  std::optional<ir::TermRows> keys;
};

ir::TermRows SchemaSource::rowsOf(Question &question, ir::OpId body, const ir::Variables &outputs) {
  const ir::FetchRdf fetch{.body = body, .outputs = outputs};
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  const runtime::Table keys = question.keys ? runtime::internRows(*question.keys, pool) : runtime::Table();
  runtime::Table rows(outputs);
  runFetch(session_, fetch, {question.plan, question.keys ? &keys : nullptr, pool, cancellation_, traffic},
           [&](const runtime::Table &batch) {
             rows.append(batch);
             return true;
           });
  return runtime::termRows(rows, pool);
}

SchemaSource::Triples SchemaSource::triplesOf(ir::TermRows rows) {
  const std::string scope = std::to_string(++calls_) + "-";
  Triples triples;
  triples.reserve(rows.rows.size());
  for (std::vector<ir::Term> &row : rows.rows) {
    for (ir::Term &term : row)
      if (term.kind == ir::TermKind::Blank)
        term.text.insert(0, scope);
    triples.push_back({std::move(row[0]), std::move(row[1]), std::move(row[2])});
  }
  llvm::sort(triples);
  return triples;
}

SchemaSource::Triples SchemaSource::all(Terms predicates) {
  Question question(dataset_);
  return triplesOf(rowsOf(question, question.triplesWith(predicates), question.triple));
}

std::optional<SchemaSource::Triples> SchemaSource::allIfFew(Terms predicates, uint64_t limit) {
  Question question(dataset_);
  const ir::FetchRdf fetch{.body = question.triplesWith(predicates), .outputs = question.triple};
  runtime::ValuePool pool;
  runtime::Traffic traffic;
  const runtime::FetchContext context{question.plan, nullptr, pool, cancellation_, traffic};
  const Rows reply = Requester(session_, fetch, context).first({.limit = limit}, cancellation_);
  if (reply.size >= limit || reply.isCut)
    return std::nullopt;
  ir::TermRows rows;
  for (size_t row = 0; row < reply.size; ++row)
    rows.rows.push_back({pool.term(reply[row][0]), pool.term(reply[row][1]), pool.term(reply[row][2])});
  return triplesOf(std::move(rows));
}

SchemaSource::Triples SchemaSource::withBlankNodes(Terms predicates) {
  Question question(dataset_);
  const ir::Call test{ir::Function::Or, {blankNodeTest(question.subject), blankNodeTest(question.object)}};
  const ir::OpId body = question.plan.add(ir::Filter{question.triplesWith(predicates), {test}});
  return triplesOf(rowsOf(question, body, question.triple));
}

/// Given a list of predicates beside the keys, Oxigraph reads every triple. So each predicate has a branch of
/// a union, with a column of its own for the far end.
SchemaSource::Triples SchemaSource::touching(Terms predicates, TripleEnd end, Terms terms) {
  if (terms.empty())
    return {};
  Question question(dataset_);
  ir::Plan &plan = question.plan;
  const ir::VarId near = plan.addVariable("near");
  question.keys = columnOfTerms(near, terms);
  ir::Variables columns = ir::variablesOf(near);
  ir::Union branches;
  for (const ir::Term &predicate : predicates) {
    columns.insert(plan.addVariable("far"));
    branches.inputs.push_back(plan.add(ir::Triples{{patternFrom(end, near, predicate, columns.back())}}));
  }
  const ir::TermRows found = rowsOf(question, plan.add(std::move(branches)), columns);
  ir::TermRows triples;
  for (const std::vector<ir::Term> &row : found.rows)
    for (const auto &[predicate, far] : llvm::zip(predicates, llvm::drop_begin(row)))
      if (far.kind != ir::TermKind::Unbound)
        triples.rows.push_back(end == TripleEnd::Subject ? std::vector{row[0], predicate, far}
                                                         : std::vector{far, predicate, row[0]});
  return triplesOf(std::move(triples));
}

std::vector<ir::Term> SchemaSource::predicatesAt(TripleEnd end, const ir::Term &term) {
  Question question(dataset_);
  const ir::VarId far = end == TripleEnd::Subject ? question.object : question.subject;
  const ir::OpId body = question.plan.add(ir::Triples{{patternFrom(end, term, question.predicate, far)}});
  return termsOfColumn(rowsOf(question, body, ir::variablesOf(question.predicate)));
}

std::vector<ir::Term> SchemaSource::predicatesPastBlankNodes(const ir::Term &predicate, TripleEnd end,
                                                             Terms terms) {
  Question question(dataset_);
  ir::Plan &plan = question.plan;
  const ir::VarId near = plan.addVariable("near"), blank = plan.addVariable("blank"),
                  far = plan.addVariable("far");
  question.keys = columnOfTerms(near, terms);
  const ir::OpId steps = plan.add(ir::Triples{
      {patternFrom(end, near, predicate, blank), patternFrom(end, blank, question.predicate, far)}});
  return termsOfColumn(rowsOf(question, plan.add(ir::Filter{steps, blankNodeTest(blank)}),
                              ir::variablesOf(question.predicate)));
}

} // namespace xrqc::stores::sparql

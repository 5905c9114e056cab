#include "backends/sparql/Translator.h"
#include "ir/Analysis.h"
#include "ir/RdfAnalysis.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace xrqc::backends::sparql {
namespace {

/// OPTIONAL, MINUS and BIND act on all that precedes them in their group.
bool actsOnPreceding(const ast::Element &element) {
  const auto *nested = std::get_if<ast::Nested>(&element.node);
  return std::holds_alternative<ast::Bind>(element.node) ||
         (nested && (nested->keyword == "OPTIONAL" || nested->keyword == "MINUS"));
}

void joinInto(ast::Group &group, ast::Group other) {
  if (!group.elements.empty() && llvm::any_of(other.elements, actsOnPreceding))
    other = groupOf(ast::Nested{"", std::move(other)});
  for (ast::Element &element : extensible(std::move(other)).elements)
    group.elements.push_back(std::move(element));
}

/// The objects that may be integers, on which an IN test fails.
ir::Variables fragileVariables(const ir::Plan &plan, ir::OpId body) {
  ir::Variables found;
  for (ir::OpId id : ir::postOrder(plan, body)) {
    if (const auto *triples = plan.getIf<ir::Triples>(id))
      for (const ir::TriplePattern &pattern : triples->patterns)
        if (const auto *object = std::get_if<ir::VarId>(&pattern.object); object && !isTyping(pattern))
          found.insert(*object);
  }
  return found;
}

bool takesListedValues(const ir::Plan &plan, ir::OpId id, ir::VarId variable) {
  if (plan.getIf<ir::Values>(id))
    return ir::certainlyBound(plan, id).contains(variable);
  return (plan.getIf<ir::Join>(id) || plan.getIf<ir::Filter>(id)) &&
         llvm::any_of(ir::inputsOf(plan[id]),
                      [&](ir::OpId input) { return takesListedValues(plan, input, variable); });
}

/// Whether no two of the operator's solutions are alike, the variables that it hides included.
bool yieldsASet(const ir::Plan &plan, ir::OpId id) {
  return plan.getIf<ir::Distinct>(id) ||
         (!plan.getIf<ir::Union>(id) && !plan.getIf<ir::Group>(id) && !plan.getIf<ir::Slice>(id) &&
          !plan.getIf<ir::Service>(id) &&
          llvm::all_of(ir::inputsOf(plan[id]), [&](ir::OpId input) { return yieldsASet(plan, input); }));
}

} // namespace

ast::Group extensible(ast::Group group) {
  const bool hasFixedFilter = llvm::any_of(group.elements, [](const ast::Element &element) {
    const auto *filter = std::get_if<ast::Filter>(&element.node);
    return filter && !filter->isMovable;
  });
  if (hasFixedFilter)
    return groupOf(ast::Nested{"", std::move(group)});
  return group;
}

Translator::Translator(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target, Speller &spell)
    : plan_(plan), target_(target), spell_(spell),
      fragile_(target.has(Trait::FailsOnInWithNumbers) ? fragileVariables(plan, fetch.body)
                                                       : ir::Variables()),
      countsRows_(!fetch.distinct) {}

/// A list of IRIs. In a subquery, it is not turned into an IN test.
ast::Element Translator::valuesOf(ir::VarId variable, ast::Values values) const {
  if (!fragile_.contains(variable))
    return {std::move(values)};
  ast::Select query{.columns = values.variables};
  query.where = groupOf(std::move(values));
  return {std::move(query)};
}

/// A list of literals. A server that is only suspected of having two kinds of string may find a string listed
/// twice, and would then double its rows.
ast::Element Translator::literalsOf(ast::Values values) const {
  if (!countsRows_ || !target_.has(Trait::HasTwoKindsOfString) || target_.has(Trait::LosesRowsBesideDistinct))
    return {std::move(values)};
  ast::Select query{.distinct = true, .columns = values.variables};
  query.where = groupOf(std::move(values));
  return {std::move(query)};
}

ast::Group Translator::patternWithoutRepeats(ir::OpId id, const KeyBlock *keys) {
  const llvm::SaveAndRestore<bool> uncounted(countsRows_, false);
  return groupOf(ast::Select{
      .distinct = true, .columns = columns(ir::mentionedVariables(plan_, id)), .where = pattern(id, keys)});
}

ast::Group Translator::pattern(ir::OpId id, const KeyBlock *keys) {
  if (countsRows_ && target_.mergesGraphs && target_.has(Trait::RepeatsTriplesOfGraphs) &&
      !plan_.getIf<ir::Distinct>(id) && !plan_.getIf<ir::Values>(id) && yieldsASet(plan_, id))
    return patternWithoutRepeats(id, keys);
  return std::visit(
      [&](const auto &node) -> ast::Group {
        if constexpr (requires { translate(node, keys); })
          return translate(node, keys);
        else if constexpr (requires { translate(node); })
          return restricted(translate(node), keys);
        else
          llvm_unreachable("this operator does not occur in the body of a fetch");
      },
      plan_[id]);
}

std::vector<std::string> Translator::columns(const ir::Variables &variables) {
  if (variables.empty())
    return {"(1 AS " + spell_.newVariable("found") + ")"};
  return spell_(variables);
}

ast::Element Translator::keySource(const KeyBlock &keys, const std::string &variable) {
  auto iri = [&](std::string_view text) { return spell_(ir::Term::iri(text)); };
  if (!keys.storedAs.empty())
    return {ast::Nested{"GRAPH " + iri(keys.storedAs.substr(0, keys.storedAs.find('#'))),
                        groupOf(ast::Triple{iri(keys.storedAs), iri(temporaryPredicate), variable})}};
  ast::Values values{.variables = {variable}};
  values.cells.reserve(keys.keys.size());
  for (const ir::Term &key : keys.keys)
    values.cells.push_back(spell_(key));
  // A block of one row may become a comparison. That finds no blank node and, across a union, no
  // literal with a language. So it gets a second key, which matches nothing.
  if (keys.keys.size() == 1 && keys.keys[0].kind == ir::TermKind::Blank)
    values.cells.push_back(iri(temporaryPredicate));
  else if (keys.keys.size() == 1 && target_.has(Trait::MishandlesSingleValue) &&
           keys.keys[0].tag.starts_with('@'))
    values.cells.push_back(spell_(ir::Term::literal(temporaryPredicate)));
  values.rows = values.cells.size();
  if (llvm::any_of(keys.keys, [](const ir::Term &key) { return key.kind == ir::TermKind::Literal; }))
    return literalsOf(std::move(values));
  return valuesOf(keys.variable, std::move(values));
}

ast::Group Translator::restricted(ast::Group group, const KeyBlock *keys) {
  if (!keys)
    return group;
  const std::string variable = spell_(keys->variable);
  if (keys->match == KeyBlock::Match::LiteralPrefix) {
    group.elements.push_back({ast::Filter{"isLITERAL(" + variable + ") && STRSTARTS(STR(" + variable + "), " +
                                          spell_(keys->keys.front()) + ")"}});
    return group;
  }
  const bool byString = keys->match == KeyBlock::Match::String;
  const std::string key = byString ? spell_.newVariable("key") : variable;
  ast::Group result{{keySource(*keys, key)}};
  joinInto(result, std::move(group));
  if (byString)
    result.elements.push_back({ast::Filter{"STR(" + variable + ") = " + key}});
  return result;
}

ast::Group Translator::translate(const ir::Values &values) {
  const ir::TermRows &table = values.table;
  if (table.rows.empty())
    return groupOf(ast::Filter{"1 = 0", false});
  if (table.variables.empty() && table.rows.size() == 1)
    return {};
  ast::Values block{.variables = spell_(table.variables), .rows = table.rows.size()};
  for (const std::vector<ir::Term> &row : table.rows)
    for (const ir::Term &term : row)
      block.cells.push_back(spell_(term));
  if (unionDepth_ == 0 && table.variables.size() == 1 &&
      llvm::all_of(table.rows, [](const auto &row) { return row[0].kind == ir::TermKind::Iri; }))
    return {{valuesOf(table.variables[0], std::move(block))}};
  return groupOf(std::move(block));
}

ast::Group Translator::translate(const ir::Union &alternatives) {
  std::vector<ir::OpId> inputs = alternatives.inputs;
  if (unlisted_)
    llvm::erase_if(inputs, [&](ir::OpId input) { return takesListedValues(plan_, input, *unlisted_); });
  if (inputs.size() < 2)
    return inputs.empty() ? translate(ir::Values{}) : pattern(inputs[0]);
  ast::Union result;
  result.branches.reserve(inputs.size());
  ++unionDepth_;
  for (ir::OpId input : inputs)
    result.branches.push_back(pattern(input));
  --unionDepth_;
  return groupOf(std::move(result));
}

/// The step is one triple pattern, or a union of such steps.
std::string Translator::path(ir::OpId step, ir::VarId from, ir::VarId to) {
  if (const auto *alternatives = plan_.getIf<ir::Union>(step)) {
    auto branch = [&](ir::OpId input) { return path(input, from, to); };
    return "(" + llvm::join(llvm::to_vector(llvm::map_range(alternatives->inputs, branch)), " | ") + ")";
  }
  const ir::TriplePattern &edge = std::get<ir::Triples>(plan_[step]).patterns.at(0);
  const std::string predicate = spell_(edge.predicate);
  return edge.subject == ir::TermOrVariable(from) ? predicate : "(^" + predicate + ")";
}

ast::Group Translator::translate(const ir::Closure &closure) {
  ast::Group group;
  ast::Triple triple{place(closure.subject, group),
                     path(closure.step, closure.from, closure.to) +
                         "?*+"[static_cast<size_t>(closure.repeat)],
                     place(closure.object, group)};
  group.elements.push_back({std::move(triple)});
  return group;
}

ast::Group Translator::translate(const ir::Slice &slice) {
  ast::Select query{
      .columns = columns(ir::outputsOf(plan_, slice.input)), .offset = slice.offset, .limit = slice.limit};
  ir::OpId id = slice.input;
  if (const auto *distinct = plan_.getIf<ir::Distinct>(id)) {
    query.distinct = true;
    id = distinct->input;
  }
  while (const auto *project = plan_.getIf<ir::Project>(id))
    id = project->input;
  if (const auto *order = plan_.getIf<ir::Order>(id))
    for (const ir::SortKey &key : order->keys)
      query.orderBy.push_back((key.descending ? "DESC(" : "ASC(") + expression(key.expression) + ")");
  // Only statistics and bounded counts have a LIMIT, and they need not be exact.
  const llvm::SaveAndRestore<bool> uncounted(countsRows_, false);
  query.where = pattern(id);
  return groupOf(std::move(query));
}

ast::Group Translator::translate(const ir::Join &join, const KeyBlock *keys) {
  std::vector<ir::OpId> inputs = join.inputs;
  if (keys) {
    auto keyed = llvm::find_if(
        inputs, [&](ir::OpId input) { return ir::certainlyBound(plan_, input).contains(keys->variable); });
    std::rotate(inputs.begin(), keyed, keyed + 1);
  }
  ast::Group group;
  for (ir::OpId input : inputs)
    joinInto(group, pattern(input, input == inputs.front() ? keys : nullptr));
  return group;
}

ast::Group Translator::translate(const ir::LeftJoin &join, const KeyBlock *keys) {
  ast::Group group = extensible(pattern(join.left, keys));
  ast::Group optional = extensible(pattern(join.right));
  if (join.condition)
    optional.elements.push_back({ast::Filter{expression(*join.condition)}});
  group.elements.push_back({ast::Nested{"OPTIONAL", std::move(optional)}});
  return group;
}

ast::Group Translator::translate(const ir::Minus &minus, const KeyBlock *keys) {
  ast::Group group = extensible(pattern(minus.left, keys));
  const llvm::SaveAndRestore<bool> uncounted(countsRows_, false);
  group.elements.push_back({ast::Nested{"MINUS", pattern(minus.right)}});
  return group;
}

ast::Group Translator::translate(const ir::Filter &filter, const KeyBlock *keys) {
  ast::Group group = pattern(filter.input, keys);
  const bool isMovable =
      ir::isSubset(ir::variablesOf(plan_, filter.condition), ir::certainlyBound(plan_, filter.input));
  group.elements.push_back({ast::Filter{expression(filter.condition), isMovable}});
  return group;
}

ast::Group Translator::translate(const ir::Extend &extend, const KeyBlock *keys) {
  ast::Group group = extensible(pattern(extend.input, keys));
  group.elements.push_back({ast::Bind{expression(extend.expression), spell_(extend.variable)}});
  return group;
}

/// No other part of a plan has the variables that a projection hides, so it needs no subquery.
ast::Group Translator::translate(const ir::Project &project, const KeyBlock *keys) {
  return pattern(project.input, keys);
}

/// Only a Slice sees the order of its input.
ast::Group Translator::translate(const ir::Order &order, const KeyBlock *keys) {
  return pattern(order.input, keys);
}

ast::Group Translator::translate(const ir::Distinct &distinct, const KeyBlock *keys) {
  const ir::Variables outputs = ir::outputsOf(plan_, distinct.input);
  const llvm::SaveAndRestore<bool> uncounted(countsRows_, false);
  return groupOf(ast::Select{.distinct = !outputs.empty(),
                             .columns = columns(outputs),
                             .where = pattern(distinct.input, keys),
                             .limit = outputs.empty() ? std::optional<uint64_t>(1) : std::nullopt});
}

ast::Group Translator::translate(const ir::Group &group, const KeyBlock *keys) {
  const llvm::SaveAndRestore<bool> counted(countsRows_, true);
  ast::Select query{
      .columns = spell_(group.keys), .where = pattern(group.input, keys), .groupBy = spell_(group.keys)};
  for (const ir::Aggregate &each : group.aggregates)
    query.columns.push_back("(" + aggregate(each) + " AS " + spell_(each.result) + ")");
  if (query.columns.empty())
    query.columns.push_back("(COUNT(*) AS " + spell_.newVariable("count") + ")");
  return groupOf(std::move(query));
}

} // namespace xrqc::backends::sparql

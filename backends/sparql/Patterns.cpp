#include "backends/sparql/Translator.h"
#include "ir/Analysis.h"
#include "ir/RdfAnalysis.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::sparql {
namespace {

template <typename Node>
ast::Group groupOf(Node node) {
  ast::Group group;
  group.elements.push_back({std::move(node)});
  return group;
}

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

/// The datatypes that Virtuoso matches by value, so that 1 finds 1.0 and true, and a year finds its first
/// day.
bool isMatchedByValue(std::string_view datatype) {
  constexpr std::string_view names = " boolean integer decimal float double long int short byte"
                                     " nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger"
                                     " unsignedLong unsignedInt unsignedShort unsignedByte"
                                     " date dateTime time gYear gYearMonth duration dayTimeDuration"
                                     " yearMonthDuration ";
  return datatype.starts_with(ir::vocabulary::xsd) &&
         names.find(" " + std::string(datatype.substr(ir::vocabulary::xsd.size())) + " ") != names.npos;
}

bool isTyping(const ir::TriplePattern &pattern) {
  return pattern.predicate == ir::TermOrVariable(ir::Term::iri(ir::vocabulary::rdfType));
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

Translator::Translator(const ir::Plan &plan, ir::OpId body, const Target &target, Speller &spell)
    : plan_(plan), target_(target), spell_(spell),
      fragile_(target.isVirtuoso() ? fragileVariables(plan, body) : ir::Variables()) {}

/// A list of IRIs. In a subquery, Virtuoso leaves it a list.
ast::Element Translator::valuesOf(ir::VarId variable, ast::Values values) const {
  if (!fragile_.contains(variable))
    return {std::move(values)};
  ast::Select query{.columns = values.variables};
  query.where = groupOf(std::move(values));
  return {std::move(query)};
}

ast::Group Translator::pattern(ir::OpId id, const KeyBlock *keys) {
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
  // Virtuoso turns a block of one row into a comparison. That finds no blank node and, across a union, no
  // literal with a language. So it gets a second key, which matches nothing.
  if (keys.keys.size() == 1 && keys.keys[0].kind == ir::TermKind::Blank)
    values.cells.push_back(iri(temporaryPredicate));
  else if (keys.keys.size() == 1 && target_.isVirtuoso() && keys.keys[0].tag.starts_with('@'))
    values.cells.push_back(spell_(ir::Term::literal(temporaryPredicate)));
  values.rows = values.cells.size();
  if (llvm::any_of(keys.keys, [](const ir::Term &key) { return key.kind == ir::TermKind::Literal; }))
    return {std::move(values)};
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

std::string Translator::virtuosoLiteral(const ir::Term &literal, ast::Group &group) {
  if (!literal.tag.empty() && !isMatchedByValue(literal.tag))
    return spell_(literal);
  std::string variable = spell_.newVariable("value");
  if (literal.tag.empty()) {
    const ir::Term typed{literal.kind, literal.text, std::string(ir::vocabulary::xsdString)};
    group.elements.push_back({ast::Values{{variable}, {spell_(literal), spell_(typed)}, 2}});
    return variable;
  }
  // It keeps a boolean as a number, and compares it with no boolean constant.
  const bool isBoolean = literal.tag == ir::vocabulary::xsdBoolean;
  const std::string value = !isBoolean                                      ? spell_(literal)
                            : literal.text == "true" || literal.text == "1" ? "1"
                                                                            : "0";
  // Given "=", it would put the constant in the variable's place, and test the constant's datatype.
  group.elements.push_back(
      {ast::Filter{variable + " >= " + value + " && " + variable + " <= " + value + " && DATATYPE(" +
                   variable + ") = " + spell_(ir::Term::iri(literal.tag))}});
  return variable;
}

std::string Translator::place(const ir::TermOrVariable &place, ast::Group &group) {
  const auto *term = std::get_if<ir::Term>(&place);
  if (term && term->kind == ir::TermKind::Literal && target_.isVirtuoso())
    return virtuosoLiteral(*term, group);
  if (!term || term->kind != ir::TermKind::Iri || ir::isLegalIri(term->text))
    return spell_(place);
  // A lenient store may hold an IRI that no query can spell.
  std::string variable = spell_.newVariable("iri");
  group.elements.push_back({ast::Filter{"isIRI(" + variable + ") && STR(" + variable +
                                        ") = " + spell_(ir::Term::literal(term->text))}});
  return variable;
}

ast::Group Translator::translate(const ir::Triples &triples) {
  ast::Group group;
  for (const ir::TriplePattern &pattern : triples.patterns) {
    ast::Triple triple{place(pattern.subject, group),
                       isTyping(pattern) ? "a" : place(pattern.predicate, group),
                       place(pattern.object, group)};
    if (target_.seesTemporaryGraphs && std::holds_alternative<ir::VarId>(pattern.predicate))
      group.elements.push_back(
          {ast::Filter{triple.predicate + " != " + spell_(ir::Term::iri(temporaryPredicate))}});
    group.elements.push_back({std::move(triple)});
  }
  std::stable_partition(group.elements.begin(), group.elements.end(), [](const ast::Element &element) {
    return !std::holds_alternative<ast::Filter>(element.node);
  });
  return group;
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
  return groupOf(ast::Select{.distinct = !outputs.empty(),
                             .columns = columns(outputs),
                             .where = pattern(distinct.input, keys),
                             .limit = outputs.empty() ? std::optional<uint64_t>(1) : std::nullopt});
}

ast::Group Translator::translate(const ir::Group &group, const KeyBlock *keys) {
  ast::Select query{
      .columns = spell_(group.keys), .where = pattern(group.input, keys), .groupBy = spell_(group.keys)};
  for (const ir::Aggregate &each : group.aggregates)
    query.columns.push_back("(" + aggregate(each) + " AS " + spell_(each.result) + ")");
  if (query.columns.empty())
    query.columns.push_back("(COUNT(*) AS " + spell_.newVariable("count") + ")");
  return groupOf(std::move(query));
}

} // namespace xrqc::backends::sparql

#include "frontend/syntax/AstBuilder.h"

#include "frontend/Limits.h"
#include "frontend/syntax/Escapes.h"
#include "frontend/syntax/XQueryScanner.h"
#include "ir/Vocabulary.h"

namespace xrqc::frontend {
namespace {

Node iriNode(Range range, std::string_view iri) {
  return {Syntax::Iri, range, std::string(iri)};
}

Node typedLiteral(Range range, std::string_view text, std::string_view datatype) {
  return Node{Syntax::Literal, range, llvm::StringRef(text).str()}.with(iriNode(range, datatype));
}

Node withVariables(Node xquery, const SourceText &source) {
  const ScannedXQuery scanned = scanXQuery(source, xquery.range.begin);
  for (const ir::XQuery::Piece &piece : scanned.xquery.body)
    if (piece.kind == ir::XQuery::Piece::Kind::Parameter)
      xquery.children.push_back(
          {Syntax::Variable, {piece.place, piece.place + 1 + SourceText(piece.text).size()}, piece.text});
  return xquery;
}

} // namespace

Node AstBuilder::leaf(Syntax kind, Terminal *terminal) const {
  const Range range = rangeOf(terminal->getSymbol());
  return {kind, range, std::string(source_[range])};
}

Node AstBuilder::part(Node counted) {
  if (++parts_ > limits::parts)
    throw Problem{counted.range,
                  "the query has more than the limit of " + std::to_string(limits::parts) +
                      " patterns, steps, clauses and operators",
                  "VALUES and IN take long lists of terms"};
  return counted;
}

Node AstBuilder::build(P::QueryContext *query) {
  Node root = withAll(node(Syntax::Query, query), query->declaration());
  if (auto *ask = query->askQuery())
    return std::move(root).with(
        withAll(withBody(node(Syntax::Ask, ask), ask->group(), ask->modifiers()), ask->dataset()));
  if (auto *construct = query->constructQuery())
    return std::move(root).with(withAll(build(construct), construct->dataset()));
  if (auto *describe = query->describeQuery())
    return std::move(root).with(withAll(build(describe), describe->dataset()));
  if (auto *select = query->selectQuery())
    return std::move(root).with(withAll(build(select), select->dataset()));
  return std::move(root).with(build(query->ruleQuery()));
}

Node AstBuilder::build(P::DeclarationContext *declaration) {
  if (declaration->KW_BASE())
    return node(Syntax::Base, declaration).with(build(declaration->IRI()));
  Node prefix = leaf(Syntax::Prefix, declaration->PREFIXED_NAME());
  const size_t colon = prefix.text.find(':');
  if (colon + 1 < prefix.text.size())
    diagnostics_.error({prefix.range, "a prefix ends at its colon",
                        "did you mean " + quote(prefix.text.substr(0, colon + 1)) + "?"});
  prefix.text.resize(colon);
  return std::move(prefix).with(build(declaration->IRI()));
}

Node AstBuilder::build(P::SelectQueryContext *query) {
  Node projection = leaf(Syntax::Projection, query->KW_SELECT());
  projection.text = query->KW_DISTINCT() ? "DISTINCT" : query->KW_ALL() ? "ALL" : "";
  if (query->STAR())
    projection.children.push_back({Syntax::Star, rangeOf(query->STAR()->getSymbol())});
  return withBody(part(node(Syntax::Select, query)).with(withAll(std::move(projection), query->column())),
                  query->group(), query->modifiers());
}

Node AstBuilder::build(P::ColumnContext *column) {
  if (!column->expression())
    return build(column->VARIABLE());
  return part(node(Syntax::Alias, column)).with(build(column->expression())).with(build(column->VARIABLE()));
}

Node AstBuilder::build(P::ConstructQueryContext *query) {
  if (auto *body = query->constructTemplate())
    return withBody(node(Syntax::Construct, query).with(build(body)), query->group(), query->modifiers());
  Node construct = withBody(node(Syntax::Construct, query).with(node(Syntax::Template, query->group())),
                            query->group(), query->modifiers());
  for (const Node &element : construct[1].children) {
    if (element.kind == Syntax::Triple)
      construct.children.front().children.push_back(element);
    else
      diagnostics_.error({element.range, "CONSTRUCT WHERE takes only triple patterns",
                          "give a template: CONSTRUCT { … } WHERE { … }"});
  }
  return construct;
}

Node AstBuilder::build(P::DescribeQueryContext *query) {
  Node resources = leaf(Syntax::Projection, query->KW_DESCRIBE());
  resources.text.clear();
  if (query->STAR())
    resources.children.push_back({Syntax::Star, rangeOf(query->STAR()->getSymbol())});
  Node where = query->group() ? build(query->group()) : Node{Syntax::Group, resources.range};
  return withModifiers(node(Syntax::Describe, query)
                           .with(withAll(std::move(resources), query->resource()))
                           .with(std::move(where)),
                       query->modifiers());
}

Node AstBuilder::build(P::ResourceContext *resource) {
  return term(resource->start);
}

Node AstBuilder::build(P::DatasetContext *dataset) {
  return node(Syntax::From, dataset, dataset->KW_NAMED() ? "NAMED" : "").with(build(dataset->iri()));
}

Node AstBuilder::build(P::RuleQueryContext *rule) {
  Node body = withAll(node(Syntax::Group, rule), rule->atom());
  if (rule->VARIABLE().empty())
    return node(Syntax::Ask, rule).with(std::move(body));
  return node(Syntax::Select, rule, "rule")
      .with(withAll(node(Syntax::Projection, rule), rule->VARIABLE()))
      .with(std::move(body));
}

Node AstBuilder::build(P::AtomContext *atom) {
  if (atom->treePattern())
    return build(atom->treePattern());
  return part(node(Syntax::Triple, atom))
      .with(build(atom->term(0)))
      .with(build(atom->verb()))
      .with(build(atom->term(1)));
}

Node AstBuilder::withBody(Node query, P::GroupContext *where, P::ModifiersContext *modifiers) {
  return withModifiers(std::move(query).with(build(where)), modifiers);
}

Node AstBuilder::build(P::OrderByContext *orderBy) {
  return withAll(node(Syntax::OrderBy, orderBy), orderBy->sortKey());
}

Node AstBuilder::withModifiers(Node query, P::ModifiersContext *modifiers) {
  std::vector<Node> &clauses = query.children;
  if (auto *groupBy = modifiers->groupBy())
    clauses.push_back(withAll(node(Syntax::GroupBy, groupBy), groupBy->groupKey()));
  if (auto *having = modifiers->having()) {
    clauses.push_back(node(Syntax::Having, having));
    for (auto *condition : having->constraint())
      clauses.back().children.push_back(part(build(condition)));
  }
  if (auto *orderBy = modifiers->orderBy())
    clauses.push_back(build(orderBy));
  if (auto *limit = modifiers->limit())
    clauses.push_back(leaf(Syntax::Limit, limit->INTEGER()));
  if (auto *offset = modifiers->offset())
    clauses.push_back(leaf(Syntax::Offset, offset->INTEGER()));
  if (auto *values = modifiers->values())
    clauses.push_back(build(values));
  return query;
}

Node AstBuilder::build(P::GroupKeyContext *key) {
  if (key->KW_AS())
    return part(node(Syntax::Alias, key)).with(build(key->expression())).with(build(key->VARIABLE()));
  if (key->VARIABLE())
    return build(key->VARIABLE());
  if (key->iri())
    return part(iriCall(key->iri(), key->arguments()));
  return part(key->call() ? build(key->call()) : build(key->expression()));
}

Node AstBuilder::build(P::SortKeyContext *key) {
  if (key->KW_DESC())
    return node(Syntax::Descending, key).with(build(key->expression()));
  if (key->KW_ASC())
    return build(key->expression());
  return key->VARIABLE() ? build(key->VARIABLE()) : build(key->constraint());
}

Node AstBuilder::build(P::GroupContext *context) {
  Node group = node(Syntax::Group, context);
  for (antlr4::tree::ParseTree *child : context->children) {
    if (auto *block = dynamic_cast<P::TriplesBlockContext *>(child))
      addTriples(block, group);
    else if (auto *element = dynamic_cast<P::ElementContext *>(child))
      group.children.push_back(build(element));
  }
  if (auto *subquery = context->selectQuery()) {
    if (!subquery->dataset().empty())
      diagnostics_.error({span(subquery->dataset(0)), "a subquery cannot have FROM",
                          "move it to the outer query, or use GRAPH"});
    group.children.push_back(build(subquery));
  }
  return group.children.empty() ? part(std::move(group)) : std::move(group);
}

Node AstBuilder::build(P::ElementContext *element) {
  switch (element->start->getType()) {
  case P::KW_XML:
    return build(element->treePattern());
  case P::KW_OPTIONAL:
    return part(node(Syntax::Optional, element)).with(build(element->group(0)));
  case P::KW_MINUS:
    return part(node(Syntax::Minus, element)).with(build(element->group(0)));
  case P::KW_FILTER:
    return part(node(Syntax::Filter, element)).with(build(element->constraint()));
  case P::KW_XQUERYFILTER:
    return part(node(Syntax::Filter, element))
        .with(withVariables(leaf(Syntax::XQuery, element->XQUERY()), source_));
  case P::KW_SERVICE:
    return part(node(Syntax::Service, element, element->KW_SILENT() ? "SILENT" : ""))
        .with(build(element->resource()))
        .with(build(element->group(0)));
  case P::KW_GRAPH:
    return part(node(Syntax::Graph, element)).with(build(element->resource())).with(build(element->group(0)));
  case P::KW_BIND:
    return part(node(Syntax::Bind, element))
        .with(build(element->expression()))
        .with(build(element->VARIABLE()));
  case P::KW_VALUES:
    return build(element->values());
  default:
    return oneOrAll(node(Syntax::Union, element), element->group());
  }
}

Node AstBuilder::build(P::ValuesContext *context) {
  Node values =
      part(node(Syntax::Values, context)).with(withAll(node(Syntax::Row, context), context->VARIABLE()));
  for (auto *cell : context->cell())
    values.children.push_back(node(Syntax::Row, cell).with(build(cell)));
  for (auto *row : context->row())
    values.children.push_back(withAll(node(Syntax::Row, row), row->cell()));
  return values;
}

Node AstBuilder::build(P::CellContext *cell) {
  return cell->constant() ? build(cell->constant()) : node(Syntax::Undefined, cell);
}

void AstBuilder::addTriples(P::TriplesBlockContext *block, Node &group) {
  for (auto *triples : block->triples()) {
    const size_t before = group.children.size();
    const Node subject = triples->term() ? build(triples->term()) : addNested(triples->nested(), group);
    if (triples->properties())
      addProperties(subject, triples->properties(), group);
    if (group.children.size() == before)
      diagnostics_.error({span(triples), "this subject lacks a predicate and an object"});
  }
}

void AstBuilder::addProperties(const Node &subject, P::PropertiesContext *properties, Node &group) {
  // The verb is built anew for each object, so that each copy of a path counts towards the limit.
  for (auto *property : properties->property())
    for (auto *object : property->object())
      addTriple(subject, build(property->verb()), addObject(object, group), group);
}

void AstBuilder::addTriple(const Node &subject, Node verb, Node object, Node &group) {
  const Range range{std::min(subject.range.begin, object.range.begin), object.range.end};
  group.children.push_back(
      part({Syntax::Triple, range}).with(subject).with(std::move(verb)).with(std::move(object)));
  walk(group.children.back(), [&](const Node &each) {
    expansion_.add(each.text.size(), range);
    return true;
  });
}

Node AstBuilder::addObject(P::ObjectContext *object, Node &group) {
  return object->term() ? build(object->term()) : addNested(object->nested(), group);
}

/// Adds the triples of "[ … ]" or of a collection, and returns the term that stands for it.
Node AstBuilder::addNested(P::NestedContext *nested, Node &group) {
  auto newBlank = [&] { return node(Syntax::Blank, nested, "[" + std::to_string(++anonymousBlanks_) + "]"); };
  auto named = [&](std::string_view iri) { return iriNode(span(nested), iri); };
  const std::vector<P::ObjectContext *> members = nested->object();
  if (nested->LPAREN() && members.empty())
    return named(ir::vocabulary::rdfNil);
  Node head = newBlank();
  if (nested->properties())
    addProperties(head, nested->properties(), group);
  Node cell = head;
  for (auto *member : members) {
    addTriple(cell, named(ir::vocabulary::rdfFirst), addObject(member, group), group);
    Node rest = member == members.back() ? named(ir::vocabulary::rdfNil) : newBlank();
    addTriple(cell, named(ir::vocabulary::rdfRest), rest, group);
    cell = std::move(rest);
  }
  return head;
}

Node AstBuilder::build(P::VerbContext *verb) {
  return verb->path() ? build(verb->path()) : build(verb->VARIABLE());
}

Node AstBuilder::build(P::PathContext *path) {
  return chain(node(Syntax::Alternative, path), path->pathSequence());
}

Node AstBuilder::build(P::PathSequenceContext *sequence) {
  return chain(node(Syntax::Sequence, sequence), sequence->pathElement());
}

Node AstBuilder::build(P::PathElementContext *element) {
  Node path = element->predicate() ? build(element->predicate())
              : element->path()    ? build(element->path())
                                   : withAll(part(node(Syntax::Excluded, element)), element->excluded());
  if (element->repeat)
    path = part(node(Syntax::Repeat, element, source_[rangeOf(element->repeat)])).with(std::move(path));
  if (element->CARET())
    return node(Syntax::Inverse, element).with(std::move(path));
  return path;
}

Node AstBuilder::build(P::ExcludedContext *excluded) {
  if (excluded->CARET())
    return node(Syntax::Inverse, excluded).with(build(excluded->predicate()));
  return build(excluded->predicate());
}

Node AstBuilder::build(P::PredicateContext *predicate) {
  return predicate->iri() ? build(predicate->iri()) : iriNode(span(predicate), ir::vocabulary::rdfType);
}

Node AstBuilder::build(P::TermContext *context) {
  return context->constant() ? build(context->constant()) : term(context->start);
}

Node AstBuilder::build(P::ConstantContext *constant) {
  return constant->iri() ? build(constant->iri()) : build(constant->literal());
}

Node AstBuilder::build(P::LiteralContext *context) {
  Node literal = term(context->start);
  if (context->LANGUAGE())
    literal.children.push_back(leaf(Syntax::Language, context->LANGUAGE()));
  if (context->iri())
    literal.children.push_back(build(context->iri()));
  return literal;
}

Node AstBuilder::build(P::IriContext *iri) {
  return term(iri->start);
}

Node AstBuilder::term(const antlr4::Token *token) {
  const Range range = rangeOf(token);
  const std::string_view text = source_[range];
  switch (token->getType()) {
  case P::VARIABLE:
    return {Syntax::Variable, range, std::string(text.substr(1))};
  case P::BLANK_LABEL:
    return {Syntax::Blank, range, std::string(text.substr(2))};
  case P::IRI:
    return {Syntax::Iri, range, decodeIri(source_, range, diagnostics_)};
  case P::PREFIXED_NAME:
    return {Syntax::PrefixedName, range, decodePrefixedName(source_, range)};
  case P::STRING:
    return {Syntax::Literal, range, decodeString(source_, range, diagnostics_)};
  case P::INTEGER:
    return typedLiteral(range, text, ir::vocabulary::xsdInteger);
  case P::DECIMAL:
    return typedLiteral(range, text, ir::vocabulary::xsdDecimal);
  case P::DOUBLE:
    return typedLiteral(range, text, ir::vocabulary::xsdDouble);
  default:
    return typedLiteral(range, token->getType() == P::KW_TRUE ? "true" : "false", ir::vocabulary::xsdBoolean);
  }
}

} // namespace xrqc::frontend

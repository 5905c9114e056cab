#pragma once

#include "frontend/Ast.h"
#include "frontend/Expansion.h"
#include "frontend/syntax/ContextualLexer.h"
#include "grammar/XrqParser.h"

namespace xrqc::frontend {

/// Turns a parse tree without syntax errors into the AST, with one `build` for each rule of the grammar.
/// Past the limit on a query's parts it throws a Problem.
class AstBuilder {
public:
  using P = grammar::XrqParser;

  AstBuilder(const SourceText &source, Diagnostics &diagnostics)
      : source_(source), diagnostics_(diagnostics) {}

  Node build(P::QueryContext *query);
  Node build(P::ConstantContext *constant);

private:
  using Context = antlr4::ParserRuleContext;
  using Terminal = antlr4::tree::TerminalNode;

  // AstBuilder.cpp: queries, graph patterns and terms.
  Node build(P::DeclarationContext *declaration);
  Node build(P::SelectQueryContext *query);
  Node build(P::ColumnContext *column);
  Node build(P::ConstructQueryContext *query);
  Node build(P::DescribeQueryContext *query);
  Node build(P::ResourceContext *resource);
  Node build(P::DatasetContext *dataset);
  Node build(P::RuleQueryContext *rule);
  Node build(P::AtomContext *atom);
  Node withBody(Node query, P::GroupContext *where, P::ModifiersContext *modifiers);
  Node withModifiers(Node query, P::ModifiersContext *modifiers);
  Node build(P::OrderByContext *orderBy);
  Node build(P::GroupKeyContext *key);
  Node build(P::SortKeyContext *key);
  Node build(P::GroupContext *group);
  Node build(P::ElementContext *element);
  Node build(P::ValuesContext *values);
  Node build(P::CellContext *cell);
  void addTriples(P::TriplesBlockContext *block, Node &group);
  void addProperties(const Node &subject, P::PropertiesContext *properties, Node &group);
  void addTriple(const Node &subject, Node verb, Node object, Node &group);
  Node addObject(P::ObjectContext *object, Node &group);
  Node addNested(P::NestedContext *nested, Node &group);
  Node build(P::VerbContext *verb);
  Node build(P::PathContext *path);
  Node build(P::PathSequenceContext *sequence);
  Node build(P::PathElementContext *element);
  Node build(P::ExcludedContext *excluded);
  Node build(P::PredicateContext *predicate);
  Node build(P::TermContext *term);
  Node build(P::LiteralContext *literal);
  Node build(P::IriContext *iri);
  /// A variable, an IRI, a label or a literal of one token.
  Node term(const antlr4::Token *token);
  Node build(Terminal *terminal) { return term(terminal->getSymbol()); }

  // ExpressionBuilder.cpp
  Node build(P::ConstraintContext *constraint);
  Node build(P::ExpressionContext *expression);
  Node build(P::ConjunctionContext *conjunction);
  Node build(P::RelationContext *relation);
  Node build(P::SumContext *sum);
  Node build(P::ProductContext *product);
  Node build(P::FactorContext *factor);
  Node build(P::CallContext *call);
  Node iriCall(P::IriContext *iri, P::ArgumentsContext *arguments);
  Node withArguments(Node call, P::ArgumentsContext *arguments);
  Node aggregate(Node call, P::ArgumentsContext *arguments);
  template <typename Operand>
  Node leftToRight(const std::vector<Operand *> &operands, const std::vector<antlr4::Token *> &operators);

  // XmlBuilder.cpp: tree patterns and templates.
  Node build(P::TreePatternContext *pattern);
  Node build(P::AxisStepContext *step);
  Node step(std::string_view axis, P::StepContext *step);
  Node build(P::NodeTestsContext *tests);
  Node build(P::NodeTestContext *test);
  Node withBindings(Node step, P::BindingsContext *bindings);
  Node build(P::BindingContext *binding);
  Node build(P::ConditionContext *condition);
  Node build(P::AllOfContext *conjunction);
  Node build(P::TestContext *test);
  Node build(P::NormalizedContext *normalized);
  Node build(P::RelativePathContext *path);
  Node build(P::ConstructTemplateContext *body);
  Node build(P::XmlElementContext *element);
  Node build(P::XmlAttributeContext *attribute);
  Node build(P::DirectiveContext *directive);
  void addContent(const std::vector<P::XmlContentContext *> &content, Node &element);
  Node build(P::XmlTextContext *text);

  static Range span(const Context *context) {
    return {rangeOf(context->start).begin, rangeOf(context->stop).end};
  }
  static Node node(Syntax kind, const Context *context, std::string_view text = {}) {
    return {kind, span(context), std::string(text)};
  }
  /// A node with the token's text.
  Node leaf(Syntax kind, Terminal *terminal) const;
  /// Counts the node towards the limit on parts.
  Node part(Node counted);

  template <typename Item>
  Node withAll(Node parent, const std::vector<Item *> &items) {
    for (Item *item : items)
      parent.children.push_back(build(item));
    return parent;
  }

  /// The one item itself, or the parent over several.
  template <typename Item>
  Node oneOrAll(Node parent, const std::vector<Item *> &items) {
    return items.size() == 1 ? build(items.front()) : withAll(std::move(parent), items);
  }

  /// The same, where later stages may nest the items: each after the first counts as a part.
  template <typename Item>
  Node chain(Node parent, const std::vector<Item *> &items) {
    for (Item *item : llvm::drop_begin(items))
      part(node(parent.kind, item));
    return oneOrAll(std::move(parent), items);
  }

  const SourceText &source_;
  Diagnostics &diagnostics_;
  Expansion expansion_;
  size_t parts_ = 0, anonymousBlanks_ = 0;
};

} // namespace xrqc::frontend

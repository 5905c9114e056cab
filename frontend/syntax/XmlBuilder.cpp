#include "frontend/syntax/AstBuilder.h"
#include "frontend/syntax/Escapes.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::frontend {
namespace {

/// Whether the local part of a prefixed name, which the lexer reads by SPARQL's wider rule, is an XML name.
bool isLocalXmlName(llvm::StringRef name) {
  return !name.empty() && !llvm::isDigit(name.front()) && name.find_first_of(":%\\") == llvm::StringRef::npos;
}

void appendMerged(Node &parent, Node piece) {
  if (piece.kind == Syntax::Text && !parent.children.empty() && parent.children.back().kind == Syntax::Text)
    parent.children.back().text += piece.text;
  else
    parent.children.push_back(std::move(piece));
}

} // namespace

Node AstBuilder::build(P::TreePatternContext *pattern) {
  P::OriginContext *origin = pattern->origin();
  Node start = node(Syntax::Start, pattern, origin && !origin->TREE_DOC() ? "node" : "document");
  if (origin) {
    Node uri = origin->iri()        ? build(origin->iri())
               : origin->VARIABLE() ? build(origin->VARIABLE())
                                    : build(origin->IRI());
    start.children.push_back(node(Syntax::Binding, origin, "uri").with(std::move(uri)));
  }
  return withAll(part(node(Syntax::Tree, pattern)).with(withBindings(std::move(start), pattern->bindings())),
                 pattern->axisStep());
}

Node AstBuilder::build(P::AxisStepContext *context) {
  return step(context->SLASH() ? "/" : "//", context->step());
}

Node AstBuilder::step(std::string_view axis, P::StepContext *context) {
  Node result = part(node(Syntax::Step, context, axis));
  if (context->DOTS()) {
    const Range dots = rangeOf(context->start);
    result.children = {{Syntax::Axis, dots, "parent"}, {Syntax::AnyTest, dots}};
  } else {
    if (context->TREE_AXIS()) {
      Node written = leaf(Syntax::Axis, context->TREE_AXIS());
      written.text.resize(written.text.find_first_of(": \t\n#"));
      result.children.push_back(std::move(written));
    }
    result.children.push_back(build(context->nodeTests()));
  }
  for (auto *qualifier : context->qualifier()) {
    if (qualifier->INTEGER())
      result.children.push_back(leaf(Syntax::Position, qualifier->INTEGER()));
    else if (qualifier->TREE_LAST())
      result.children.push_back(node(Syntax::Position, qualifier, "last"));
    else if (qualifier->condition())
      result.children.push_back(part(build(qualifier->condition())));
    else
      result = withBindings(std::move(result), qualifier->bindings());
  }
  return result;
}

Node AstBuilder::build(P::NodeTestsContext *tests) {
  return chain(node(Syntax::Tests, tests), tests->nodeTest());
}

Node AstBuilder::build(P::NodeTestContext *test) {
  if (test->TREE_TEXT() || test->TREE_NODE())
    return node(test->TREE_TEXT() ? Syntax::TextTest : Syntax::AnyTest, test);
  const Syntax kind = test->AT() ? Syntax::AttributeTest : Syntax::ElementTest;
  if (!test->PREFIXED_NAME())
    return leaf(kind, test->STAR() ? test->STAR() : test->XML_NAME());
  Node name = leaf(kind, test->PREFIXED_NAME());
  const bool endsInStar = test->stop->getType() == P::STAR;
  if (test->STAR())
    name.text.insert(endsInStar ? name.text.size() : 0, "*");
  const auto [prefix, local] = llvm::StringRef(name.text).split(':');
  const bool hasPrefix = endsInStar || !test->STAR() || prefix == "*";
  if (local == "*" || (isLocalXmlName(local) && !endsInStar && hasPrefix))
    return name;
  diagnostics_.error({span(test), quote(name.text) + " is not an XML name"});
  return node(kind, test, "*");
}

Node AstBuilder::withBindings(Node step, P::BindingsContext *bindings) {
  if (!bindings)
    return step;
  return withAll(std::move(step), bindings->binding());
}

Node AstBuilder::build(P::BindingContext *binding) {
  Node result =
      part(leaf(Syntax::Binding, binding->XML_NAME()))
          .with(binding->iri() ? build(binding->iri())
                               : build(binding->STRING() ? binding->STRING() : binding->VARIABLE()));
  if (binding->nodeTests())
    result.children.push_back(build(binding->nodeTests()));
  return result;
}

Node AstBuilder::build(P::ConditionContext *condition) {
  return chain(node(Syntax::Or, condition), condition->allOf());
}

Node AstBuilder::build(P::AllOfContext *conjunction) {
  return chain(node(Syntax::And, conjunction), conjunction->test());
}

Node AstBuilder::build(P::TestContext *test) {
  if (test->TREE_NOT())
    return node(Syntax::Not, test).with(build(test->condition()));
  if (test->condition())
    return build(test->condition());
  Node subject = test->normalized() ? build(test->normalized()) : build(test->relativePath());
  if (test->TREE_COUNT())
    subject = node(Syntax::Count, test).with(std::move(subject));
  if (test->TREE_STRING_TEST())
    return withAll(node(Syntax::Compare, test, llvm::StringRef(source_[rangeOf(test->start)]).lower())
                       .with(std::move(subject)),
                   test->STRING());
  P::ComparisonContext *comparison = test->comparison();
  if (!comparison)
    return subject;
  return node(Syntax::Compare, test,
              comparison->TREE_CONTAINS() ? "contains text" : source_[rangeOf(comparison->start)])
      .with(std::move(subject))
      .with(term(comparison->stop));
}

Node AstBuilder::build(P::NormalizedContext *normalized) {
  return node(Syntax::Normalized, normalized)
      .with(normalized->relativePath()
                ? build(normalized->relativePath())
                : node(Syntax::Path, normalized).with(node(Syntax::Step, normalized, ".")));
}

Node AstBuilder::build(P::RelativePathContext *path) {
  Node first =
      path->DOT() ? withBindings(node(Syntax::Step, path, "."), path->bindings()) : step("/", path->step());
  return withAll(node(Syntax::Path, path).with(std::move(first)), path->axisStep());
}

Node AstBuilder::build(P::ConstructTemplateContext *context) {
  Node body = node(Syntax::Template, context);
  for (auto *xml : context->xmlTemplate())
    body = withAll(std::move(body), xml->xmlElement());
  for (auto *block : context->triplesBlock())
    addTriples(block, body);
  return body;
}

Node AstBuilder::build(P::XmlElementContext *context) {
  Node element = leaf(Syntax::Element, context->START_TAG());
  element.text.erase(0, 1);
  ++element.range.begin;
  element = withAll(withAll(std::move(element), context->xmlAttribute()), context->directive());
  addContent(context->xmlContent(), element);
  if (context->END_TAG()) {
    const Range tag = rangeOf(context->stop);
    if (ir::trimXmlSpace(source_[{tag.begin + 2, tag.end - 1}]) != element.text)
      diagnostics_.error(
          {tag, "expected " + quote("</" + element.text + ">") + ", found " + quote(source_[tag])});
  }
  return element;
}

Node AstBuilder::build(P::XmlAttributeContext *context) {
  Node attribute = leaf(Syntax::Attribute, context->XML_NAME());
  for (auto *text : context->xmlText()) {
    Node piece = build(text);
    // As an XML parser does with an attribute's value.
    if (text->CHARACTERS())
      std::replace_if(piece.text.begin(), piece.text.end(), ir::isXmlSpace, ' ');
    appendMerged(attribute, std::move(piece));
  }
  return attribute;
}

Node AstBuilder::build(P::DirectiveContext *directive) {
  const Range range = rangeOf(directive->XML_NAME()->getSymbol());
  const llvm::StringRef kind = source_[range];
  if (kind.equals_insensitive("each"))
    return withAll(node(Syntax::Each, directive), directive->VARIABLE());
  if (!kind.equals_insensitive("uri"))
    diagnostics_.error({range, "expected 'uri' or 'each', found " + quote(kind),
                        "in a template, only {uri ?x} and {each ?x …} can stand in a tag"});
  else if (directive->VARIABLE().size() > 1)
    diagnostics_.error({rangeOf(directive->VARIABLE(1)->getSymbol()), "{uri …} takes one variable"});
  return node(Syntax::NodeName, directive).with(build(directive->VARIABLE(0)));
}

/// Drops what XQuery calls boundary space: a run of text that is only white space, written as such.
void AstBuilder::addContent(const std::vector<P::XmlContentContext *> &content, Node &element) {
  bool runIsSpace = true;
  auto endRun = [&] {
    if (runIsSpace && !element.children.empty() && element.children.back().kind == Syntax::Text)
      element.children.pop_back();
    runIsSpace = true;
  };
  for (auto *item : content) {
    Node piece = item->xmlText() ? build(item->xmlText()) : build(item->xmlElement());
    if (piece.kind == Syntax::Text)
      runIsSpace &= item->xmlText()->CHARACTERS() && llvm::all_of(piece.text, ir::isXmlSpace);
    else
      endRun();
    appendMerged(element, std::move(piece));
  }
  endRun();
}

Node AstBuilder::build(P::XmlTextContext *text) {
  if (text->VARIABLE())
    return build(text->VARIABLE());
  const Range range = span(text);
  for (uint32_t at = range.begin; at < range.end; ++at)
    if (!isXmlCharacter(source_.characterAt(at)))
      diagnostics_.error({{at, at + 1}, "this is not a character that XML allows"});
  if (text->REFERENCE())
    return node(Syntax::Text, text, decodeReference(source_, range, diagnostics_));
  if (text->CHARACTERS())
    return node(Syntax::Text, text, decodeCharacters(source_, range));
  constexpr uint32_t opening = sizeof("<![CDATA[") - 1, closing = sizeof("]]>") - 1;
  return node(Syntax::Text, text, source_[{range.begin + opening, range.end - closing}]);
}

} // namespace xrqc::frontend

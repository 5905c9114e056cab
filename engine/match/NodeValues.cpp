#include "engine/match/NodeValues.h"

#include "engine/xml/Canonical.h"
#include "ir/Iri.h"
#include "ir/XmlText.h"

namespace xrqc::engine {
namespace {

bool forEachReference(const Forest &forest, NodeId node, llvm::function_ref<bool(std::string_view)> visit) {
  const std::string_view document = forest.documentUris[forest.documentOf(node)];
  for (std::string_view rest = ir::trimXmlSpace(forest.stringValue(node)); !rest.empty();) {
    const std::string_view token(rest.begin(), std::find_if(rest.begin(), rest.end(), ir::isXmlSpace));
    if (!visit(ir::resolveRefToken(document, token)))
      return false;
    rest = ir::trimXmlSpace(rest.substr(token.size()));
  }
  return true;
}

template <typename T>
bool comparesAs(ir::Comparison comparison, const T &left, const T &right) {
  switch (comparison) {
  case ir::Comparison::Equal:
    return left == right;
  case ir::Comparison::NotEqual:
    return left != right;
  case ir::Comparison::Less:
    return left < right;
  case ir::Comparison::LessOrEqual:
    return left <= right;
  case ir::Comparison::Greater:
    return left > right;
  case ir::Comparison::GreaterOrEqual:
    return left >= right;
  default:
    return false;
  }
}

} // namespace

bool forEachBoundText(const Forest &forest, ir::BindingKind kind, NodeId node,
                      llvm::function_ref<bool(std::string_view)> visit) {
  assert(!isNumberedByNode(kind));
  switch (kind) {
  case ir::BindingKind::Name:
    return visit(forest.names[forest.pathOf(node).localName]);
  case ir::BindingKind::Norm:
    return visit(ir::normalizeSpace(forest.stringValue(node)));
  case ir::BindingKind::Ref:
    return forEachReference(forest, node, visit);
  case ir::BindingKind::Cont: {
    std::string content;
    appendCanonical(content, forest, node);
    return visit(content);
  }
  default:
    return visit(forest.stringValue(node));
  }
}

bool passesValueTest(const ir::ValueTest &test, std::string_view value) {
  if (const auto *operand = std::get_if<double>(&test.operand)) {
    const std::optional<double> number = ir::parseXmlNumber(value);
    return number && comparesAs(test.comparison, *number, *operand);
  }
  const std::string normalized = test.normalized ? ir::normalizeSpace(value) : std::string();
  if (test.normalized)
    value = normalized;
  // The bytes of UTF-8 sort as its code points do.
  const std::string_view operand = std::get<std::string>(test.operand);
  if (test.comparison == ir::Comparison::Contains)
    return operand.empty() || memmem(value.data(), value.size(), operand.data(), operand.size()) != nullptr;
  if (test.comparison == ir::Comparison::StartsWith)
    return value.starts_with(operand);
  return comparesAs(test.comparison, value, operand);
}

} // namespace xrqc::engine

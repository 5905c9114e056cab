#include "engine/match/NodeValues.h"

#include "engine/xml/Canonical.h"
#include "ir/Iri.h"
#include "ir/Place.h"
#include "ir/Vocabulary.h"
#include "ir/XmlText.h"
#include "runtime/expressions/Regex.h"

namespace xrqc::engine {
namespace {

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
  case ir::Comparison::Contains:
  case ir::Comparison::StartsWith:
  case ir::Comparison::EndsWith:
  case ir::Comparison::Matches:
  case ir::Comparison::ContainsText:
    break;
  }
  llvm_unreachable("the comparison is no sign");
}

} // namespace

bool comparesAsNumbers(ir::Comparison comparison, double left, double right) {
  return comparesAs(comparison, left, right);
}

bool NodeValues::forEachText(const TwigReading &reading, NodeId node, Visitor visit) {
  std::string scratch;
  switch (reading.kind) {
  case ir::BindingKind::Val:
    return visit(textOf(reading, node, scratch));
  case ir::BindingKind::Norm:
    return visit(ir::normalizeSpace(textOf(reading, node, scratch)));
  case ir::BindingKind::Name:
    return visit(forest_.names[forest_.pathOf(node).localName]);
  case ir::BindingKind::Cont:
    appendCanonical(scratch, forest_, node);
    return visit(scratch);
  case ir::BindingKind::Ref:
  case ir::BindingKind::Idref:
  case ir::BindingKind::Href:
    return forEachPointer(reading.kind, node, visit);
  case ir::BindingKind::Order:
    return visit(placeOf(node));
  case ir::BindingKind::Uri:
  case ir::BindingKind::Identity:
    break;
  }
  llvm_unreachable("the binding is numbered by node");
}

std::string_view NodeValues::textOf(const TwigReading &reading, NodeId node, std::string &scratch) const {
  if (reading.without.empty() || forest_.endOf(node) == node + 1)
    return forest_.stringValue(node);
  for (NodeId inner = node + 1, end = forest_.endOf(node); inner < end;) {
    const PathRecord &path = forest_.pathOf(inner);
    const bool isLeftOut =
        llvm::any_of(reading.without, [&](const ResolvedTest &test) { return test.accepts(path); });
    if (!isLeftOut && path.kind == StoredKind::Text)
      scratch += forest_.stringValue(inner);
    inner = isLeftOut ? forest_.endOf(inner) : inner + 1;
  }
  return scratch;
}

std::string NodeValues::placeOf(NodeId node) const {
  std::string place, attributeName;
  if (const PathRecord &path = forest_.pathOf(node); path.kind == StoredKind::Attribute) {
    forest_.appendQualifiedName(attributeName, path);
    node = forest_.parentOf(node);
  }
  const uint32_t document = forest_.documentOf(node);
  const uint64_t rank = node - forest_.documents[document];
  ir::appendPlace(place, forest_.documentUris[document], rank, attributeName);
  return place;
}

bool NodeValues::forEachPointer(ir::BindingKind kind, NodeId node, Visitor visit) {
  const uint32_t document = forest_.documentOf(node);
  runtime::PointerScope scope{.document = forest_.documentUris[document],
                              .dropsExtension = naming_.dropsExtension,
                              .base = naming_.base};
  llvm::SmallVector<std::string_view, 2> bases;
  if (kind == ir::BindingKind::Href) {
    scope.prefixes = prefixesOf(forest_.documents[document]);
    scope.bases = bases = basesAround(node);
  }
  for (std::string_view rest = ir::trimXmlSpace(forest_.stringValue(node)); !rest.empty();) {
    const std::string_view token(rest.begin(), std::find_if(rest.begin(), rest.end(), ir::isXmlSpace));
    if (!visit(kind == ir::BindingKind::Href ? runtime::resolveHref(token, scope, cancellation_)
               : kind == ir::BindingKind::Idref
                   ? ir::resolveRefToken(scope.document, "#" + std::string(token))
                   : ir::resolveRefToken(scope.document, token)))
      return false;
    rest = ir::trimXmlSpace(rest.substr(token.size()));
  }
  return true;
}

std::optional<std::string_view> NodeValues::attributeOf(NodeId element, std::string_view namespaceUri,
                                                        std::string_view localName) const {
  for (NodeId node = element + 1, end = forest_.attributesEnd(element); node < end; ++node)
    if (const PathRecord &path = forest_.pathOf(node);
        forest_.names[path.localName] == localName && forest_.names[path.namespaceUri] == namespaceUri)
      return forest_.stringValue(node);
  return std::nullopt;
}

llvm::SmallVector<std::string_view, 2> NodeValues::basesAround(NodeId node) const {
  llvm::SmallVector<std::string_view, 2> bases;
  const std::optional<uint32_t> name = forest_.names.find("base");
  if (!name)
    return bases;
  // An xml:base is not in force for its own value.
  if (const PathRecord &path = forest_.pathOf(node); path.kind == StoredKind::Attribute &&
                                                     path.localName == *name &&
                                                     forest_.names[path.namespaceUri] == ir::vocabulary::xml)
    node = forest_.parentOf(forest_.parentOf(node));
  for (; node != noNode; node = forest_.parentOf(node))
    if (const std::optional<std::string_view> base = attributeOf(node, ir::vocabulary::xml, "base"))
      bases.push_back(ir::trimXmlSpace(*base));
  std::reverse(bases.begin(), bases.end());
  return bases;
}

llvm::ArrayRef<runtime::PrefixDefinition> NodeValues::prefixesOf(NodeId document) {
  if (std::exchange(prefixDocument_, document) == document)
    return prefixes_;
  prefixes_.clear();
  const std::optional<uint32_t> name = forest_.names.find("prefixDef");
  Range list = name ? forest_.listOf(labelOf(StoredKind::Element, *name)) : Range();
  list.first = forest_.lists.search(list, [&](NodeId listed) { return listed < document; });
  for (; !list.empty() && forest_.lists[list.first] < forest_.endOf(document); ++list.first) {
    const NodeId element = forest_.lists[list.first];
    const std::string_view namespaceUri = forest_.names[forest_.pathOf(element).namespaceUri];
    const auto ident = attributeOf(element, "", "ident"), pattern = attributeOf(element, "", "matchPattern"),
               replacement = attributeOf(element, "", "replacementPattern");
    if ((namespaceUri.empty() || namespaceUri == runtime::teiNamespace) && ident && pattern && replacement)
      prefixes_.push_back({std::string(*ident), std::string(*pattern), std::string(*replacement)});
  }
  return prefixes_;
}

bool NodeValues::passes(const TwigFormula &formula, std::string_view value) const {
  const ir::ValueTest &test = formula.condition->value;
  if (const auto *operand = std::get_if<double>(&test.operand)) {
    const std::optional<double> number = ir::parseXmlNumber(value);
    return number && comparesAs(test.comparison, *number, *operand);
  }
  const std::string normalized = test.normalized ? ir::normalizeSpace(value) : std::string();
  if (test.normalized)
    value = normalized;
  const std::string_view operand = std::get<std::string>(test.operand);
  switch (test.comparison) {
  case ir::Comparison::Contains:
    return operand.empty() || memmem(value.data(), value.size(), operand.data(), operand.size()) != nullptr;
  case ir::Comparison::StartsWith:
    return value.starts_with(operand);
  case ir::Comparison::EndsWith:
    return value.ends_with(operand);
  case ir::Comparison::Matches:
    return runtime::expressions::Regex::cached(operand, test.flags).matches(value, cancellation_);
  case ir::Comparison::ContainsText:
    return formula.phrase->occursIn(value);
  case ir::Comparison::Equal:
  case ir::Comparison::NotEqual:
  case ir::Comparison::Less:
  case ir::Comparison::LessOrEqual:
  case ir::Comparison::Greater:
  case ir::Comparison::GreaterOrEqual:
    break;
  }
  // The bytes of UTF-8 sort as its code points do.
  return comparesAs(test.comparison, value, operand);
}

} // namespace xrqc::engine

#include "runtime/results/TreeBuilder.h"

#include "ir/NodeUri.h"
#include "ir/Vocabulary.h"
#include "runtime/results/Escaping.h"

#include <expat.h>

namespace xrqc::runtime::results {
namespace {

/// No name can hold it.
constexpr char nameSeparator = '\1';

/// Reads a fragment inside a wrapper element, where it can declare no entity and no DTD.
class FragmentParser {
public:
  FragmentParser() : parser_(XML_ParserCreateNS("UTF-8", nameSeparator), XML_ParserFree) {
    if (!parser_)
      throw std::bad_alloc();
    XML_SetReturnNSTriplet(get(), 1);
    feed("<fragment>");
  }

  XML_Parser get() const { return parser_.get(); }

  bool read(std::string_view xml) { return feed(xml) && feed("</fragment>", true); }

private:
  bool feed(std::string_view text, bool isLast = false) {
    constexpr size_t mostBytes = size_t{1} << 28;
    do {
      const std::string_view piece = text.substr(0, mostBytes);
      text.remove_prefix(piece.size());
      if (XML_Parse(get(), piece.data(), static_cast<int>(piece.size()), isLast && text.empty()) !=
          XML_STATUS_OK)
        return false;
    } while (!text.empty());
    return true;
  }

  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
};

ir::TemplateName splitParsedName(llvm::StringRef name) {
  if (!name.contains(nameSeparator))
    return {"", "", name.str()};
  const auto [namespaceUri, rest] = name.split(nameSeparator);
  const auto [localName, prefix] = rest.split(nameSeparator);
  return {prefix.str(), namespaceUri.str(), localName.str()};
}

std::string qualifiedNameOf(const ir::TemplateName &name) {
  return name.prefix.empty() ? name.localName : name.prefix + ":" + name.localName;
}

} // namespace

void TreeBuilder::declareNamespace(const ir::TemplateName &name) {
  const auto inScope = std::find_if(bindings_.rbegin(), bindings_.rend(),
                                    [&](const ir::Prefix &binding) { return binding.name == name.prefix; });
  const bool isDeclared =
      inScope == bindings_.rend() ? name.namespaceUri.empty() : inScope->iri == name.namespaceUri;
  if (isDeclared || name.prefix == "xml")
    return;
  bindings_.push_back({name.prefix, name.namespaceUri});
  out_.append(name.prefix.empty() ? " xmlns" : " xmlns:").append(name.prefix);
  appendXmlAttributeValue(out_ += "=\"", name.namespaceUri);
  out_ += '"';
}

void TreeBuilder::startElement(const ir::TemplateName &name, std::vector<Attribute> attributes) {
  OpenElement element{qualifiedNameOf(name), {}, {}, bindings_.size(), {}};
  if (!open_.empty())
    ir::appendUriStep(element.step, name.localName, ++open_.back().childrenByName[name.localName]);
  out_.append("<").append(element.qualifiedName);

  llvm::SmallVector<const ir::TemplateName *, 4> qualified = {&name};
  for (const Attribute &attribute : attributes)
    if (!attribute.name.prefix.empty())
      qualified.push_back(&attribute.name);
  llvm::sort(qualified, [](const auto *left, const auto *right) { return left->prefix < right->prefix; });
  for (const ir::TemplateName *used : qualified)
    declareNamespace(*used);

  llvm::sort(attributes, [](const Attribute &left, const Attribute &right) {
    return std::tie(left.name.namespaceUri, left.name.localName) <
           std::tie(right.name.namespaceUri, right.name.localName);
  });
  for (const auto &[attributeName, value] : attributes) {
    appendXmlAttributeValue(out_.append(" ").append(qualifiedNameOf(attributeName)).append("=\""), value);
    out_ += '"';
    if (attributeName.namespaceUri == ir::vocabulary::xml && attributeName.localName == "id" &&
        ir::isNodeId(value))
      element.id = value;
  }
  out_ += '>';
  open_.push_back(std::move(element));
}

void TreeBuilder::endElement() {
  out_.append("</").append(open_.back().qualifiedName).append(">");
  bindings_.resize(open_.back().outerBindings);
  open_.pop_back();
}

void TreeBuilder::addText(std::string_view text) {
  appendXmlText(out_, text);
}

void TreeBuilder::addFragment(std::string_view xml) {
  struct Insertion {
    TreeBuilder &builder;
    size_t outerDepth;

    static Insertion &of(void *data) { return *static_cast<Insertion *>(data); }
  } insertion{*this, open_.size()};

  FragmentParser parser;
  XML_SetUserData(parser.get(), &insertion);
  XML_SetStartElementHandler(parser.get(), [](void *data, const char *name, const char **pairs) {
    std::vector<Attribute> attributes;
    for (; *pairs; pairs += 2)
      attributes.push_back({splitParsedName(pairs[0]), pairs[1]});
    Insertion::of(data).builder.startElement(splitParsedName(name), std::move(attributes));
  });
  XML_SetEndElementHandler(parser.get(), [](void *data, const char *) {
    if (const Insertion &self = Insertion::of(data); self.builder.open_.size() > self.outerDepth)
      self.builder.endElement();
  });
  XML_SetCharacterDataHandler(parser.get(), [](void *data, const char *text, int length) {
    Insertion::of(data).builder.addText({text, static_cast<size_t>(length)});
  });
  XML_SetCommentHandler(parser.get(), [](void *data, const char *text) {
    Insertion::of(data).builder.out_.append("<!--").append(text).append("-->");
  });
  XML_SetProcessingInstructionHandler(parser.get(), [](void *data, const char *target, const char *text) {
    std::string &out = Insertion::of(data).builder.out_;
    out.append("<?").append(target).append(*text ? " " : "").append(text).append("?>");
  });
  // The text is known to be well-formed, so only memory can run out.
  if (!parser.read(xml))
    throw std::bad_alloc();
}

TreeBuilder::Address TreeBuilder::address() const {
  Address address{open_.back().id, {}};
  for (const OpenElement &element : open_)
    address.path += element.step;
  return address;
}

std::optional<std::string> findFragmentFault(std::string_view xml) {
  FragmentParser parser;
  if (parser.read(xml))
    return std::nullopt;
  return XML_ErrorString(XML_GetErrorCode(parser.get()));
}

} // namespace xrqc::runtime::results

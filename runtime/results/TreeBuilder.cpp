#include "runtime/results/TreeBuilder.h"

#include "ir/NodeUri.h"
#include "ir/Vocabulary.h"
#include "runtime/LibXml.h"
#include "runtime/results/Escaping.h"

#include <array>
#include <stdexcept>

namespace xrqc::runtime::results {
namespace {

ir::TemplateName parsedName(const xmlChar *localName, const xmlChar *prefix, const xmlChar *namespaceUri) {
  return {std::string(viewOf(prefix)), std::string(viewOf(namespaceUri)), std::string(viewOf(localName))};
}

/// Reads a fragment inside a wrapper element, where it can declare no entity and no DTD.
class FragmentParser {
public:
  /// Without a builder, it only looks for a fault.
  FragmentParser(std::string_view xml, TreeBuilder *builder)
      : unread_{"<fragment>", xml, "</fragment>"}, builder_(builder) {}

  std::optional<std::string> read() {
    // After an end tag like the wrapper's, libxml2 would take it for the end of the text.
    if (unread_[1].find('\0') != std::string_view::npos)
      return "XML cannot hold the character U+0000";
    const LibXml &lib = libXml();
    xmlSAXHandler handlers = saxHandlers();
    const std::unique_ptr<xmlParserCtxt, decltype(lib.xmlFreeParserCtxt)> parser(
        lib.xmlCreateIOParserCtxt(&handlers, this, onRead, nullptr, this, XML_CHAR_ENCODING_NONE),
        lib.xmlFreeParserCtxt);
    if (!parser)
      throw std::bad_alloc();
    lib.xmlCtxtUseOptions(parser.get(), XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE);
    const bool failed = lib.xmlParseDocument(parser.get()) != 0;
    if (failure_)
      std::rethrow_exception(failure_);
    return failed && !fault_ ? "it is not well-formed" : fault_;
  }

private:
  /// Runs a step of the parser's, through whose C code no exception may pass.
  template <typename Step>
  static void guard(void *context, Step step) {
    FragmentParser &self = *static_cast<FragmentParser *>(context);
    try {
      if (!self.failure_ && !self.fault_)
        step(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
  }

  static int onRead(void *context, char *buffer, int size) {
    size_t count = 0;
    for (std::string_view &piece : static_cast<FragmentParser *>(context)->unread_) {
      const size_t copied = piece.copy(buffer + count, size - count);
      piece.remove_prefix(copied);
      count += copied;
    }
    return static_cast<int>(count);
  }

  void judge(const xmlError &error) {
    if (error.code == XML_ERR_NO_MEMORY)
      throw std::bad_alloc();
    // libxml2's own words for these two would name the wrapper, or what follows it.
    if (error.code == XML_ERR_TAG_NAME_MISMATCH || error.code == XML_ERR_DOCUMENT_END)
      fault_ = "mismatched tag";
    else if (breaksWellFormedness(error))
      fault_ =
          llvm::StringRef(error.message ? error.message : "unknown error").split('\n').first.rtrim().str();
  }

  void startElement(const ir::TemplateName &name, int attributeCount, const xmlChar **fields) {
    std::vector<TreeBuilder::Attribute> attributes;
    attributes.reserve(attributeCount);
    // Each has three parts of a name, and the start and the end of a value.
    for (; attributeCount > 0; --attributeCount, fields += 5)
      attributes.push_back({parsedName(fields[0], fields[1], fields[2]),
                            std::string(viewOf(fields[3], fields[4] - fields[3]))});
    builder_->startElement(name, std::move(attributes));
  }

  xmlSAXHandler saxHandlers() const {
    xmlSAXHandler on{};
    on.initialized = XML_SAX2_MAGIC;
    on.serror = [](void *context, auto *error) {
      guard(context, [&](FragmentParser &self) { self.judge(*error); });
    };
    on.startElementNs = [](void *context, const xmlChar *localName, const xmlChar *prefix,
                           const xmlChar *namespaceUri, int, const xmlChar **, int attributeCount, int,
                           const xmlChar **attributes) {
      guard(context, [&](FragmentParser &self) {
        if (self.builder_ && self.depth_++ > 0)
          self.startElement(parsedName(localName, prefix, namespaceUri), attributeCount, attributes);
      });
    };
    if (!builder_)
      return on;
    on.endElementNs = [](void *context, const xmlChar *, const xmlChar *, const xmlChar *) {
      guard(context, [](FragmentParser &self) {
        if (--self.depth_ > 0)
          self.builder_->endElement();
      });
    };
    on.characters = on.ignorableWhitespace = [](void *context, const xmlChar *text, int size) {
      guard(context, [&](FragmentParser &self) { self.builder_->addText(viewOf(text, size)); });
    };
    on.comment = [](void *context, const xmlChar *text) {
      guard(context, [&](FragmentParser &self) { self.builder_->addComment(viewOf(text)); });
    };
    on.processingInstruction = [](void *context, const xmlChar *target, const xmlChar *text) {
      guard(context,
            [&](FragmentParser &self) { self.builder_->addInstruction(viewOf(target), viewOf(text)); });
    };
    return on;
  }

  std::array<std::string_view, 3> unread_;
  TreeBuilder *builder_;
  size_t depth_ = 0;
  std::optional<std::string> fault_;
  std::exception_ptr failure_;
};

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

void TreeBuilder::addComment(std::string_view text) {
  out_.append("<!--").append(text).append("-->");
}

void TreeBuilder::addInstruction(std::string_view target, std::string_view text) {
  out_.append("<?").append(target).append(text.empty() ? "" : " ").append(text).append("?>");
}

void TreeBuilder::addFragment(std::string_view xml) {
  if (const std::optional<std::string> fault = FragmentParser(xml, this).read())
    throw std::logic_error("an unchecked fragment is not well-formed: " + *fault);
}

TreeBuilder::Address TreeBuilder::address() const {
  Address address{open_.back().id, {}};
  for (const OpenElement &element : open_)
    address.path += element.step;
  return address;
}

std::optional<std::string> findFragmentFault(std::string_view xml) {
  return FragmentParser(xml, nullptr).read();
}

} // namespace xrqc::runtime::results

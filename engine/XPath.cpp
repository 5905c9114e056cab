#include "engine/XPath.h"

#include "engine/xml/Forest.h"
#include "engine/xml/LibXml.h"
#include "ir/Vocabulary.h"

#include <libxml/valid.h>
#include <libxml/xpathInternals.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

#include <set>

namespace xrqc::engine {

struct LibXPath {
  const runtime::SharedLibrary &library = libXml().library;
  XRQC_IMPORT(xmlNewDoc);
  XRQC_IMPORT(xmlNewDocNode);
  XRQC_IMPORT(xmlNewDocTextLen);
  XRQC_IMPORT(xmlNewDocComment);
  XRQC_IMPORT(xmlNewDocPI);
  XRQC_IMPORT(xmlNewNsProp);
  XRQC_IMPORT(xmlNewNs);
  XRQC_IMPORT(xmlSearchNs);
  XRQC_IMPORT(xmlFreeNs);
  XRQC_IMPORT(xmlAddChild);
  XRQC_IMPORT(xmlAddID);
  XRQC_IMPORT(xmlXPathOrderDocElems);
  XRQC_IMPORT(xmlXPathNewContext);
  XRQC_IMPORT(xmlXPathFreeContext);
  XRQC_IMPORT(xmlXPathRegisterNs);
  XRQC_IMPORT(xmlXPathEval);
  XRQC_IMPORT(xmlXPathFreeObject);
  XRQC_IMPORT(xmlSetGenericErrorFunc);
};

const LibXPath &libXPath() {
  static const LibXPath loaded;
  return loaded;
}

/// A few seconds of work.
constexpr unsigned long xpathStepLimit = 200'000'000;

void ignoreXmlMessage(void *, const char *, ...) {}

template <typename T>
T *allocated(T *object) {
  if (!object)
    throw std::bad_alloc();
  return object;
}

/// Text as libxml2 takes it, with a final zero.
struct XmlChars {
  explicit XmlChars(std::string_view view) : text(view) {}
  operator const xmlChar *() const { return xmlCharsOf(text.c_str()); }

  std::string text;
};

struct XPathDocument::Tree {
  Tree(const Forest &forest, NodeId first) : forest(forest), first(first) {}
  Tree(const Tree &) = delete;
  Tree &operator=(const Tree &) = delete;
  ~Tree() {
    lib.xmlXPathFreeContext(context);
    libXml().xmlFreeDoc(document);
    for (const auto &entry : namespaces)
      lib.xmlFreeNs(entry.second);
  }

  static std::string prefixOf(uint32_t namespaceUri) { return "n" + std::to_string(namespaceUri); }

  xmlNs *namespaceOf(const PathRecord &path, xmlNode *parent) {
    if (path.namespaceUri == 0)
      return nullptr;
    if (xmlNs *known = namespaces.lookup({path.namespaceUri, path.prefix}))
      return known;
    const XmlChars uri(forest.names[path.namespaceUri]), prefix(forest.names[path.prefix]);
    lib.xmlXPathRegisterNs(context, XmlChars(prefixOf(path.namespaceUri)), uri);
    if (uri.text == ir::vocabulary::xml)
      return lib.xmlSearchNs(document, parent, xmlCharsOf("xml"));
    return namespaces[{path.namespaceUri, path.prefix}] = allocated(
               lib.xmlNewNs(nullptr, uri, path.prefix == 0 ? nullptr : xmlCharsOf(prefix.text.c_str())));
  }

  xmlNode *addAttribute(NodeId node, xmlNode *element, bool htmlIds) {
    const PathRecord &path = forest.pathOf(node);
    const XmlChars name(forest.names[path.localName]), value(forest.stringValue(node));
    xmlAttr *attribute = allocated(lib.xmlNewNsProp(element, namespaceOf(path, element), name, value));
    if (forest.hasIdFlag(node) || (htmlIds && name.text == "id"))
      lib.xmlAddID(nullptr, document, value, attribute);
    return reinterpret_cast<xmlNode *>(attribute);
  }

  xmlNode *newChild(NodeId node, xmlNode *parent) {
    const PathRecord &path = forest.pathOf(node);
    if (path.kind == StoredKind::Element)
      return lib.xmlNewDocNode(document, namespaceOf(path, parent), XmlChars(forest.names[path.localName]),
                               nullptr);
    const std::string_view value = forest.stringValue(node);
    if (path.kind == StoredKind::Text)
      return lib.xmlNewDocTextLen(document, xmlCharsOf(value.data()), static_cast<int>(value.size()));
    if (path.kind == StoredKind::Comment)
      return lib.xmlNewDocComment(document, XmlChars(value));
    const auto [target, data] = llvm::StringRef(value).split(' ');
    return lib.xmlNewDocPI(document, XmlChars(target), XmlChars(data));
  }

  void note(xmlNode *copy) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the field is libxml2's room for its user's data
    copy->_private = reinterpret_cast<void *>(nodes.size());
    nodes.push_back(copy);
  }

  const LibXPath &lib = libXPath();
  const Forest &forest;
  const NodeId first;
  xmlDoc *document = allocated(lib.xmlNewDoc(nullptr));
  xmlXPathContext *context = allocated(lib.xmlXPathNewContext(document));
  /// By the numbers of the URI and the prefix.
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, xmlNs *> namespaces;
  /// The copies of the nodes from `first` on.
  std::vector<xmlNode *> nodes;
};

XPathDocument::XPathDocument(const Corpus &corpus, NodeId document, bool htmlIds,
                             const runtime::Cancellation &cancellation)
    : tree_(std::make_unique<Tree>(corpus.forest_, document)) {
  const Forest &forest = corpus.forest_;
  const XmlErrorScope quiet(nullptr, [](void *, xmlError *) {});
  Tree &tree = *tree_;
  tree.note(reinterpret_cast<xmlNode *>(tree.document));
  for (NodeId node = document + 1, end = forest.endOf(document); node < end; ++node) {
    if (node % 4096 == 0)
      cancellation.check();
    xmlNode *parent = tree.nodes.at(forest.parentOf(node) - document);
    tree.note(forest.kindOf(node) == StoredKind::Attribute
                  ? tree.addAttribute(node, parent, htmlIds)
                  : allocated(tree.lib.xmlAddChild(parent, allocated(tree.newChild(node, parent)))));
  }
  tree.lib.xmlXPathOrderDocElems(tree.document);
}

XPathDocument::~XPathDocument() = default;

std::vector<XPathDocument::Name> XPathDocument::names() const {
  const Forest &forest = tree_->forest;
  llvm::DenseSet<uint32_t> paths;
  std::set<std::tuple<Label, uint32_t, uint32_t>> seen;
  std::vector<Name> names;
  for (NodeId node = tree_->first, end = forest.endOf(node); node < end; ++node) {
    const PathRecord &path = forest.pathOf(node);
    if ((path.kind != StoredKind::Element && path.kind != StoredKind::Attribute) ||
        !paths.insert(forest.pathIds[node]).second ||
        !seen.emplace(path.label(), path.namespaceUri, path.prefix).second)
      continue;
    const std::string prefix = path.namespaceUri == 0 ? "" : Tree::prefixOf(path.namespaceUri);
    names.push_back({{forest.nameOf(path), path.kind == StoredKind::Attribute},
                     XmlName{prefix, forest.names[path.localName]}.qualified()});
  }
  return names;
}

std::vector<NodeId> XPathDocument::select(const std::string &expression, NodeId context) {
  const LibXPath &lib = tree_->lib;
  xmlXPathContext &state = *tree_->context;
  state.node = tree_->nodes[context - tree_->first];
  state.opLimit = xpathStepLimit;
  state.opCount = 0;
  state.depth = 0;
  const XmlErrorScope quiet(nullptr, [](void *, xmlError *) {});
  // An unknown function is reported through this older channel.
  lib.xmlSetGenericErrorFunc(nullptr, ignoreXmlMessage);
  const std::unique_ptr<xmlXPathObject, void (*)(xmlXPathObject *)> result(
      lib.xmlXPathEval(xmlCharsOf(expression.c_str()), &state), lib.xmlXPathFreeObject);
  if (!result || expression.find('\0') != std::string::npos)
    throw BadXPath{state.opCount >= xpathStepLimit ? "takes too long to evaluate" : "is not XPath 1.0"};
  if (result->type != XPATH_NODESET)
    throw BadXPath{"gives a value and no node"};
  std::vector<NodeId> selected;
  for (int index = 0; result->nodesetval && index < result->nodesetval->nodeNr; ++index) {
    const xmlNode *node = result->nodesetval->nodeTab[index];
    if (node->type == XML_NAMESPACE_DECL || node->type == XML_COMMENT_NODE || node->type == XML_PI_NODE)
      throw BadXPath{"selects a comment, an instruction or a namespace, which have no URI"};
    selected.push_back(tree_->first + reinterpret_cast<uintptr_t>(node->_private));
  }
  llvm::sort(selected);
  return selected;
}

} // namespace xrqc::engine

#include "engine/xml/Canonical.h"

#include "ir/CanonicalText.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {
namespace {

class CanonicalWriter {
public:
  CanonicalWriter(std::string &out, const Forest &forest) : out_(out), forest_(forest) {}

  void write(NodeId root) {
    for (NodeId node = root, end = forest_.endOf(root); node < end;) {
      node = writeNode(node);
      while (!open_.empty() && forest_.endOf(open_.back().element) <= node)
        closeElement();
    }
  }

private:
  struct Declaration {
    uint32_t prefix, namespaceUri;
  };
  struct OpenTag {
    NodeId element;
    size_t outerDeclarations;
  };

  /// Returns the next node to write.
  NodeId writeNode(NodeId node) {
    switch (forest_.kindOf(node)) {
    case StoredKind::Element:
      return openElement(node);
    case StoredKind::Attribute:
      writeAttribute(node);
      break;
    case StoredKind::Text:
      ir::appendCanonicalText(out_, forest_.stringValue(node));
      break;
    case StoredKind::Comment:
      out_.append("<!--").append(forest_.stringValue(node)).append("-->");
      break;
    case StoredKind::Instruction:
      out_.append("<?").append(forest_.stringValue(node)).append("?>");
      break;
    case StoredKind::Document:
      break;
    }
    return node + 1;
  }

  NodeId openElement(NodeId element) {
    const NodeId firstChild = forest_.attributesEnd(element);
    const size_t outer = declared_.size();
    open_.push_back({element, outer});
    declare(forest_.pathOf(element));
    llvm::SmallVector<NodeId, 8> attributes;
    for (NodeId attribute = element + 1; attribute < firstChild; ++attribute) {
      attributes.push_back(attribute);
      if (const PathRecord &path = forest_.pathOf(attribute); path.prefix != 0)
        declare(path);
    }
    std::sort(declared_.begin() + outer, declared_.end(), [&](Declaration left, Declaration right) {
      return forest_.names[left.prefix] < forest_.names[right.prefix];
    });
    llvm::sort(attributes, [&](NodeId left, NodeId right) { return sortKeyOf(left) < sortKeyOf(right); });

    out_ += '<';
    forest_.appendQualifiedName(out_, forest_.pathOf(element));
    for (const Declaration declaration : llvm::drop_begin(declared_, outer)) {
      out_.append(declaration.prefix == 0 ? " xmlns" : " xmlns:").append(forest_.names[declaration.prefix]);
      ir::appendCanonicalValue(out_, forest_.names[declaration.namespaceUri]);
    }
    for (const NodeId attribute : attributes) {
      out_ += ' ';
      writeAttribute(attribute);
    }
    out_ += '>';
    return firstChild;
  }

  void closeElement() {
    const OpenTag tag = open_.pop_back_val();
    declared_.resize(tag.outerDeclarations);
    forest_.appendQualifiedName(out_.append("</"), forest_.pathOf(tag.element));
    out_ += '>';
  }

  /// Declares the name's prefix, unless the output has it so in scope.
  void declare(const PathRecord &path) {
    const auto inScope = std::find_if(declared_.rbegin(), declared_.rend(),
                                      [&](Declaration outer) { return outer.prefix == path.prefix; });
    const uint32_t current = inScope == declared_.rend() ? 0 : inScope->namespaceUri;
    if (current != path.namespaceUri && forest_.names[path.prefix] != "xml")
      declared_.push_back({path.prefix, path.namespaceUri});
  }

  std::pair<std::string_view, std::string_view> sortKeyOf(NodeId attribute) const {
    const PathRecord &path = forest_.pathOf(attribute);
    return {forest_.names[path.namespaceUri], forest_.names[path.localName]};
  }

  void writeAttribute(NodeId attribute) {
    forest_.appendQualifiedName(out_, forest_.pathOf(attribute));
    ir::appendCanonicalValue(out_, forest_.stringValue(attribute));
  }

  std::string &out_;
  const Forest &forest_;
  llvm::SmallVector<Declaration, 8> declared_;
  llvm::SmallVector<OpenTag, 16> open_;
};

} // namespace

void appendCanonical(std::string &out, const Forest &forest, NodeId node) {
  // A document's content is its root element, without the comments and instructions around it.
  if (forest.kindOf(node) == StoredKind::Document)
    for (++node; forest.kindOf(node) != StoredKind::Element;)
      ++node;
  CanonicalWriter(out, forest).write(node);
}

} // namespace xrqc::engine

#include "engine/xml/PlainWriter.h"

#include "ir/CanonicalText.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

void PlainWriter::writeName(const XmlName &name) {
  if (!name.prefix.empty())
    output.append(name.prefix).push_back(':');
  output += name.localName;
}

void PlainWriter::startElement(const XmlStartTag &tag) {
  output += '<';
  writeName(tag.name);
  for (const XmlName &declaration : tag.declarations) {
    output.append(declaration.prefix.empty() ? " xmlns" : " xmlns:").append(declaration.prefix);
    ir::appendCanonicalValue(output, declaration.namespaceUri);
  }
  for (const XmlAttribute &attribute : tag.attributes) {
    output += ' ';
    writeName(attribute.name);
    ir::appendCanonicalValue(output, attribute.value);
  }
  for (; line_ < tag.line; ++line_)
    output += '\n';
  output += '>';
}

void PlainWriter::endElement(const XmlName &name) {
  output += "</";
  writeName(name);
  output += '>';
}

void PlainWriter::text(std::string_view piece) {
  line_ += llvm::count(piece, '\n');
  ir::appendCanonicalText(output, piece);
}

void PlainWriter::comment(std::string_view content) {
  line_ += llvm::count(content, '\n');
  output.append("<!--").append(content).append("-->");
}

void PlainWriter::instruction(std::string_view content) {
  line_ += llvm::count(content, '\n');
  output.append("<?").append(content).append("?>");
}

} // namespace xrqc::engine

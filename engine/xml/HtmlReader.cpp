#include "engine/load/Encoding.h"
#include "engine/load/Limits.h"
#include "engine/xml/LibXml.h"
#include "engine/xml/Readers.h"
#include "ir/NodeUri.h"
#include "ir/Vocabulary.h"
#include "ir/XmlText.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Allocator.h>
#include <llvm/Support/ConvertUTF.h>

#include <climits>

namespace xrqc::engine {
namespace {

/// Legacy text seldom spells a UTF-8 sequence by chance.
bool isMostlyUtf8(llvm::StringRef page) {
  int64_t balance = 0;
  for (const llvm::UTF8 *at = page.bytes_begin(); at < page.bytes_end();) {
    const bool isLegal = llvm::isLegalUTF8Sequence(at, page.bytes_end()) != 0;
    if (*at >= 0x80)
      balance += isLegal ? 1 : -1;
    at += isLegal ? llvm::getNumBytesForUTF8(*at) : 1;
  }
  return balance >= 0;
}

/// For a page that is not UTF-8. As in browsers, Latin-1 and no declaration both mean windows-1252.
std::string legacyEncodingOf(llvm::StringRef page) {
  for (const llvm::StringRef marker : {"charset=", "encoding="}) {
    const size_t at = page.take_front(1 << 14).find_insensitive(marker);
    if (at == llvm::StringRef::npos)
      continue;
    std::string name = page.substr(at + marker.size())
                           .ltrim(" \"'")
                           .take_while([](char c) { return llvm::isAlnum(c) || c == '-' || c == '_'; })
                           .lower();
    if (name == "shift_jis")
      return "windows-31j";
    if (!name.empty() && name != "iso-8859-1" && name != "latin1" && name != "us-ascii")
      return name;
  }
  // A stray byte is an error, and no reason to garble all the rest.
  return isMostlyUtf8(page) ? "UTF-8" : "windows-1252";
}

/// In UTF-8, with line feeds for all line ends, and without the control characters that XML forbids.
std::string readPage(Input &input) {
  input.decodeWideEncoding();
  std::string page = input.readAll();
  // ISO-2022 spells everything in ASCII bytes.
  if (!isUtf8(page) || page.find("\x1B$") != std::string::npos)
    page = decodeToUtf8(input, page, legacyEncodingOf(page));
  size_t kept = 0;
  for (size_t at = page.starts_with(utf8ByteOrderMark) ? utf8ByteOrderMark.size() : 0; at < page.size();
       ++at) {
    const char c = page[at];
    if (c == '\r' && page[at + 1] != '\n')
      page[kept++] = '\n';
    else if (static_cast<unsigned char>(c) >= 0x20 || c == '\n' || c == '\t')
      page[kept++] = c;
  }
  page.resize(kept);
  return page;
}

/// Hands the tree to a handler as a namespace-well-formed document.
class HtmlTreeWalk {
public:
  HtmlTreeWalk(const Input &input, XmlHandler &handler) : input_(input), handler_(handler) {}

  /// What follows `</html>` goes inside it, since a document has one root.
  void walkDocument(const xmlDoc *document) {
    for (const xmlNode *node = document ? document->children : nullptr; node; node = node->next) {
      if (node->type != XML_ELEMENT_NODE)
        continue;
      if (open_.empty())
        open(*node);
      walkChildren(*node);
    }
    if (open_.empty())
      handler_.startElement({open_.emplace_back(XmlName{{}, "html"}), {}, {}, 1});
    close();
  }

private:
  void walkChildren(const xmlNode &root) {
    for (const xmlNode *node = root.children; node;) {
      if (node->type == XML_ELEMENT_NODE) {
        open(*node);
        if (node->children) {
          node = node->children;
          continue;
        }
        close();
      } else {
        writeLeaf(*node);
      }
      for (; !node->next && node->parent != &root; node = node->parent)
        close();
      node = node->next;
    }
  }

  void writeLeaf(const xmlNode &node) {
    if (node.type == XML_TEXT_NODE || node.type == XML_CDATA_SECTION_NODE) {
      handler_.text(viewOf(node.content));
    } else if (node.type == XML_COMMENT_NODE) {
      handler_.comment(withoutDoubleHyphens(viewOf(node.content)));
    } else if (node.type == XML_PI_NODE) {
      std::string target(legalName(viewOf(node.name)));
      if (llvm::StringRef(target).equals_insensitive("xml"))
        target += '_';
      // HTML ends an instruction at ">", and leaves the "?" before it in the data.
      const llvm::StringRef data = llvm::StringRef(viewOf(node.content)).rtrim('?').ltrim();
      handler_.instruction(data.empty() ? target : target + " " + data.str());
    }
  }

  static std::string withoutDoubleHyphens(std::string_view comment) {
    std::string text;
    for (size_t at = 0; at < comment.size(); ++at) {
      text += comment[at];
      if (comment[at] == '-' && (at + 1 == comment.size() || comment[at + 1] == '-'))
        text += ' ';
    }
    return text;
  }

  static std::string_view valueOf(const xmlAttr &attribute) {
    return viewOf(attribute.children ? attribute.children->content : nullptr);
  }

  void open(const xmlNode &element) {
    if (open_.size() >= limits::elementDepth)
      input_.fail(element.line,
                  "elements nest deeper than the limit of " + std::to_string(limits::elementDepth));
    std::vector<const xmlAttr *> proper;
    for (const xmlAttr *attribute = element.properties; attribute; attribute = attribute->next) {
      llvm::StringRef name = viewOf(attribute->name);
      if (name.consume_front("xmlns:") && !valueOf(*attribute).empty())
        namespaces_.try_emplace(name, valueOf(*attribute));
      else if (name != "xmlns")
        proper.push_back(attribute);
    }
    declarations_.clear();
    open_.push_back(nameOf(viewOf(element.name)));
    std::vector<XmlAttribute> attributes;
    for (const xmlAttr *attribute : proper) {
      const XmlName name = nameOf(viewOf(attribute->name));
      if (llvm::none_of(attributes, [&](const XmlAttribute &other) {
            return other.name.localName == name.localName && other.name.namespaceUri == name.namespaceUri;
          }))
        attributes.push_back({name, valueOf(*attribute)});
    }
    handler_.startElement({open_.back(), attributes, declarations_, element.line});
  }

  void close() {
    handler_.endElement(open_.back());
    open_.pop_back();
  }

  static bool isLegalName(std::string_view name) {
    return ir::isNodeId(name) && name.find(':') == std::string_view::npos && !llvm::isDigit(name[0]) &&
           name[0] != '-' && name[0] != '.';
  }

  std::string_view legalName(std::string_view name) {
    if (isLegalName(name))
      return name;
    std::string mended(name);
    std::replace_if(
        mended.begin(), mended.end(), [](char c) { return !llvm::isAlnum(c) && c != '-'; }, '_');
    return llvm::StringRef(isLegalName(mended) ? mended : "_" + mended).copy(storage_);
  }

  /// A prefix gets the namespace that the page first declares for it, or else one made from the prefix.
  XmlName nameOf(llvm::StringRef written) {
    const auto [prefix, localName] = written.split(':');
    if (!isLegalName(prefix) || !isLegalName(localName) || prefix == "xmlns")
      return {{}, legalName(written)};
    if (prefix == "xml")
      return {prefix, localName, ir::vocabulary::xml};
    const std::string &uri = namespaces_.try_emplace(prefix, "urn:prefix:" + prefix.str()).first->second;
    const XmlName name = {prefix, localName, uri};
    if (llvm::none_of(declarations_, [&](const XmlName &other) { return other.prefix == name.prefix; }))
      declarations_.push_back({name.prefix, {}, uri});
    return name;
  }

  const Input &input_;
  XmlHandler &handler_;
  std::vector<XmlName> open_, declarations_;
  llvm::StringMap<std::string> namespaces_;
  llvm::BumpPtrAllocator storage_;
};

} // namespace

bool isHtml(const Input &input) {
  const std::string extension = extensionOf(input.file().path);
  if (extension == "html" || extension == "htm")
    return true;
  const std::string head = llvm::StringRef(sniffableText(input.head())).lower();
  return extension != "xml" && extension != "xhtml" && head.starts_with("<!doctype html") &&
         head.find("xmlns=") == std::string::npos;
}

void readHtml(Input &input, XmlHandler &handler) {
  const std::string page = readPage(input);
  if (page.size() > INT_MAX)
    input.fail(0, "an HTML file may have at most 2 GB");
  // The parser mends all faults of the markup. It gives up only where it runs out of room.
  std::optional<std::pair<int, std::string>> fatal;
  const XmlErrorScope errors(&fatal, [](void *context, xmlError *error) {
    if (error->code == XML_ERR_NO_MEMORY || error->code == XML_ERR_INTERNAL_ERROR)
      static_cast<decltype(fatal) *>(context)->emplace(error->line, error->message ? error->message : "");
  });
  xmlDoc *document = libXml().htmlReadMemory(page.data(), static_cast<int>(page.size()), nullptr, "UTF-8",
                                             HTML_PARSE_RECOVER | HTML_PARSE_NONET | HTML_PARSE_COMPACT |
                                                 HTML_PARSE_IGNORE_ENC | int{XML_PARSE_HUGE});
  const auto release = llvm::make_scope_exit([&] { libXml().xmlFreeDoc(document); });
  if (fatal)
    input.fail(fatal->first, ir::normalizeSpace(fatal->second));
  HtmlTreeWalk(input, handler).walkDocument(document);
}

} // namespace xrqc::engine

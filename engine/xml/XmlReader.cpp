#include "engine/load/Encoding.h"
#include "engine/load/Limits.h"
#include "engine/xml/LibXml.h"
#include "engine/xml/NamedCharacters.h"
#include "engine/xml/Readers.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "ir/XmlText.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::engine {
namespace {

/// Whether the bytes show the encoding that the declaration gets wrong, as editors and libraries leave it.
bool isUtf8WhateverIsDeclared(llvm::StringRef head) {
  return ir::startsWith(head, utf8ByteOrderMark) ||
         (ir::startsWith(head, "<?xml") && head.substr(0, head.find("?>")).contains_insensitive("utf-16"));
}

/// Drives libxml2's SAX2 parser. Its own handlers keep the DTD, and ours take the content.
class SaxReader {
public:
  SaxReader(Input &input, bool readDtds, XmlHandler &handler)
      : input_(input), readDtds_(readDtds), handler_(handler) {}

  void read() {
    const bool isWide = wideEncodingOf(input_.head()) != nullptr;
    input_.decodeWideEncoding();
    if (input_.head().empty())
      input_.fail(1, "the file is empty");
    const XmlErrorScope errors(this, onError);
    xmlSAXHandler callbacks = makeCallbacks();
    parser_ = lib_.xmlCreateIOParserCtxt(&callbacks, nullptr, onRead, nullptr, this, XML_CHAR_ENCODING_NONE);
    if (!parser_)
      throw std::bad_alloc();
    const auto release = llvm::make_scope_exit([&] {
      lib_.xmlFreeDoc(parser_->myDoc);
      lib_.xmlFreeParserCtxt(parser_);
    });
    parser_->_private = this;
    if (readDtds_)
      parser_->input->filename = reinterpret_cast<char *>(lib_.xmlStrdup(xmlCharsOf(location().c_str())));
    // HUGE lifts libxml2's limits, which real documents pass, in favour of ours.
    lib_.xmlCtxtUseOptions(
        parser_, XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE | (readDtds_ ? XML_PARSE_DTDLOAD : 0) |
                     (isWide || isUtf8WhateverIsDeclared(input_.head()) ? XML_PARSE_IGNORE_ENC : 0));
    lib_.xmlParseDocument(parser_);
    guard_.rethrow();
    if (!parser_->wellFormed)
      fail("the file is not well-formed XML");
    // libxml2 takes a zero byte after the root element for the end.
    if (parser_->input && parser_->input->cur < parser_->input->end)
      fail("a zero byte follows the root element");
  }

private:
  xmlSAXHandler makeCallbacks() const {
    xmlSAXHandler callbacks{};
    lib_.xmlSAXVersion(&callbacks, 2);
    callbacks.startElementNs = onStartElement;
    callbacks.endElementNs = onEndElement;
    callbacks.characters = callbacks.ignorableWhitespace = callbacks.cdataBlock = onText;
    callbacks.comment = onComment;
    callbacks.processingInstruction = onInstruction;
    callbacks.getEntity = onEntity;
    callbacks.getParameterEntity = onParameterEntity;
    callbacks.reference = nullptr;
    // These only serve validation.
    callbacks.elementDecl = nullptr;
    callbacks.notationDecl = nullptr;
    if (!readDtds_)
      callbacks.externalSubset = nullptr;
    return callbacks;
  }

  /// What the addresses of DTDs resolve against.
  std::string location() const {
    std::string escaped;
    for (const char c : input_.file().path)
      escaped += llvm::isAlnum(c) || c == '/' || c == '.' ? std::string(1, c) : "%" + llvm::toHex({&c, 1});
    return escaped;
  }

  unsigned line() const { return parser_ && parser_->inputNr > 0 ? parser_->inputTab[0]->line : 1; }
  [[noreturn]] void fail(const std::string &cause) const { input_.fail(line(), cause); }

  /// After a failure, libxml2 gets no more input and no more entities, and so runs out.
  template <typename Action>
  static void handle(void *context, Action action) {
    // The text of an entity has a parser of its own.
    auto *parser = static_cast<xmlParserCtxt *>(context);
    SaxReader &reader = *static_cast<SaxReader *>(parser->_private);
    if (!reader.guard_.run([&] { action(reader); })) {
      parser->wellFormed = 0;
      parser->disableSAX = 1;
    }
  }

  static int onRead(void *context, char *buffer, int size) {
    SaxReader &reader = *static_cast<SaxReader *>(context);
    size_t count = 0;
    reader.guard_.run([&] { count = reader.input_.read(buffer, size); });
    reader.bytesRead_ += count;
    return static_cast<int>(count);
  }

  static void onError(void *context, xmlError *error) {
    SaxReader &reader = *static_cast<SaxReader *>(context);
    reader.guard_.run([&] { reader.judge(*error); });
  }

  void judge(const xmlError &error) {
    const std::string message = ir::normalizeSpace(error.message ? error.message : "unknown error");
    if (error.domain == XML_FROM_IO && error.code != XML_IO_ENCODER) {
      // A DTD may be absent; an entity in the content may not.
      if (parser_ && parser_->inSubset == 0)
        fail(message);
      return;
    }
    // Bytes are converted ahead of the parser, which then stops where they start.
    if (error.domain == XML_FROM_I18N || error.code == XML_IO_ENCODER) {
      undecodable_ = true;
      return;
    }
    if (!runtime::breaksWellFormedness(error))
      return;
    if (undecodable_ && error.code != XML_ERR_TAG_NAME_MISMATCH)
      fail("the bytes here are not in the encoding that the file declares");
    if (message.starts_with("Input is not proper UTF-8"))
      fail("the bytes here are not UTF-8; save the file as UTF-8, or declare its encoding, as in "
           "<?xml version=\"1.0\" encoding=\"windows-1252\"?>");
    if (message == "xmlParseEntityRef: no name" || error.code == XML_ERR_ENTITYREF_SEMICOL_MISSING)
      fail("this '&' starts no reference; for the character itself, write &amp;");
    if (readDtds_ && error.file && error.file != location())
      fail(message + " (in " + ir::percentDecode(error.file) + ":" + std::to_string(error.line) + ")");
    fail(message);
  }

  static void onStartElement(void *context, const xmlChar *localName, const xmlChar *prefix,
                             const xmlChar *namespaceUri, int declarationCount, const xmlChar **declarations,
                             int attributeCount, int defaultedCount, const xmlChar **attributes) {
    handle(context, [&](SaxReader &reader) {
      if (++reader.depth_ > limits::elementDepth)
        reader.fail("elements nest deeper than the limit of " + std::to_string(limits::elementDepth));
      reader.declarations_.clear();
      for (const xmlChar **pair = declarations; declarationCount-- > 0; pair += 2)
        reader.declarations_.push_back({viewOf(pair[0]), {}, viewOf(pair[1])});
      reader.attributes_.clear();
      for (const xmlChar **parts = attributes; attributeCount-- > 0; parts += 5) {
        const std::string_view value = viewOf(parts[3], parts[4] - parts[3]);
        reader.attributes_.push_back({{viewOf(parts[1]), viewOf(parts[0]), viewOf(parts[2])}, value});
        if (attributeCount < defaultedCount)
          reader.noteExpansion(value.size() + 1);
      }
      reader.handler_.startElement({{viewOf(prefix), viewOf(localName), viewOf(namespaceUri)},
                                    reader.attributes_,
                                    reader.declarations_,
                                    reader.line()});
    });
  }

  static void onEndElement(void *context, const xmlChar *localName, const xmlChar *prefix, const xmlChar *) {
    handle(context, [&](SaxReader &reader) {
      --reader.depth_;
      reader.handler_.endElement({viewOf(prefix), viewOf(localName)});
    });
  }

  static void onText(void *context, const xmlChar *text, int size) {
    handle(context, [&](SaxReader &reader) { reader.handler_.text(viewOf(text, size)); });
  }

  static void onComment(void *context, const xmlChar *content) {
    handle(context, [&](SaxReader &reader) {
      if (reader.parser_->inSubset == 0)
        reader.handler_.comment(viewOf(content));
    });
  }

  static void onInstruction(void *context, const xmlChar *target, const xmlChar *data) {
    handle(context, [&](SaxReader &reader) {
      std::string content(viewOf(target));
      if (!viewOf(data).empty())
        content.append(" ").append(viewOf(data));
      if (reader.parser_->inSubset == 0)
        reader.handler_.instruction(content);
    });
  }

  static xmlEntity *onEntity(void *context, const xmlChar *name) {
    xmlEntity *entity = nullptr;
    handle(context, [&](SaxReader &reader) { entity = reader.generalEntity(name); });
    // In an attribute, libxml2 would look the entity up itself, and go on expanding.
    if (!entity)
      libXml().xmlStopParser(static_cast<xmlParserCtxt *>(context));
    return entity;
  }

  static xmlEntity *onParameterEntity(void *context, const xmlChar *name) {
    xmlEntity *entity = nullptr;
    handle(context, [&](SaxReader &reader) { entity = reader.parameterEntity(name); });
    return entity;
  }

  xmlEntity *generalEntity(const xmlChar *name) {
    xmlEntity *entity = lib_.xmlGetDocEntity(parser_->myDoc, name);
    // A standalone document may not use the entities of its external DTD, but that DTD may.
    if (!entity && parser_->inSubset != 0 && parser_->myDoc) {
      const int standalone = std::exchange(parser_->myDoc->standalone, 0);
      entity = lib_.xmlGetDocEntity(parser_->myDoc, name);
      parser_->myDoc->standalone = standalone;
    }
    if (!entity)
      entity = declareStandardEntity(name);
    if (entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY && !readDtds_ && parser_->inSubset == 0)
      fail("the entity &" + std::string(viewOf(name)) + "; stands for the file '" +
           std::string(viewOf(entity->SystemID)) + "', which is read only with --dtd");
    noteExpansion(limits::referenceCost + entity->length);
    return entity;
  }

  xmlEntity *declareStandardEntity(const xmlChar *name) {
    const bool mayBeDeclaredOutside =
        parser_->standalone != 1 && (parser_->hasExternalSubset || parser_->hasPErefs ||
                                     skippedDeclarations_ || parser_->extSubURI || parser_->extSubSystem);
    const std::optional<std::string> content = namedCharacter(viewOf(name));
    if (content && mayBeDeclaredOutside)
      if (xmlEntity *entity = lib_.xmlAddDocEntity(parser_->myDoc, name, XML_INTERNAL_GENERAL_ENTITY, nullptr,
                                                   nullptr, xmlCharsOf(content->c_str())))
        return entity;
    const std::string hint = content                              ? "; write " + *content + " in its place"
                             : mayBeDeclaredOutside && !readDtds_ ? "; if a local DTD declares it, pass --dtd"
                                                                  : "";
    fail("the entity &" + std::string(viewOf(name)) + "; is not declared" + hint);
  }

  xmlEntity *parameterEntity(const xmlChar *name) {
    xmlEntity *entity = lib_.xmlGetParameterEntity(parser_->myDoc, name);
    if (entity && (readDtds_ || entity->etype != XML_EXTERNAL_PARAMETER_ENTITY)) {
      // A DTD is not among the bytes that raise the allowance, and large ones expand a lot.
      noteExpansion((limits::referenceCost + entity->length) / (readDtds_ ? limits::expansionFactor : 1));
      return entity;
    }
    if (!entity && !skippedDeclarations_)
      return nullptr;
    // An empty entity stands in for one that is not read, and for those that it might declare.
    skippedDeclarations_ = true;
    const xmlChar *emptyName = xmlCharsOf("(not read)");
    if (xmlEntity *empty = lib_.xmlGetParameterEntity(parser_->myDoc, emptyName))
      return empty;
    return lib_.xmlAddDocEntity(parser_->myDoc, emptyName, XML_INTERNAL_PARAMETER_ENTITY, nullptr, nullptr,
                                xmlCharsOf(""));
  }

  void noteExpansion(uint64_t bytes) {
    expanded_ += bytes;
    if (expanded_ > limits::expansionAllowance + limits::expansionFactor * bytesRead_)
      fail("entities and default attributes expand past the limit of " +
           std::to_string(limits::expansionAllowance >> 20) + " MB plus " +
           std::to_string(limits::expansionFactor) + " times the size of the document");
  }

  const LibXml &lib_ = libXml();
  Input &input_;
  bool readDtds_;
  XmlHandler &handler_;
  xmlParserCtxt *parser_ = nullptr;
  CallbackGuard guard_;
  std::vector<XmlAttribute> attributes_;
  std::vector<XmlName> declarations_;
  unsigned depth_ = 0;
  uint64_t bytesRead_ = 0, expanded_ = 0;
  bool skippedDeclarations_ = false, undecodable_ = false;
};

} // namespace

void readXml(Input &input, bool readDtds, XmlHandler &handler) {
  SaxReader(input, readDtds, handler).read();
}

} // namespace xrqc::engine

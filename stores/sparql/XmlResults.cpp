#include "stores/sparql/XmlResults.h"

#include "runtime/LibXml.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::stores::sparql {
namespace {

using runtime::libXml;
using runtime::viewOf;

/// Takes libxml2's events. No exception may pass through that library, so the first one is kept for later.
class XmlResultsReader {
public:
  XmlResultsReader(RowsBuilder::Source next, RowsBuilder builder)
      : next_(next), builder_(std::move(builder)) {}

  Rows read() {
    xmlSAXHandler events{};
    events.initialized = XML_SAX2_MAGIC;
    events.startElementNs = [](void *self, const xmlChar *name, const xmlChar *, const xmlChar *, int,
                               const xmlChar **, int count, int, const xmlChar **attributes) {
      guard(self, [&](XmlResultsReader &reader) { reader.start(viewOf(name), {attributes, 5UL * count}); });
    };
    events.endElementNs = [](void *self, const xmlChar *, const xmlChar *, const xmlChar *) {
      guard(self, [](XmlResultsReader &reader) { reader.end(); });
    };
    events.characters = events.cdataBlock =
        events.ignorableWhitespace = [](void *self, const xmlChar *text, int size) {
          guard(self, [&](XmlResultsReader &reader) {
            if (reader.place_ == Place::Term)
              reader.builder_.text += viewOf(text, size);
          });
        };
    events.comment = [](void *self, const xmlChar *text) {
      guard(self, [&](XmlResultsReader &reader) { reader.builder_.noteWarning(viewOf(text)); });
    };
    events.internalSubset = [](void *self, const xmlChar *, const xmlChar *, const xmlChar *) {
      guard(self, [](XmlResultsReader &) { throw MalformedResults("it has a DOCTYPE"); });
    };
    const runtime::XmlErrorScope silence(nullptr, [](void *, auto) {});
    parser_ = libXml().xmlCreateIOParserCtxt(&events, this, &supply, nullptr, this, XML_CHAR_ENCODING_NONE);
    if (!parser_)
      throw std::bad_alloc();
    const auto release = llvm::make_scope_exit([&] { libXml().xmlFreeParserCtxt(parser_); });
    libXml().xmlCtxtUseOptions(parser_, XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOENT);
    const bool isWellFormed = libXml().xmlParseDocument(parser_) == 0;
    if (failure_)
      std::rethrow_exception(failure_);
    if (!isWellFormed)
      throw MalformedResults("the XML breaks off or is wrong");
    if (!hasResults_)
      throw MalformedResults("it has no <results>");
    return std::move(builder_.rows);
  }

private:
  enum class Place { Outside, Top, Results, Row, Binding, Term };

  template <typename Work>
  static void guard(void *self, Work work) {
    auto &reader = *static_cast<XmlResultsReader *>(self);
    try {
      if (!reader.failure_)
        work(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
    }
  }

  /// After a failure the input ends, and with it the parse.
  static int supply(void *self, char *buffer, int room) {
    size_t size = 0;
    guard(self, [&](XmlResultsReader &reader) {
      // libxml2 takes a short read for the end, in some places.
      while (size < static_cast<size_t>(room) &&
             (!reader.unread_.empty() || !(reader.unread_ = reader.next_()).empty())) {
        const size_t copied = reader.unread_.copy(buffer + size, room - size);
        reader.unread_.remove_prefix(copied);
        size += copied;
      }
      if (std::string_view(buffer, size).find('\0') != std::string_view::npos)
        throw MalformedResults("it has a NUL byte");
    });
    return static_cast<int>(size);
  }

  /// An attribute is five pointers: its name, prefix and namespace, and the ends of its value.
  static std::string_view valueOf(llvm::ArrayRef<const xmlChar *> attributes, std::string_view name) {
    for (; !attributes.empty(); attributes = attributes.drop_front(5))
      if (viewOf(attributes[0]) == name)
        return viewOf(attributes[3], attributes[4] - attributes[3]);
    return {};
  }

  void start(std::string_view name, llvm::ArrayRef<const xmlChar *> attributes) {
    auto expect = [&](bool isRight) {
      if (!isRight)
        throw MalformedResults("it has <" + std::string(name) + "> where SPARQL results have none");
    };
    if (skipped_ || (place_ == Place::Top && name != "results")) {
      ++skipped_;
      return;
    }
    switch (place_) {
    case Place::Outside:
      expect(name == "sparql");
      builder_.rows.looksLikeVirtuoso = valueOf(attributes, "schemaLocation").ends_with("result2.xsd");
      break;
    case Place::Top:
      hasResults_ = true;
      builder_.rows.looksLikeVirtuoso &= !valueOf(attributes, "distinct").empty();
      break;
    case Place::Results:
      expect(name == "result");
      builder_.startRow();
      break;
    case Place::Row:
      expect(name == "binding");
      builder_.startTerm(valueOf(attributes, "name"));
      break;
    case Place::Binding:
      builder_.kind = RowsBuilder::kindOf(name);
      expect(builder_.kind != ir::TermKind::Unbound || name == "unbound");
      builder_.setLanguage(valueOf(attributes, "lang"));
      builder_.setDatatype(valueOf(attributes, "datatype"));
      break;
    case Place::Term:
      expect(false);
    }
    place_ = static_cast<Place>(static_cast<int>(place_) + 1);
  }

  void end() {
    if (skipped_) {
      --skipped_;
      return;
    }
    if (place_ == Place::Term && builder_.kind != ir::TermKind::Unbound)
      builder_.finishTerm();
    place_ = static_cast<Place>(static_cast<int>(place_) - 1);
  }

  RowsBuilder::Source next_;
  std::string_view unread_;
  RowsBuilder builder_;
  xmlParserCtxt *parser_ = nullptr;
  std::exception_ptr failure_;
  Place place_ = Place::Outside;
  /// The depth inside an element that is of no interest.
  size_t skipped_ = 0;
  bool hasResults_ = false;
};

} // namespace

Rows readXmlResults(RowsBuilder::Source next, llvm::ArrayRef<std::string> columns, runtime::ValuePool &pool,
                    const BlankNaming &blanks) {
  return XmlResultsReader(next, {columns, pool, blanks}).read();
}

} // namespace xrqc::stores::sparql

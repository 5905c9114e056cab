#include "engine/rdf/RdfXmlParser.h"

#include "engine/rdf/RdfXmlWriter.h"
#include "engine/xml/LibXml.h"
#include "engine/xml/Readers.h"
#include "ir/XmlText.h"

#include <mutex>
#include <raptor2.h>

namespace xrqc::engine {
namespace {

struct Raptor {
  runtime::SharedLibrary library{XRQC_RAPTOR_LIBRARY};
  XRQC_IMPORT(raptor_new_world_internal);
  XRQC_IMPORT(raptor_world_set_flag);
  XRQC_IMPORT(raptor_world_open);
  XRQC_IMPORT(raptor_world_set_log_handler);
  XRQC_IMPORT(raptor_world_set_generate_bnodeid_handler);
  XRQC_IMPORT(raptor_alloc_memory);
  XRQC_IMPORT(raptor_new_uri);
  XRQC_IMPORT(raptor_free_uri);
  XRQC_IMPORT(raptor_uri_as_counted_string);
  XRQC_IMPORT(raptor_new_parser);
  XRQC_IMPORT(raptor_free_parser);
  XRQC_IMPORT(raptor_parser_set_option);
  XRQC_IMPORT(raptor_parser_set_statement_handler);
  XRQC_IMPORT(raptor_parser_parse_start);
  XRQC_IMPORT(raptor_parser_parse_chunk);
};

const Raptor &raptor() {
  static const Raptor loaded;
  return loaded;
}

/// A world serves one thread at a time. None is ever freed, since that would shut libxml2 down for all.
class RaptorWorlds {
public:
  static RaptorWorlds &instance() {
    static auto *worlds = new RaptorWorlds;
    return *worlds;
  }

  raptor_world *borrow() {
    const std::lock_guard lock(mutex_);
    if (!idle_.empty())
      return idle_.pop_back_val();
    libXml();
    raptor_world *world = raptor().raptor_new_world_internal(RAPTOR_VERSION);
    if (!world)
      throw std::bad_alloc();
    raptor().raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_GENERIC_ERROR_SAVE, 0);
    raptor().raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_LIBXML_STRUCTURED_ERROR_SAVE, 0);
    raptor().raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
    raptor().raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
    raptor().raptor_world_open(world);
    return world;
  }

  void giveBack(raptor_world *world) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(world);
  }

private:
  std::mutex mutex_;
  llvm::SmallVector<raptor_world *> idle_;
};

std::string_view textOfUri(raptor_uri *uri) {
  size_t size = 0;
  const unsigned char *text = uri ? raptor().raptor_uri_as_counted_string(uri, &size) : nullptr;
  return text ? viewOf(text, size) : "";
}

/// Passes a document on to Raptor as it is read.
class RaptorSession final : public RdfXmlWriter {
public:
  RaptorSession(const std::string &base, const std::string &graph, const BatchSink &sink)
      : series_(sink, graph) {
    lib_.raptor_world_set_log_handler(world_.get(), this, onMessage);
    lib_.raptor_world_set_generate_bnodeid_handler(world_.get(), this, onBlankNode);
    parser_.reset(lib_.raptor_new_parser(world_.get(), "rdfxml"));
    if (!parser_)
      throw std::bad_alloc();
    for (const raptor_option option : {RAPTOR_OPTION_NO_NET, RAPTOR_OPTION_NO_FILE})
      lib_.raptor_parser_set_option(parser_.get(), option, nullptr, 1);
    lib_.raptor_parser_set_statement_handler(parser_.get(), this, onStatement);
    raptor_uri *baseUri = lib_.raptor_new_uri(world_.get(), xmlCharsOf(base.c_str()));
    lib_.raptor_parser_parse_start(parser_.get(), baseUri);
    lib_.raptor_free_uri(baseUri);
  }

  void startElement(const XmlStartTag &tag) override {
    for (const XmlName &declaration : tag.declarations)
      if (!declaration.prefix.empty())
        series_.declare(declaration.prefix, declaration.namespaceUri);
    RdfXmlWriter::startElement(tag);
  }

  void endElement(const XmlName &name) override {
    RdfXmlWriter::endElement(name);
    if (output.size() >= 1 << 16)
      flush();
  }

  RdfXmlResult finish() && {
    flush();
    parse({}, true);
    return {std::move(series_).finish(), std::move(warning_)};
  }

private:
  void flush() {
    // libxml2 refuses to look far ahead.
    constexpr size_t step = 1 << 20;
    for (size_t at = 0; at < output.size(); at += step)
      parse(std::string_view(output).substr(at, step), false);
    output.clear();
  }

  void parse(std::string_view piece, bool isLast) const {
    const int failed =
        lib_.raptor_parser_parse_chunk(parser_.get(), xmlCharsOf(piece.data()), piece.size(), isLast);
    try {
      guard_.rethrow();
    } catch (const BadStatement &bad) {
      throw RdfXmlProblem{0, bad.cause};
    }
    if (failed)
      throw RdfXmlProblem{0, "this is not RDF/XML"};
  }

  static void onMessage(void *context, raptor_log_message *message) {
    RaptorSession &session = *static_cast<RaptorSession *>(context);
    session.guard_.run([&] {
      const uint64_t line = message->locator ? std::max(message->locator->line, 0) : 0;
      const std::string cause = ir::normalizeSpace(message->text);
      // For Raptor, losing a whole element is worth a warning only.
      if (message->level >= RAPTOR_LOG_LEVEL_ERROR || cause.ends_with("skipping."))
        throw RdfXmlProblem{line, cause};
      if (!session.warning_)
        session.warning_ = RdfXmlProblem{line, cause};
    });
  }

  /// Raptor's own labels could be a document's too; a number is no legal rdf:nodeID.
  static unsigned char *onBlankNode(void *context, unsigned char *givenLabel) {
    if (givenLabel)
      return givenLabel;
    constexpr size_t size = 24;
    void *label = raptor().raptor_alloc_memory(size);
    if (label)
      std::snprintf(static_cast<char *>(label), size, "%ju",
                    ++static_cast<RaptorSession *>(context)->blankNodes_);
    return static_cast<unsigned char *>(label);
  }

  static void onStatement(void *context, raptor_statement *triple) {
    RaptorSession &session = *static_cast<RaptorSession *>(context);
    session.guard_.run([&] { session.add(*triple); });
  }

  void add(const raptor_statement &triple) {
    TripleBatch &batch = series_.next();
    TripleBatch::Statement statement = {addResource(batch, *triple.subject),
                                        addResource(batch, *triple.predicate)};
    if (triple.object->type == RAPTOR_TERM_TYPE_LITERAL) {
      const raptor_term_literal_value &literal = triple.object->value.literal;
      const std::string_view text = viewOf(literal.string, literal.string_len);
      const std::optional<Literal> original = redeem(text);
      statement.object = batch.addString(original ? original->text : text);
      statement.tag =
          batch.addTag(original ? original->language : viewOf(literal.language), textOfUri(literal.datatype));
    } else {
      statement.object = addResource(batch, *triple.object);
    }
    batch.statements.push(statement);
  }

  static TripleBatch::Reference addResource(TripleBatch &batch, const raptor_term &term) {
    if (term.type == RAPTOR_TERM_TYPE_BLANK)
      return batch.addBlank(viewOf(term.value.blank.string, term.value.blank.string_len));
    return batch.addString(textOfUri(term.value.uri));
  }

  const Raptor &lib_ = raptor();
  BatchSeries series_;
  CallbackGuard guard_;
  std::optional<RdfXmlProblem> warning_;
  uintmax_t blankNodes_ = 0;
  std::unique_ptr<raptor_world, void (*)(raptor_world *)> world_{
      RaptorWorlds::instance().borrow(),
      [](raptor_world *world) { RaptorWorlds::instance().giveBack(world); }};
  std::unique_ptr<raptor_parser, void (*)(raptor_parser *)> parser_{nullptr, lib_.raptor_free_parser};
};

} // namespace

RdfXmlResult parseRdfXml(Input &input, bool readDtds, const std::string &graph, const BatchSink &sink) {
  RaptorSession session(input.file().uri, graph, sink);
  readXml(input, readDtds, session);
  return std::move(session).finish();
}

} // namespace xrqc::engine

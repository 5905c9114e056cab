#include "stores/embedded/rdf/RdfXmlParser.h"

#include "ir/XmlText.h"
#include "stores/embedded/xml/LibXml.h"

#include <mutex>
#include <raptor2.h>

namespace xrqc::stores::embedded {
namespace {

struct Raptor {
  SharedLibrary library{"libraptor2.so.0", "libraptor2-0"};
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

TripleBatch::Reference addRaptorTerm(TripleBatch &batch, const raptor_term &term) {
  if (term.type == RAPTOR_TERM_TYPE_BLANK)
    return batch.addBlank(viewOf(term.value.blank.string, term.value.blank.string_len));
  if (term.type == RAPTOR_TERM_TYPE_URI)
    return batch.addString(textOfUri(term.value.uri));
  return batch.addString(viewOf(term.value.literal.string, term.value.literal.string_len));
}

} // namespace

struct RdfXmlParser::State {
  BatchSeries series;
  raptor_world *world = RaptorWorlds::instance().borrow();
  raptor_parser *parser = nullptr;
  CallbackGuard guard;
  std::optional<Problem> warning;
  uint64_t blankNodes = 0;

  explicit State(const BatchSink &sink) : series(sink) {}
  State(const State &) = delete;
  State &operator=(const State &) = delete;
  ~State() {
    if (parser)
      raptor().raptor_free_parser(parser);
    RaptorWorlds::instance().giveBack(world);
  }

  static void onMessage(void *context, raptor_log_message *message) {
    State &state = *static_cast<State *>(context);
    state.guard.run([&] {
      const int line = message->locator ? std::max(message->locator->line, 0) : 0;
      const std::string cause = ir::normalizeSpace(message->text);
      if (message->level >= RAPTOR_LOG_LEVEL_ERROR)
        throw Problem{static_cast<uint64_t>(line), cause};
      if (!state.warning)
        state.warning = Problem{static_cast<uint64_t>(line), cause};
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
                    static_cast<uintmax_t>(++static_cast<State *>(context)->blankNodes));
    return static_cast<unsigned char *>(label);
  }

  static void onStatement(void *context, raptor_statement *triple) {
    State &state = *static_cast<State *>(context);
    state.guard.run([&] {
      TripleBatch &batch = state.series.next();
      TripleBatch::Statement statement = {addRaptorTerm(batch, *triple->subject),
                                          addRaptorTerm(batch, *triple->predicate),
                                          addRaptorTerm(batch, *triple->object)};
      if (triple->object->type == RAPTOR_TERM_TYPE_LITERAL) {
        const raptor_term_literal_value &literal = triple->object->value.literal;
        statement.tag = batch.addTag(viewOf(literal.language), textOfUri(literal.datatype));
      }
      batch.statements.push(statement);
    });
  }

  void parse(std::string_view piece, bool isLast) const {
    const int failed =
        raptor().raptor_parser_parse_chunk(parser, xmlCharsOf(piece.data()), piece.size(), isLast);
    try {
      guard.rethrow();
    } catch (const BadStatement &bad) {
      throw Problem{0, bad.cause};
    }
    if (failed)
      throw Problem{0, "this is not RDF/XML"};
  }
};

RdfXmlParser::RdfXmlParser(const std::string &base, const BatchSink &sink)
    : state_(std::make_unique<State>(sink)) {
  const Raptor &lib = raptor();
  lib.raptor_world_set_log_handler(state_->world, state_.get(), State::onMessage);
  lib.raptor_world_set_generate_bnodeid_handler(state_->world, state_.get(), State::onBlankNode);
  state_->parser = lib.raptor_new_parser(state_->world, "rdfxml");
  if (!state_->parser)
    throw std::bad_alloc();
  for (const raptor_option option : {RAPTOR_OPTION_NO_NET, RAPTOR_OPTION_NO_FILE})
    lib.raptor_parser_set_option(state_->parser, option, nullptr, 1);
  lib.raptor_parser_set_statement_handler(state_->parser, state_.get(), State::onStatement);
  raptor_uri *baseUri = lib.raptor_new_uri(state_->world, xmlCharsOf(base.c_str()));
  lib.raptor_parser_parse_start(state_->parser, baseUri);
  lib.raptor_free_uri(baseUri);
}

RdfXmlParser::~RdfXmlParser() = default;

void RdfXmlParser::parse(std::string_view piece) {
  // libxml2 refuses to look far ahead, and Raptor takes an empty piece for the end.
  constexpr size_t step = 1 << 20;
  for (size_t at = 0; at < piece.size(); at += step)
    state_->parse(piece.substr(at, step), false);
}

TripleSource RdfXmlParser::finish() {
  state_->parse({}, true);
  return std::move(state_->series).finish();
}

const std::optional<RdfXmlParser::Problem> &RdfXmlParser::warning() const {
  return state_->warning;
}

} // namespace xrqc::stores::embedded

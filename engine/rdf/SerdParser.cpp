#include "engine/rdf/SerdParser.h"

#include "engine/load/Encoding.h"
#include "engine/load/Limits.h"
#include "engine/rdf/StatementStarts.h"
#include "engine/rdf/TurtleFilter.h"
#include "ir/Iri.h"
#include "ir/XmlText.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringMap.h>
#include <serd/serd.h>

namespace xrqc::engine {
namespace {

std::string_view textOfNode(const SerdNode *node) {
  return node && node->buf ? std::string_view(reinterpret_cast<const char *>(node->buf), node->n_bytes) : "";
}

class SerdSession {
public:
  SerdSession(LineSource lines, SerdSyntaxChoice syntax, std::string base, BatchSeries &series)
      : lines_(lines), syntax_(syntax), base_(std::move(base)), series_(series) {}

  /// With pages of one byte, the lines that serd has been given tell where it is.
  std::optional<SerdFailure> run(size_t pageSize) && {
    countsLines_ = pageSize == 1;
    const std::unique_ptr<SerdReader, void (*)(SerdReader *)> reader(
        serd_reader_new(syntax_ == SerdSyntaxChoice::TriG ? SERD_TRIG : SERD_NQUADS, this, nullptr, onBase,
                        onPrefix, onStatement, nullptr),
        serd_reader_free);
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), onError, this);
    const SerdStatus status = serd_reader_read_source(
        reader.get(), onRead, [](void *) { return 0; }, this, reinterpret_cast<const uint8_t *>(""),
        pageSize);
    guard_.rethrow();
    // On some faults serd just stops, with a status that it also has for an empty text.
    if ((status != SERD_SUCCESS && hasInput_) || hasBadStart_)
      fail(0, "this is not a well-formed statement");
    if (tooDeep_)
      fail(0, depthMessage());
    return std::move(failure_);
  }

private:
  static std::string depthMessage() {
    return "brackets nest deeper than the limit of " + std::to_string(limits::turtleDepth);
  }

  void fail(uint64_t line, const std::string &cause) {
    if (!failure_)
      failure_ = {line == 0 && countsLines_ ? line_ : line, cause};
  }

  template <typename Action>
  static SerdStatus handle(void *context, Action action) {
    SerdSession &session = *static_cast<SerdSession *>(context);
    const bool ran = session.guard_.run([&] {
      try {
        if (!session.failure_)
          action(session);
      } catch (const BadStatement &bad) {
        session.fail(0, bad.cause);
      }
    });
    return ran && !session.failure_ ? SERD_SUCCESS : SERD_ERR_BAD_SYNTAX;
  }

  bool refill() {
    if (tooDeep_ || hasBadStart_)
      return false;
    pending_ = lines_();
    if (!std::exchange(started_, true) && pending_.starts_with(utf8ByteOrderMark))
      pending_.remove_prefix(utf8ByteOrderMark.size());
    if (syntax_ == SerdSyntaxChoice::TriG) {
      filtered_.clear();
      tooDeep_ = !filter_.append(filtered_, pending_);
      pending_ = filtered_;
    } else if (const size_t bad = starts_.findBadOne(pending_); bad != std::string_view::npos) {
      // The space stands for the bad text, so that its line is counted.
      hasBadStart_ = true;
      pending_ = filtered_.assign(pending_.substr(0, bad)).append(" ");
    }
    hasInput_ = hasInput_ || !pending_.empty();
    return !pending_.empty();
  }

  static size_t onRead(void *buffer, size_t, size_t size, void *context) {
    char *page = static_cast<char *>(buffer);
    size_t filled = 0;
    handle(context, [&](SerdSession &session) {
      while (filled < size && (!session.pending_.empty() || session.refill())) {
        const size_t count = session.pending_.copy(page + filled, size - filled);
        session.pending_.remove_prefix(count);
        filled += count;
      }
      // serd looks one byte ahead, so a line feed counts once the next byte is read.
      if (session.countsLines_ && filled > 0 && std::exchange(session.lastByte_, page[0]) == '\n')
        ++session.line_;
    });
    return filled;
  }

  static SerdStatus onError(void *context, const SerdError *error) {
    return handle(context, [&](SerdSession &session) {
      std::array<char, 256> message{};
      std::vsnprintf(message.data(), message.size(), error->fmt, *error->args);
      // It quotes single bytes, which may be half a character.
      std::string cause = ir::normalizeSpace(message.data());
      std::replace_if(
          cause.begin(), cause.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
      if (cause.find("UTF-8") != std::string::npos)
        cause += "; save the file as UTF-8";
      const bool atCut = session.tooDeep_ && session.pending_.empty();
      session.fail(error->line, atCut ? depthMessage() : cause);
    });
  }

  static SerdStatus onBase(void *context, const SerdNode *iri) {
    return handle(context, [&](SerdSession &session) {
      session.base_ = ir::resolveIri(session.base_, textOfNode(iri));
    });
  }

  static SerdStatus onPrefix(void *context, const SerdNode *name, const SerdNode *iri) {
    return handle(context, [&](SerdSession &session) {
      std::string &declared = session.prefixes_[textOfNode(name)];
      declared = ir::resolveIri(session.base_, textOfNode(iri));
      session.series_.declare(textOfNode(name), declared);
    });
  }

  static SerdStatus onStatement(void *context, SerdStatementFlags flags, const SerdNode *graph,
                                const SerdNode *subject, const SerdNode *predicate, const SerdNode *object,
                                const SerdNode *datatype, const SerdNode *language) {
    return handle(context, [&](SerdSession &session) {
      if (session.syntax_ == SerdSyntaxChoice::NQuads && flags != 0)
        throw BadStatement{"N-Quads has no brackets"};
      TripleBatch &batch = session.series_.next(session.graphNameOf(graph));
      TripleBatch::Statement statement = {session.add(batch, *subject), session.add(batch, *predicate),
                                          session.add(batch, *object)};
      if (object->type == SERD_LITERAL)
        statement.tag =
            batch.addTag(textOfNode(language), datatype && datatype->buf ? session.iriOf(*datatype) : "");
      batch.statements.push(statement);
    });
  }

  TripleBatch::Reference add(TripleBatch &batch, const SerdNode &node) {
    if (node.type == SERD_BLANK)
      return batch.addBlank(textOfNode(&node));
    return batch.addString(node.type == SERD_LITERAL ? textOfNode(&node) : iriOf(node));
  }

  GraphName graphNameOf(const SerdNode *graph) {
    if (!graph || !graph->buf)
      return {};
    return graph->type == SERD_BLANK ? GraphName{textOfNode(graph), true} : GraphName{iriOf(*graph)};
  }

  /// The result lasts until the next call.
  std::string_view iriOf(const SerdNode &node) {
    const std::string_view text = textOfNode(&node);
    if (node.type == SERD_URI)
      return ir::hasScheme(text) ? text : scratch_ = ir::resolveIri(base_, text);
    const size_t colon = text.find(':');
    if (colon == std::string_view::npos)
      throw BadStatement{"'" + std::string(text) + "' is neither an IRI nor a prefixed name"};
    const auto prefix = prefixes_.find(text.substr(0, colon));
    if (prefix == prefixes_.end())
      throw BadStatement{"the prefix '" + std::string(text.substr(0, colon + 1)) + "' is not declared"};
    return scratch_.assign(prefix->second).append(text.substr(colon + 1));
  }

  LineSource lines_;
  SerdSyntaxChoice syntax_;
  std::string base_, filtered_, scratch_;
  BatchSeries &series_;
  llvm::StringMap<std::string> prefixes_;
  TurtleFilter filter_;
  StatementStarts starts_;
  std::string_view pending_;
  CallbackGuard guard_;
  std::optional<SerdFailure> failure_;
  uint64_t line_ = 1;
  char lastByte_ = 0;
  bool countsLines_ = false, started_ = false, hasInput_ = false, tooDeep_ = false, hasBadStart_ = false;
};

} // namespace

std::optional<SerdFailure> parseWithSerd(LineSource lines, SerdSyntaxChoice syntax, const std::string &base,
                                         BatchSeries &series) {
  return SerdSession(lines, syntax, base, series).run(4096);
}

uint64_t findFailingLine(LineSource lines, SerdSyntaxChoice syntax, const std::string &base) {
  const BatchSink discard = [](const std::shared_ptr<TripleBatch> &batch) { *batch = {}; };
  BatchSeries series(discard, base);
  const std::optional<SerdFailure> failure = SerdSession(lines, syntax, base, series).run(1);
  return failure ? failure->line : 0;
}

} // namespace xrqc::engine

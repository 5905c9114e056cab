#include "engine/rdf/ChunkedReader.h"

#include "engine/load/Encoding.h"
#include "engine/rdf/PlainStatement.h"
#include "engine/rdf/SerdParser.h"

#include <llvm/ADT/STLExtras.h>

#include <condition_variable>
#include <map>
#include <mutex>

namespace xrqc::engine {
namespace {

void addPlainStatement(TripleBatch &batch, const PlainStatement &plain) {
  auto add = [&](const PlainStatement::Resource &term) {
    return term.isBlank ? batch.addBlank(term.text) : batch.addUtf8(term.text);
  };
  batch.statements.push(
      {add(plain.subject), batch.addUtf8(plain.predicate), add(plain.object),
       plain.hasLiteral ? batch.addTag(plain.language, plain.datatype) : TripleBatch::noLiteral});
}

/// serd gets each run of lines that are not plain. Absent if it refuses one.
std::optional<TripleSource> parseChunk(std::string_view rest, const std::string &base,
                                       const BatchSink &sink) {
  BatchSeries series(sink, base);
  const bool mayBePlain = isUtf8(rest);
  while (!rest.empty()) {
    std::string_view others = rest.substr(0, 0);
    std::optional<PlainStatement> plain;
    while (!rest.empty() && !(mayBePlain && (plain = takePlainStatement(rest)))) {
      rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);
      others = {others.data(), rest.data()};
    }
    if (!others.empty() &&
        parseWithSerd([&] { return std::exchange(others, {}); }, SerdSyntaxChoice::NQuads, base, series))
      return std::nullopt;
    if (plain)
      addPlainStatement(series.next({plain->graph.text, plain->graph.isBlank}), *plain);
  }
  return std::move(series).finish();
}

class ChunkedReader {
public:
  /// Small enough to stay in the cache of one core, with its batch.
  static constexpr size_t chunkBytes = 512 << 10;

  ChunkedReader(Input &input, const BatchSink &sink) : input_(input), sink_(sink) {}

  /// False if there is nothing more to do. From then on, it touches neither the input nor the sink.
  bool readChunk(std::string &chunk) {
    std::unique_lock lock(mutex_);
    if (ended_)
      return false;
    const size_t number = started_++;
    CallbackGuard guard;
    bool hasChunk = false;
    guard.run([&] { hasChunk = input_.readLines(chunk, chunkBytes); });
    lock.unlock();

    std::optional<TripleSource> triples = TripleSource();
    const bool ran = guard.run([&] {
      if (hasChunk)
        triples = parseChunk(chunk, input_.file().uri, sink_);
    });

    lock.lock();
    if (!ran)
      failure_ = guard;
    isLineBased_ = isLineBased_ && triples;
    ended_ = ended_ || !hasChunk || !ran || !isLineBased_;
    chunks_[number] = std::move(triples).value_or(TripleSource());
    changed_.notify_all();
    return !ended_;
  }

  /// Absent if the file is in another syntax after all, or broken.
  std::optional<TripleSource> finish() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return chunks_.size() == started_; });
    failure_.rethrow();
    TripleSource triples;
    for (const auto &[number, batches] : std::exchange(chunks_, {}))
      llvm::append_range(triples, batches);
    return isLineBased_ ? std::optional(std::move(triples)) : std::nullopt;
  }

private:
  Input &input_;
  const BatchSink &sink_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<size_t, TripleSource> chunks_;
  size_t started_ = 0;
  CallbackGuard failure_;
  bool ended_ = false, isLineBased_ = true;
};

} // namespace

std::optional<TripleSource> readInChunks(Input &input, const BatchSink &sink, TaskGroup &tasks) {
  const auto reader = std::make_shared<ChunkedReader>(input, sink);
  const auto readAllChunks = [reader] {
    for (std::string chunk; reader->readChunk(chunk);) {
    }
  };
  // The first chunk shows most Turtle files for what they are.
  if (std::string chunk; reader->readChunk(chunk))
    for (unsigned thread = 1; thread < tasks.threads(); ++thread)
      tasks.add(readAllChunks);
  readAllChunks();
  return reader->finish();
}

} // namespace xrqc::engine

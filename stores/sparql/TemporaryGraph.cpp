#include "stores/sparql/TemporaryGraph.h"

#include "backends/sparql/Speller.h"
#include "stores/support/TemporaryName.h"

namespace xrqc::stores::sparql {
namespace {

std::string spellIri(std::string_view iri) {
  return backends::sparql::spellTerm(ir::Term::iri(iri));
}

} // namespace

using backends::sparql::KeyBlock;
using backends::sparql::temporaryGraphPrefix;

TemporaryGraph::TemporaryGraph(Session &session, const runtime::FetchContext &context)
    : session_(session), context_(context), name_(session.graphStore()->newTemporaryGraph()) {
  if (session.claimSearchForLeftovers())
    warnOfLeftovers();
}

TemporaryGraph::~TemporaryGraph() {
  if (!isWritten_)
    return;
  runtime::Cancellation brief;
  brief.setTimeout(std::chrono::seconds(5));
  try {
    session_.graphStore()->removeTemporaryGraph(name_, brief);
  } catch (const ir::Error &error) {
    session_.options().warn("the temporary graph " + name_ + " could not be removed: " + error.what());
  }
}

/// They are not removed, because a name does not prove who made a graph.
void TemporaryGraph::warnOfLeftovers() {
  const std::string pattern = "?keys " + spellIri(backends::sparql::temporaryPredicate) + " ?key";
  const Session::Query query{
      .generated = {"SELECT DISTINCT ?graph WHERE { GRAPH ?graph { " + pattern + " } }", {"graph"}}};
  runtime::Traffic traffic;
  try {
    for (runtime::Value graph :
         session_.select(query, context_.pool, {}, context_.cancellation, traffic).cells) {
      const std::string name = context_.pool.term(graph).text;
      if (name.starts_with(temporaryGraphPrefix) && isAbandoned(name.substr(temporaryGraphPrefix.size())))
        session_.options().warn("a run that was killed seems to have left a temporary graph; this update "
                                "removes it: DROP GRAPH " +
                                spellIri(name));
    }
  } catch (const ir::Error &) {
    // Leftovers change no answer, and a failure that matters shows again in the next request.
  }
}

void TemporaryGraph::store(std::vector<KeyBlock> &blocks) {
  constexpr size_t chunkBytes = 4 << 20;
  std::string text;
  auto flush = [&] {
    isWritten_ = true;
    context_.traffic.bytesSent += text.size();
    session_.graphStore()->add(name_, std::exchange(text, {}), context_.cancellation);
  };
  std::vector<KeyBlock> result;
  for (KeyBlock &block : blocks) {
    const std::string subject = name_ + "#keys" + std::to_string(result.size());
    const std::string start = spellIri(subject) + " " + spellIri(backends::sparql::temporaryPredicate) + " ";
    const size_t count = block.keys.size();
    llvm::erase_if(block.keys, [&](const ir::Term &key) {
      if (key.kind == ir::TermKind::Blank || block.match == KeyBlock::Match::LiteralPrefix)
        return false;
      text += start + backends::sparql::spellTerm(key) + " .\n";
      if (text.size() >= chunkBytes)
        flush();
      return true;
    });
    context_.traffic.materialized += count - block.keys.size();
    if (block.keys.size() < count)
      result.push_back({.variable = block.variable, .match = block.match, .storedAs = subject});
    if (!block.keys.empty())
      result.push_back(std::move(block));
  }
  if (!text.empty())
    flush();
  blocks = std::move(result);
}

} // namespace xrqc::stores::sparql

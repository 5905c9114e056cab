#include "engine/rdf/TripleBatch.h"

#include "engine/load/Encoding.h"
#include "ir/Vocabulary.h"

#include <llvm/Support/ConvertUTF.h>

namespace xrqc::engine {
namespace {

/// Java and JavaScript tools escape a character past U+FFFF as two surrogates, and serd encodes each.
std::string joinSurrogates(std::string_view text) {
  auto unitAt = [&](size_t at) -> unsigned {
    if (at + 2 >= text.size() || text[at] != '\xED')
      return 0;
    return 0xD000 | (text[at + 1] & 0x3F) << 6 | (text[at + 2] & 0x3F);
  };
  std::string joined;
  for (size_t at = 0; at < text.size();) {
    if (unitAt(at) >> 10 != 0xD800 >> 10 || unitAt(at + 3) >> 10 != 0xDC00 >> 10) {
      joined += text[at++];
      continue;
    }
    std::array<char, 4> bytes{};
    char *end = bytes.data();
    llvm::ConvertCodePointToUTF8(0x10000 + ((unitAt(at) & 0x3FF) << 10 | (unitAt(at + 3) & 0x3FF)), end);
    joined.append(bytes.data(), end);
    at += 6;
  }
  if (!isUtf8(joined))
    throw BadStatement{"a string or IRI is not UTF-8, or escapes a code point that is no character"};
  return joined;
}

} // namespace

TripleBatch::Reference TripleBatch::addUtf8(std::string_view text) {
  constexpr size_t remembered = 2048;
  if (recent_.empty())
    recent_.resize(remembered);
  const uint32_t hash = hashText(text);
  Slot &recent = recent_[hash % remembered];
  if (recent.hash != hash || recent.entry == 0 || strings_[recent.entry - 1] != text) {
    recent = {hash, strings_.add(text) + 1};
    hashes_.push(hash);
  }
  return recent.entry - 1;
}

TripleBatch::Reference TripleBatch::addString(std::string_view text) {
  return isUtf8(text) ? addUtf8(text) : addUtf8(joinSurrogates(text));
}

uint32_t TripleBatch::addTag(std::string_view language, std::string_view datatype) {
  if (!language.empty())
    return tags.intern("@" + llvm::StringRef(language).lower());
  if (!isUtf8(datatype))
    return tags.intern(joinSurrogates(datatype));
  return tags.intern(datatype == ir::vocabulary::xsdString ? "" : datatype);
}

void TripleBatch::resolveNodes(BulkDereferencer &dereferencer) {
  const StringListBuilder strings = std::move(strings_);
  const Buffer<uint32_t> hashes = std::move(hashes_);
  recent_ = {};
  nodes = dereferencer.nodesOf(strings);
  for (size_t index = 0; index < strings.size(); ++index) {
    if (nodes[index] == noNode) {
      otherStrings.add(strings[index]);
      otherHashes.push(hashes[index]);
    }
  }
  statements.shrinkToFit();
  graphRuns.shrinkToFit();
  otherStrings.shrinkToFit();
  otherHashes.shrinkToFit();
}

TripleBatch &BatchSeries::openBatch() {
  if (batches_.empty() || batches_.back()->isFull()) {
    if (!batches_.empty())
      sink_(batches_.back());
    batches_.push_back(std::make_shared<TripleBatch>());
  }
  return *batches_.back();
}

TripleBatch &BatchSeries::next(GraphName graph) {
  TripleBatch &batch = openBatch();
  if (batch.graphRuns.empty() || graph.text != graph_ || graph.isBlank != isGraphBlank_) {
    graph_ = graph.text;
    isGraphBlank_ = graph.isBlank;
    batch.graphRuns.push(
        {static_cast<uint32_t>(batch.statements.size()), graph.isBlank    ? batch.addBlank(graph_)
                                                         : graph_.empty() ? batch.addUtf8(ownGraph_)
                                                                          : batch.addString(graph_)});
  }
  return batch;
}

void BatchSeries::declare(std::string_view prefix, std::string_view iri) {
  if (declared_.emplace(prefix, iri).second)
    openBatch().prefixes.push_back({std::string(prefix), std::string(iri)});
}

TripleSource BatchSeries::finish() && {
  if (!batches_.empty())
    sink_(batches_.back());
  return std::move(batches_);
}

} // namespace xrqc::engine

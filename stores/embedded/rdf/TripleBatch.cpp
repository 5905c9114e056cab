#include "stores/embedded/rdf/TripleBatch.h"

#include "ir/Vocabulary.h"
#include "stores/embedded/load/Encoding.h"
#include "stores/embedded/xml/NodeUris.h"

#include <llvm/Support/ConvertUTF.h>

namespace xrqc::stores::embedded {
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

TripleBatch::Reference TripleBatch::addString(std::string_view text) {
  return isUtf8(text) ? strings_.intern(text) : strings_.intern(joinSurrogates(text));
}

uint32_t TripleBatch::addTag(std::string_view language, std::string_view datatype) {
  if (!language.empty())
    return tags.intern("@" + llvm::StringRef(language).lower());
  if (!isUtf8(datatype))
    return tags.intern(joinSurrogates(datatype));
  return tags.intern(datatype == ir::vocabulary::xsdString ? "" : datatype);
}

void TripleBatch::resolveNodes(const Forest &forest) {
  const StringTableBuilder strings = std::move(strings_);
  NodeId *node = nodes.extend(strings.size());
  for (size_t index = 0; index < strings.size(); ++index, ++node) {
    *node = dereference(forest, strings[index]);
    if (*node == noNode) {
      otherStrings.add(strings[index]);
      otherHashes.push(hashText(strings[index]));
    }
  }
  statements.shrinkToFit();
  otherStrings.shrinkToFit();
  otherHashes.shrinkToFit();
}

TripleBatch &BatchSeries::next() {
  if (batches_.empty() || batches_.back()->isFull()) {
    if (!batches_.empty())
      sink_(batches_.back());
    batches_.push_back(std::make_shared<TripleBatch>());
  }
  return *batches_.back();
}

TripleSource BatchSeries::finish() && {
  if (!batches_.empty())
    sink_(batches_.back());
  return std::move(batches_);
}

} // namespace xrqc::stores::embedded

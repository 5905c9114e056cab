#include "engine/xml/WordSearch.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <bit>
#include <unictype.h>
#include <unistr.h>
#include <unistring/version.h>

namespace xrqc::engine {
namespace {

constexpr size_t wordBlockBytes = 2048;

/// All that the index knows of a word or a joint: its first bytes, filled up with zeros, and its length.
struct WordKey {
  static constexpr size_t headBytes = 16;
  using Head = __uint128_t;

  /// Of ASCII, in either case.
  Head head = 0;
  size_t length = 0;

  static WordKey of(std::string_view word) {
    WordKey key{0, word.size()};
    std::memcpy(&key.head, word.data(), std::min(word.size(), headBytes));
    return key;
  }

  /// A joint has no length of its own, so that a word's prefixes are few.
  WordKey jointWith(const WordKey &next) const {
    return {length < headBytes ? head | next.head << 8 * length : head, 0};
  }

  uint32_t hash() const {
    constexpr uint64_t lowerCase = 0x2020202020202020;
    const uint64_t low = static_cast<uint64_t>(head) | lowerCase,
                   high = static_cast<uint64_t>(head >> 64) | lowerCase;
    const uint64_t mixed = low * 0x9E3779B97F4A7C15;
    return ((mixed ^ mixed >> 32) + high * 0xC2B2AE3D27D4EB4F + length) * 0xD6E8FEB86659FD93 >> 32;
  }
};

bool separatesWords(char c) {
  return llvm::isASCII(c) && !llvm::isAlnum(c);
}

/// The letters and digits of ASCII at the start of sixteen bytes.
size_t asciiWordLength(WordKey::Head bytes) {
  using Bytes = unsigned char __attribute__((vector_size(16)));
  const auto c = std::bit_cast<Bytes>(bytes);
  const auto [low, high] =
      std::bit_cast<std::array<uint64_t, 2>>((Bytes((c | 0x20) - 'a') > 25) & (Bytes(c - '0') > 9));
  return (std::countr_zero(low) + (low == 0 ? std::countr_zero(high) : 0)) / 8;
}

/// Visits the keys of the words of ir::forEachWord, several times as fast for short words in ASCII. It may
/// read up to `limit`, past the text's end.
template <typename Visit>
void forEachWordKey(std::string_view text, const char *limit, Visit visit) {
  for (const char *at = text.begin(); at != text.end();) {
    if (separatesWords(*at)) {
      ++at;
      continue;
    }
    if (limit - at >= ptrdiff_t{WordKey::headBytes}) {
      WordKey::Head head = 0;
      std::memcpy(&head, at, sizeof head);
      const size_t length = std::min<size_t>(asciiWordLength(head), text.end() - at);
      if (length < sizeof head && (at + length == text.end() || llvm::isASCII(at[length]))) {
        visit(WordKey{head & ((WordKey::Head{1} << 8 * length) - 1), length});
        at += length;
        continue;
      }
    }
    const std::string_view token(at, std::find_if(at, text.end(), separatesWords));
    ir::forEachWord(token, [&](std::string_view word) {
      visit(WordKey::of(word));
      return true;
    });
    at = token.end();
  }
}

class WordIndexer {
public:
  explicit WordIndexer(const Forest &forest)
      : forest_(forest), textEnd_(forest.text.all().end()), valuesEnd_(forest.values.bytes.all().end()) {
    blockStarts_.push(0);
  }

  WordIndex index(const runtime::Cancellation &cancellation) && {
    const llvm::ArrayRef<PathRecord> paths = forest_.paths.all();
    const llvm::ArrayRef<uint32_t> pathIds = forest_.pathIds.all(), textStarts = forest_.textStarts.all();
    const char *text = forest_.text.all().begin();
    size_t bytes = 0;
    for (NodeId node = 0; node < pathIds.size(); ++node) {
      const StoredKind kind = paths[pathIds[node]].kind;
      if (kind == StoredKind::Text) {
        const uint32_t size = textStarts[node + 1] - textStarts[node];
        addText({text, size});
        text += size;
        bytes += size;
      } else if (kind == StoredKind::Attribute) {
        const std::string_view value = forest_.values[forest_.ordinalOf(node)];
        forEachWordKey(value, valuesEnd_, [&](const WordKey &word) { add(word); });
        bytes += value.size();
      } else if (kind == StoredKind::Document) {
        openWord_.reset();
      }
      if (bytes >= wordBlockBytes || node + 1 == pathIds.size()) {
        cancellation.check();
        endBlock(node + 1);
        bytes = 0;
      }
    }
    return {std::move(blockStarts_), std::move(segments_), std::move(entries_), std::move(postings_)};
  }

private:
  /// A joint belongs to its second text. Where a text ends outside ASCII, there may be a joint too many.
  void addText(std::string_view text) {
    if (text.empty() || separatesWords(text.front()))
      openWord_.reset();
    std::optional<WordKey> before = openWord_;
    forEachWordKey(text, textEnd_, [&](const WordKey &word) {
      if (before)
        add(std::exchange(before, std::nullopt)->jointWith(word));
      add(word);
      openWord_ = word;
    });
    if (!text.empty() && separatesWords(text.back()))
      openWord_.reset();
  }

  /// Most repetitions within a block are dropped here.
  void add(const WordKey &key) {
    const uint32_t hash = key.hash();
    const uint64_t mark = blockStarts_.size() << 32 | hash;
    const bool isRepeated = std::exchange(recent_[hash % recent_.size()], mark) == mark;
    hashes_.push(hash);
    hashes_.truncate(hashes_.size() - isRepeated);
  }

  void endBlock(NodeId end) {
    constexpr size_t mostBlocks = 1 << 14, mostHashes = 1 << 24;
    blockStarts_.push(end);
    blockEnds_.push_back(hashes_.size());
    if (blockEnds_.size() == mostBlocks || hashes_.size() > mostHashes || end == forest_.size())
      endSegment();
  }

  /// Replaces each hash by the number of its entry. Each entry's `start` is still the number of its postings.
  std::vector<WordEntry> countHashes() {
    std::vector<WordEntry> counted;
    SlotTable numbers;
    forEachPrefetched(
        hashes_.size(), [&](size_t index) { return numbers.homeOf(hashes_[index]); },
        [&](size_t index) {
          const uint32_t hash = hashes_[index];
          const uint32_t number = numbers.find(hash, [](uint32_t) { return true; }).value_or(counted.size());
          if (number == counted.size()) {
            numbers.insert(hash, number);
            counted.push_back({hash, 0});
          }
          hashes_[index] = number;
        });
    for (const uint32_t number : hashes_)
      ++counted[number].start;
    return counted;
  }

  /// A counting sort of the blocks by hash.
  void endSegment() {
    std::vector<WordEntry> counted = countHashes();
    segments_.push({entries_.size(), postings_.size(),
                    static_cast<uint32_t>(blockStarts_.size() - 1 - blockEnds_.size()),
                    static_cast<uint32_t>(counted.size()), static_cast<uint32_t>(_libunistring_version), 0});
    std::vector<uint64_t> sorted(counted.size());
    for (size_t number = 0; number < counted.size(); ++number)
      sorted[number] = uint64_t{counted[number].hash} << 32 | number;
    std::sort(sorted.begin(), sorted.end());
    uint32_t start = 0;
    for (const uint64_t hashAndNumber : sorted) {
      WordEntry &entry = counted[static_cast<uint32_t>(hashAndNumber)];
      entry.start = std::exchange(start, start + entry.start);
      entries_.push(entry);
    }
    entries_.push({~0U, start});
    uint16_t *postings = postings_.extend(hashes_.size());
    for (size_t block = 0, index = 0; block < blockEnds_.size(); ++block)
      for (; index < blockEnds_[block]; ++index)
        postings[counted[hashes_[index]].start++] = block;
    hashes_.truncate(0);
    blockEnds_.clear();
  }

  const Forest &forest_;
  const char *textEnd_, *valuesEnd_;
  /// The last word so far, if the next text may continue it.
  std::optional<WordKey> openWord_;
  std::array<uint64_t, 2048> recent_{};
  /// Of the open segment: the hashes, and where each block's end.
  Buffer<uint32_t> hashes_;
  std::vector<size_t> blockEnds_;

  Buffer<NodeId> blockStarts_;
  Buffer<WordSegment> segments_;
  Buffer<WordEntry> entries_;
  Buffer<uint16_t> postings_;
};

/// Folding sorts the few marks that it keeps, also across the edge of a text node. A word with such a mark
/// need not be made of its text nodes' words.
bool hasSortedMark(std::string_view word) {
  while (!word.empty()) {
    ucs4_t character = 0;
    word.remove_prefix(u8_mbtouc(&character, reinterpret_cast<const uint8_t *>(word.data()), word.size()));
    if (uc_combining_class(character) != UC_CCC_NR)
      return true;
  }
  return false;
}

/// Visits the postings of the word, and of each joint that it may start with.
void forEachPostingsOf(const WordIndex &index, std::string_view word,
                       llvm::function_ref<void(const WordSegment &, Range)> visit) {
  std::vector<uint32_t> hashes = {WordKey::of(word).hash()};
  for (size_t length = 2; length <= std::min(word.size(), WordKey::headBytes); ++length)
    hashes.push_back(WordKey::of(word.substr(0, length)).jointWith({}).hash());
  for (const WordSegment &segment : index.segments.all()) {
    for (const uint32_t hash : hashes) {
      const Range entries = {segment.firstEntry, segment.firstEntry + segment.entries};
      const size_t at = index.entries.search(entries, [&](WordEntry entry) { return entry.hash < hash; });
      if (at == entries.last || index.entries[at].hash != hash)
        continue;
      const Range range = {segment.firstPosting + index.entries[at].start,
                           segment.firstPosting + index.entries[at + 1].start};
      index.postings.require(range.first <= range.last && range.last <= index.postings.size());
      visit(segment, range);
    }
  }
}

/// Whether the node has the word, or is a text whose first word may continue it.
bool mayHoldWord(const Forest &forest, NodeId node, std::string_view word) {
  const StoredKind kind = forest.kindOf(node);
  if (kind != StoredKind::Text && kind != StoredKind::Attribute)
    return false;
  const std::string_view value = forest.stringValue(node);
  bool mayContinue = kind == StoredKind::Text && !value.empty() && !separatesWords(value.front());
  return !ir::forEachWord(value, [&](std::string_view own) {
    return !(std::exchange(mayContinue, false) && word.find(own, 1) != std::string_view::npos) && own != word;
  });
}

std::vector<NodeId> candidatesForWord(const Forest &forest, std::string_view word,
                                      const runtime::Cancellation &cancellation) {
  const WordIndex &index = forest.words;
  std::vector<size_t> blocks;
  forEachPostingsOf(index, word, [&](const WordSegment &segment, Range range) {
    for (const uint16_t block : index.postings.slice(range.first, range.last))
      blocks.push_back(size_t{segment.firstBlock} + block);
  });
  llvm::sort(blocks);
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());

  std::vector<NodeId> nodes;
  // The ancestors that come before this text are its own too, and so already listed.
  std::optional<NodeId> lastText;
  for (const size_t block : blocks) {
    cancellation.check();
    for (NodeId node = index.blockStarts[block], end = index.blockStarts[block + 1]; node < end; ++node) {
      if (!mayHoldWord(forest, node, word))
        continue;
      nodes.push_back(node);
      if (forest.kindOf(node) != StoredKind::Text)
        continue;
      for (NodeId above = forest.parentOf(node); above != noNode && above > lastText;
           above = forest.parentOf(above))
        nodes.push_back(above);
      lastText = node;
    }
  }
  llvm::sort(nodes);
  return nodes;
}

} // namespace

WordIndex indexWords(const Forest &forest, const runtime::Cancellation &cancellation) {
  return WordIndexer(forest).index(cancellation);
}

std::optional<std::vector<NodeId>> candidatesForPhrase(const Forest &forest, const ir::Phrase &phrase,
                                                       uint64_t mostBytes,
                                                       const runtime::Cancellation &cancellation) {
  const WordIndex &index = forest.words;
  if (index.segments.empty() ||
      index.segments[0].unicodeVersion != static_cast<uint32_t>(_libunistring_version))
    return std::nullopt;
  const std::string *rarest = nullptr;
  uint64_t mostBlocks = mostBytes / wordBlockBytes;
  for (const std::string &word : phrase.words()) {
    cancellation.check();
    uint64_t blocks = 0;
    forEachPostingsOf(index, word, [&](const WordSegment &, Range range) { blocks += range.size(); });
    if (blocks <= mostBlocks && !hasSortedMark(word)) {
      rarest = &word;
      mostBlocks = blocks;
    }
  }
  return rarest ? std::optional(candidatesForWord(forest, *rarest, cancellation)) : std::nullopt;
}

} // namespace xrqc::engine
